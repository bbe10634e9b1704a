import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { addDays, dispatchDay, HOUR, isoTime, MINUTE } from '../../../market/calendar/time.js';

// A draft is a case as a user would write it: `tables` by file name, `series` by file name and column, and `settings`
// by dotted key. A series is a list of [minute, MW] steps. `start` and `end` cells are minutes from the first midnight.

export function emptyDraft(date, days, hours) {
  return { date, days, hours, settings: {}, tables: {}, series: {} };
}

export function addRows(draft, table, ...rows) {
  if (rows.length > 0) draft.tables[table] = [...(draft.tables[table] ?? []), ...rows];
}

export function addSeries(draft, file, id, steps) {
  draft.series[file] = { ...draft.series[file], [id]: steps };
}

export const idsIn = (draft, table, column) => (draft.tables[table] ?? []).map((row) => row[column]);

export const levelAt = (steps, minute) => steps.findLast(([from]) => from <= minute)[1];

function csvOf(rows) {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined)))];
  return [columns, ...rows.map((row) => columns.map((key) => row[key] ?? ''))].map((cells) => `${cells}\n`).join('');
}

function yamlOf(settings) {
  const groups = {};
  for (const [key, value] of Object.entries(settings)) {
    const [group, name] = key.split('.');
    if (value !== undefined) groups[group] = name ? { ...groups[group], [name]: value } : value;
  }
  return Object.entries(groups)
    .map(([group, value]) => `${group}: ${JSON.stringify(value)}\n`)
    .join('');
}

export function writeDraft({ date, days, settings, tables, series, isSmallest }, folder) {
  const { start } = dispatchDay(date);
  // Brute force needs the look-ahead's load to be given.
  const minutes = (dispatchDay(addDays(date, isSmallest ? 2 : days)).start - start) / MINUTE;
  const timeAt = (minute) => (minute === undefined ? undefined : isoTime(start + minute * MINUTE));
  const write = (file, text) => {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  };
  write('case.yaml', yamlOf(settings));
  for (const [table, rows] of Object.entries(tables))
    if (rows.length > 0)
      write(`${table}.csv`, csvOf(rows.map((row) => ({ ...row, start: timeAt(row.start), end: timeAt(row.end) }))));
  for (const [file, columns] of Object.entries(series)) {
    const all = Object.entries(columns);
    const hours = Array.from({ length: (minutes * MINUTE) / HOUR }, (_, hour) => 60 * hour);
    const changes = all.flatMap(([, steps]) => steps.map(([from]) => from)).filter((from) => from < minutes);
    const times = [...new Set([...hours, ...changes])].sort((a, b) => a - b);
    const rowAt = (minute, k) => ({
      ...{ time: timeAt(minute), end: timeAt(times[k + 1] ?? minutes) },
      ...Object.fromEntries(all.map(([id, steps]) => [id, levelAt(steps, minute)])),
    });
    if (all.length > 0) write(`${file}.csv`, csvOf(times.map(rowAt)));
  }
}

/** Reads a draft as `lbmp run` would, from its files. */
export async function caseOf(draft) {
  const folder = mkdtempSync(join(tmpdir(), 'lbmp-generated-'));
  try {
    writeDraft(draft, folder);
    return await readCase(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
