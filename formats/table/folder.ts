import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { InputProblem } from '../input-error.js';
import { closest, fold, quote, someOf } from '../suggest.js';
import { NOT_DATA } from '../text-file.js';
import { type Columns, readTable, type Sheet, type Table } from './index.js';
import type { DateOrder } from './times.js';

function stem(file: string): string {
  return file.replace(/\.[^./]*$/, '');
}

async function entriesOf(path: string, subfolders: ReadonlySet<string>): Promise<string[]> {
  const entries: string[] = [];
  for (const name of (await readdir(path)).sort().filter((entry) => !NOT_DATA.test(entry))) {
    if (subfolders.has(fold(name)) && (await stat(join(path, name))).isDirectory()) {
      entries.push(...(await entriesOf(join(path, name), new Set())).map((inner) => `${name}/${inner}`));
    } else entries.push(name);
  }
  return entries;
}

/** A case folder being read, and what has been found wrong with it so far. */
export class Folder {
  readonly problems: InputProblem[] = [];
  readonly warnings: string[] = [];
  dateOrder?: DateOrder;
  /** Each known file as the folder spells it: `DC_Lines.CSV` is `dc-lines.csv`. */
  private readonly spelling = new Map<string, string>();

  private constructor(readonly path: string) {}

  static async open(path: string, knownFiles: readonly string[]): Promise<Folder> {
    const folder = new Folder(path);
    const subfolders = new Set(knownFiles.map((file) => fold(dirname(file))));
    const unknown = (await entriesOf(path, subfolders)).filter((entry) => !folder.recognise(entry, knownFiles));
    const absent = knownFiles.filter((file) => !folder.has(file));
    const unread = unknown.filter((entry) => !folder.refuseIfMisnamed(entry, absent));
    if (unread.length > 0) folder.warnings.push(`Not part of a case, and not read: ${someOf(unread, 20)}.`);
    return folder;
  }

  has(file: string): boolean {
    return this.spelling.has(file);
  }

  pathOf(file: string): string {
    return join(this.path, this.spelling.get(file) ?? file);
  }

  read<Shape extends Columns>(table: Table<Shape>, required = false): Promise<Sheet<Shape>> {
    return readTable(this.pathOf(table.file), table, this.problems, { required, dateOrder: this.dateOrder });
  }

  report(file: string, message: string, remedy: string): void {
    this.problems.push({ file: this.pathOf(file), message, remedy });
  }

  private recognise(entry: string, knownFiles: readonly string[]): boolean {
    const known = knownFiles.find((file) => fold(file) === fold(entry.replace(/\.yml$/i, '.yaml')));
    if (known === undefined) return false;
    const other = this.spelling.get(known);
    if (other === undefined) this.spelling.set(known, entry);
    else this.report(entry, `This and ${quote(other)} are two copies of one table.`, 'Remove one of them.');
    return true;
  }

  /** Running without a table that the user meant to give would be a wrong answer that looks right. */
  private refuseIfMisnamed(entry: string, absent: readonly string[]): boolean {
    if (entry === stem(entry)) return false;
    const byPath = closest(stem(entry), absent.map(stem));
    const byName = closest(
      stem(basename(entry)),
      absent.map((file) => stem(basename(file))),
    );
    const meant =
      absent.find((file) => stem(file) === byPath && dirname(file) === dirname(entry)) ??
      absent.find((file) => stem(basename(file)) === byName);
    if (meant === undefined) return false;
    const remedy = `Did you mean ${quote(meant)}? Save it under that name, or move it out of the folder.`;
    this.report(entry, 'A case has no such file.', remedy);
    return true;
  }
}
