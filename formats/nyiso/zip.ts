import { InputError } from '../input-error.js';
import { inMegabytes, LIMITS } from '../limits.js';

export interface Packed {
  /** The zip's path, then the entry's. Nothing is ever written there. */
  file: string;
  bytes(): Promise<Uint8Array>;
}

const DOWNLOAD = 'Download it again, or unzip it and give its files.';

/** The files of a zip. Sizes are checked before anything is unpacked, and unpacking stops past the size declared. */
export async function filesInZip(zip: Uint8Array, path: string): Promise<Packed[]> {
  const { Uint8ArrayReader, ZipReader } = await import('@zip.js/zip.js');
  const refusal = (file: string, message: string, remedy: string): InputError =>
    new InputError([{ file, message, remedy }]);
  const orRefuse = <T>(file: string, work: Promise<T>): Promise<T> =>
    work.catch((error: Error) => {
      throw error instanceof InputError ? error : refusal(file, `It cannot be unzipped: ${error.message}.`, DOWNLOAD);
    });

  const list = async (): Promise<Packed[]> => {
    const files: Packed[] = [];
    let [entries, total] = [0, 0];
    for await (const entry of new ZipReader(new Uint8ArrayReader(zip), {
      useWebWorkers: false,
    }).getEntriesGenerator()) {
      const file = `${path}/${entry.filename}`;
      const size = entry.uncompressedSize;
      total += size;
      if (++entries > LIMITS.zipEntries)
        throw refusal(path, `The zip is over the limit of ${LIMITS.zipEntries} files.`, 'Split it.');
      if (size > LIMITS.fileBytes)
        throw refusal(file, `Unpacked, it is over the limit of ${inMegabytes(LIMITS.fileBytes)}.`, 'Split it.');
      if (total > LIMITS.unpackedBytes)
        throw refusal(path, `Unpacked, it is over the limit of ${inMegabytes(LIMITS.unpackedBytes)}.`, 'Split it.');
      if (entry.directory) continue;
      const unpack = async (): Promise<Uint8Array> => {
        const bytes = new Uint8Array(size);
        let filled = 0;
        const write = (chunk: Uint8Array): void => {
          if (filled + chunk.length > size) throw refusal(file, 'It is larger than the zip declares.', DOWNLOAD);
          bytes.set(chunk, filled);
          filled += chunk.length;
        };
        await entry.getData(new WritableStream({ write }), { checkSignature: true });
        return bytes.subarray(0, filled);
      };
      files.push({ file, bytes: () => orRefuse(file, unpack()) });
    }
    return files;
  };
  return orRefuse(path, list());
}
