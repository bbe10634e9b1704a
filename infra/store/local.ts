import { randomUUID } from 'node:crypto';
import {
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { BlobStore } from '../../record/store.js';
import { errorCode, unlessMissing } from '../files.js';

const PARTIAL = '.partial';

/**
 * A folder. Each object is written under a temporary name and then moved into place. The calls are synchronous
 * because objects are small, and a trip through the I/O thread pool costs more than the read or write.
 */
export function localStore(folder: string): BlobStore {
  const root = resolve(folder);

  function pathOf(key: string): string {
    if (key.split(/[/\\]/).includes('..')) throw new TypeError(`The key ${key} leads outside the store`);
    return join(root, key);
  }

  function stage(path: string, bytes: Uint8Array): string {
    const partial = `${path}.${randomUUID()}${PARTIAL}`;
    try {
      writeFileSync(partial, bytes);
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(partial, bytes);
    }
    return partial;
  }

  function read(path: string): Buffer | undefined {
    // Most looks find nothing, and a thrown error costs more than the look.
    return statSync(path, { throwIfNoEntry: false }) && unlessMissing(() => readFileSync(path));
  }

  function keysUnder(directory: string, prefix: string): string[] {
    const entries = unlessMissing(() => readdirSync(pathOf(directory), { withFileTypes: true })) ?? [];
    return entries.flatMap((entry) => {
      const key = directory + entry.name;
      if (!key.startsWith(prefix) || key.endsWith(PARTIAL)) return [];
      return entry.isDirectory() ? keysUnder(`${key}/`, prefix) : [key];
    });
  }

  return {
    location: root,

    get: async (key: string): Promise<Uint8Array | undefined> => read(pathOf(key)),

    async put(key: string, bytes: Uint8Array): Promise<void> {
      const path = pathOf(key);
      // Replacing a file makes the system flush it, and many passes have the same result.
      if (!read(path)?.equals(bytes)) renameSync(stage(path, bytes), path);
    },

    async putIfAbsent(key: string, bytes: Uint8Array): Promise<boolean> {
      const partial = stage(pathOf(key), bytes);
      try {
        // Unlike a rename, a link refuses to replace what is there.
        linkSync(partial, pathOf(key));
        return true;
      } catch (error) {
        if (errorCode(error) === 'EEXIST') return false;
        throw error;
      } finally {
        unlinkSync(partial);
      }
    },

    async list(prefix: string): Promise<string[]> {
      return keysUnder(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix).sort();
    },
  };
}
