import { z } from 'zod';
import { type Settings, settingsSchema } from '../../market/case/settings.js';
import type { InputProblem } from '../input-error.js';
import { closest, fold, quote, suggest } from '../suggest.js';
import { option } from '../wording.js';
import { cellReader } from './cells.js';
import { BadCell, describeColumn } from './columns.js';

/** One value as a user wrote it, under a dotted key such as `dayAhead.gap`. */
export interface Entry {
  file: string;
  row?: number;
  key: string;
  text: string;
}

/** Each single value of a schema, by its dotted key. */
export function leavesOf(schema: z.ZodObject, prefix = ''): [key: string, schema: z.ZodType][] {
  return Object.entries(schema.shape).flatMap(([name, field]): [string, z.ZodType][] =>
    field instanceof z.ZodPrefault
      ? leavesOf(field.unwrap() as z.ZodObject, `${prefix}${name}.`)
      : [[prefix + name, field]],
  );
}

/** `--set KEY=VALUE` arguments. */
export function overrideEntries(overrides: readonly string[], problems: InputProblem[]): Entry[] {
  return overrides.flatMap((override) => {
    const at = override.indexOf('=');
    const [key, text] = [override.slice(0, Math.max(at, 0)).trim(), override.slice(at + 1).trim()];
    if (key && text) return [{ file: option('settings'), key, text }];
    const remedy = 'Write KEY=VALUE, such as dayAhead.gap=0.005.';
    problems.push({ file: option('settings'), message: `${quote(override)} lacks a key or a value.`, remedy });
    return [];
  });
}

function remedyForKey(key: string, keys: string[]): string {
  const inGroup = keys.filter((known) => fold(known.split('.')[0]) === fold(key.split('.')[0]));
  const sameName = keys.filter((known) => fold(known.split('.').at(-1) ?? '') === fold(key));
  if (sameName.length > 0) return `Did you mean ${sameName.map(quote).join(' or ')}?`;
  const isGroup = inGroup.length > 0 && !key.includes('.');
  if (isGroup || (inGroup.length > 0 && !closest(key, inGroup))) return `Use one of: ${inGroup.join(', ')}.`;
  return suggest(key, keys, 'The settings are listed in docs/case-format.md.');
}

function settingFrom(text: string, key: string, schema: z.ZodType): unknown {
  if (/^(?:none|null|~)$/i.test(text) && schema.safeParse(null).success) return null;
  const column = describeColumn(key, schema);
  const isShare = column.kind === 'number' && /(?:gap|share|tolerance|factor)$/i.test(key);
  const conventions = { decimalMark: '.', dateOrder: undefined } as const;
  return cellReader(isShare ? { ...column, kind: 'fraction' } : column, conventions)(text);
}

/** The schema's defaults under these entries, of which the last wins. A bad entry is reported and left out. */
export function applyEntries<Schema extends z.ZodObject>(
  schema: Schema,
  entries: readonly Entry[],
  problems: InputProblem[],
): z.output<Schema> {
  const leaves = leavesOf(schema);
  const values = schema.parse({});
  for (const { file, row, key, text } of entries) {
    const leaf = leaves.find(([known]) => fold(known) === fold(key));
    if (!leaf) {
      const keys = leaves.map(([known]) => known);
      problems.push({ file, row, message: `There is no setting ${quote(key)}.`, remedy: remedyForKey(key, keys) });
      continue;
    }
    const value = settingFrom(text, ...leaf);
    if (value instanceof BadCell) {
      problems.push({ file, row, message: `For ${leaf[0]}, ${value.message}`, remedy: value.remedy });
      continue;
    }
    const [first, second] = leaf[0].split('.');
    const groups = values as Record<string, unknown>;
    groups[first] = second === undefined ? value : { ...(groups[first] as object), [second]: value };
  }
  return values;
}

/** The default settings under `--set` arguments. */
export function settingsWith(overrides: readonly string[], problems: InputProblem[]): Settings {
  return applyEntries(settingsSchema, overrideEntries(overrides, problems), problems);
}
