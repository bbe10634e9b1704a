import { readdir, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { type DispatchDate, isDispatchDate } from '../../market/calendar/time.js';
import { InputError, type InputProblem } from '../input-error.js';
import { fold, someOf } from '../suggest.js';
import { type Columns, parseTable, type Sheet } from '../table/index.js';
import { decode, NOT_DATA, readBytes } from '../text-file.js';
import { filesInZip, type Packed } from './zip.js';

/**
 * NYISO's word for each kind of file, as its name holds it. A file that was renamed is known by its folded header,
 * but for prices, whose markets share one.
 */
const KINDS = {
  damlbmp: {},
  realtime: {},
  rtlbmp: {},
  damasp: {},
  rtasp: {},
  palIntegrated: { header: /integratedload/ },
  pal: { header: /ptidload/ },
  isolf: { header: /capitlcentrldunwod/ },
  ExternalLimitsFlows: { header: /positivelimit/ },
} satisfies Record<string, { header?: RegExp }>;

export type Kind = keyof typeof KINDS;

export interface Posting<K extends Kind = Kind> {
  file: string;
  kind: K;
  /** The day in its name. */
  date?: DispatchDate;
  text: string;
}

/** What has been found wrong with some files so far, and what the user should know of them. */
export interface Findings {
  problems: InputProblem[];
  warnings: string[];
}

function kindOf(file: string, text = ''): Kind | undefined {
  const kinds = Object.entries<{ header?: RegExp }>(KINDS);
  const opening = fold(text.slice(0, 2000));
  const found =
    kinds.find(([, { header }]) => header?.test(opening)) ??
    kinds.find(([word]) => new RegExp(`(?<![a-z])${word}(?![a-z])`, 'i').test(basename(file)));
  return found?.[0] as Kind | undefined;
}

function dateIn(file: string): DispatchDate | undefined {
  const date = /^(\d{4})(\d\d)(\d\d)/.exec(basename(file))?.slice(1).join('-');
  return date !== undefined && isDispatchDate(date) ? date : undefined;
}

function onDisk(file: string): Packed {
  const missing = { file, message: 'There is no such file or folder.', remedy: "Name one that holds NYISO's files." };
  return { file, bytes: async () => (await readBytes(file)) ?? Promise.reject(new InputError([missing])) };
}

/** The files in a folder and in its subfolders, which are what unzipping a month leaves. */
async function pathsIn(folder: string, depth = 1): Promise<string[]> {
  const paths: string[] = [];
  for (const name of (await readdir(folder)).sort().filter((entry) => !NOT_DATA.test(entry))) {
    const path = join(folder, name);
    paths.push(...(depth > 0 && (await isFolder(path)) ? await pathsIn(path, depth - 1) : [path]));
  }
  return paths;
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
}

/**
 * The files of some kinds among files, folders and zips, one at a time. A file of another kind is an error if the
 * user named it, and otherwise a warning. With `dates`, a zip's other days are left packed.
 */
export async function* postingsAt<K extends Kind>(
  paths: readonly string[],
  wanted: { kinds: readonly K[]; dates?: readonly DispatchDate[]; otherwise: string },
  { problems, warnings }: Findings,
): AsyncGenerator<Posting<K>> {
  const noted = <T>(work: Promise<T>): Promise<T | undefined> =>
    work.catch((error) => {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
      return undefined;
    });
  const isWanted = (kind: Kind | undefined): kind is K => wanted.kinds.includes(kind as K);
  const skipped: string[] = [];
  const all = await Promise.all(paths.map(async (path) => ((await isFolder(path)) ? pathsIn(path) : [path])));
  for (const path of new Map(all.flat().map((one) => [resolve(one), one])).values()) {
    const zipped = /\.zip$/i.test(path);
    const files = zipped
      ? await noted(
          onDisk(path)
            .bytes()
            .then((zip) => filesInZip(zip, path)),
        )
      : [onDisk(path)];
    for (const { file, bytes } of files ?? []) {
      const date = dateIn(file);
      if (zipped && (NOT_DATA.test(basename(file)) || (date && wanted.dates?.includes(date) === false))) continue;
      const named = paths.includes(file);
      const worthReading = named || isWanted(kindOf(file)) || (!kindOf(file) && /\.(?:csv|tsv|txt)$/i.test(file));
      const text = worthReading ? await noted(bytes().then((content) => decode(content, file))) : '';
      if (text === undefined) continue;
      const kind = kindOf(file, text);
      if (isWanted(kind)) yield { file, kind, date, text };
      else if (!named) skipped.push(basename(file));
      else {
        const message = `This is not one of NYISO's ${wanted.kinds.join(', ')} files.`;
        problems.push({ file, message, remedy: wanted.otherwise });
      }
    }
  }
  if (skipped.length > 0) warnings.push(`Not read, as none of ${wanted.kinds.join(', ')}: ${someOf(skipped)}.`);
}

/** Old files cut their last heading short, so a heading is matched without its unit. */
export function sheetOf<Shape extends Columns>(
  { file, text }: Posting,
  columns: Shape,
  problems: InputProblem[],
): Sheet<Shape> {
  const stem = (name: string): string => fold(name.replace(/\(.*/, ''));
  const names = new Map(Object.keys(columns).map((name) => [stem(name), name]));
  const heading = (name: string): string | undefined => names.get(stem(name));
  return parseTable(text, file, { file, description: '', columns, others: 'ignore', heading }, problems);
}
