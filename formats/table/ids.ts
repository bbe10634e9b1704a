import { quote, suggest } from '../suggest.js';
import type { Sheet } from './index.js';

/** `undefined` where the table that defines them could not be read, so that nothing is called unknown. */
export type Ids = ReadonlySet<string> | undefined;
export type Reporter = Pick<Sheet, 'report' | 'checkId'>;

export function union(...sets: Ids[]): Ids {
  return sets.includes(undefined) ? undefined : new Set(sets.flatMap((set) => [...(set ?? [])]));
}

/** Which kind of thing an id names, among those that the column allows. */
export function kindOf<Kind extends string>(
  sheet: Reporter,
  at: { row: number; column: string },
  id: string,
  stated: Kind | undefined,
  known: Record<Kind, Ids>,
): Kind | undefined {
  const allowed = stated ? [stated] : (Object.keys(known) as Kind[]);
  const kinds = allowed.filter((kind) => known[kind]?.has(id));
  if (kinds.length === 1) return kinds[0];
  if (kinds.length > 1) {
    sheet.report(at, `${quote(id)} names a ${kinds.join(' and a ')}.`, `Say which in a column ${at.column}_kind.`);
    return undefined;
  }
  const all = union(...allowed.map((kind) => known[kind]));
  if (all) sheet.report(at, `There is no ${allowed.join(' or ')} called ${quote(id)}.`, suggest(id, all));
  return undefined;
}

/** Reports ids that another table has too, where results or series would confuse the two. */
export function checkApart(
  sheet: Reporter,
  rows: { row: number; id?: string }[],
  column: string,
  taken: Ids,
  what: string,
): void {
  for (const { row, id } of rows) {
    if (id === undefined || !taken?.has(id)) continue;
    sheet.report({ row, column }, `${quote(id)} is also the name of ${what}.`, 'Rename one of them.');
  }
}

/** Reports a name that one cell lists twice, which would count it twice. */
export function checkListedOnce(sheet: Reporter, at: { row: number; column: string }, ids: readonly string[]): void {
  const seen = new Set<string>();
  const twice = ids.find((id) => seen.size === seen.add(id).size);
  if (twice !== undefined) sheet.report(at, `${quote(twice)} is listed twice.`, 'List it once.');
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
