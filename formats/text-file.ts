import { isAscii, isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { InputError } from './input-error.js';
import { inMegabytes, LIMITS } from './limits.js';

const SAVE_AS_TEXT = 'Save it as text in UTF-8 ("CSV UTF-8" in a spreadsheet).';

/** Western text never has four accents or signs together, nor these bytes. Other alphabets' code pages do. */
const NOT_WESTERN = /[^\xa0]{4}|[\x81\x83\x8d\x8f\x90\x9d]/;

/** Hidden files, editors' locks and backups, and prose. */
export const NOT_DATA = /^[.~]|~$|\.(?:md|bak)$|^(?:readme|licen[cs]e|notice|thumbs\.db|desktop\.ini|__macosx)/i;

/** A file's text in whichever encoding it was saved, or `undefined` when there is no such file. */
export async function readText(path: string, maxBytes: number = LIMITS.fileBytes): Promise<string | undefined> {
  const bytes = await readBytes(path, maxBytes);
  return bytes && decode(bytes, path);
}

export async function readBytes(path: string, maxBytes: number = LIMITS.fileBytes): Promise<Uint8Array | undefined> {
  const refuse = (message: string, remedy: string): InputError => new InputError([{ file: path, message, remedy }]);
  try {
    const stats = await stat(path);
    if (!stats.isFile()) throw refuse('This is not a file.', 'Name a file.');
    if (stats.size > maxBytes) {
      throw refuse(`The file is over the limit of ${inMegabytes(maxBytes)}.`, 'Cut it down to what you will run.');
    }
    return await readFile(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    if (code === undefined) throw error;
    throw refuse(`The file cannot be read (${code}).`, 'Check its permissions, and close any program that locks it.');
  }
}

export function decode(bytes: Uint8Array, file: string): string {
  const text = decodeWide(bytes) ?? decodeNarrow(bytes, file);
  if (text.startsWith('PK\x03\x04') || text.includes('\0')) {
    throw new InputError([{ file, message: 'This is a workbook or other binary file.', remedy: SAVE_AS_TEXT }]);
  }
  // Some DOS-era programs close a file with Ctrl-Z.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  if (isAscii(bytes) && text.length === bytes.length) return whole;
  // No-break spaces come with text pasted from a page, and would make two ids of one.
  return whole
    .replaceAll('\ufeff', '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .normalize('NFC');
}

/** UTF-16 shows by its byte-order mark or, in mostly ASCII text, by every other byte being zero. */
function decodeWide(bytes: Uint8Array): string | undefined {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return new TextDecoder('utf-16be').decode(bytes);
  return undefined;
}

/** A file edited in two programs can mix UTF-8 with Windows-1252, so each run of other than ASCII is judged alone. */
function decodeNarrow(bytes: Uint8Array, file: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(buffer)) return buffer.toString();
  const legacy = new TextDecoder('windows-1252');
  return buffer.toString('latin1').replace(/[\x80-\xff]+/g, (text, at: number, whole: string) => {
    const run = Buffer.from(text, 'latin1');
    if (isUtf8(run)) return run.toString();
    if (NOT_WESTERN.test(text)) {
      const message =
        'The text is in a code page that the file does not name: it is not UTF-8, UTF-16 or Windows-1252.';
      throw new InputError([{ file, row: whole.slice(0, at).split('\n').length, message, remedy: SAVE_AS_TEXT }]);
    }
    // Without `stream`, some Node releases take a Latin-1 shortcut that loses € and curly quotes.
    return legacy.decode(run, { stream: true });
  });
}
