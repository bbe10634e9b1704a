import { isAbsolute, relative } from 'node:path';

/** With thousands separators, and never a negative zero. */
export function amount(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (Number(value.toFixed(decimals)) + 0).toLocaleString('en-US', digits);
}

export function dollars(value: number, decimals = 0): string {
  return `$${amount(value, decimals)}`.replace('$-', '-$');
}

export function count(n: number, singular: string, plural = `${singular}s`): string {
  return `${amount(n)} ${n === 1 ? singular : plural}`;
}

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  return `${Math.floor(ms / 60_000)} min ${Math.floor((ms % 60_000) / 1000)} s`;
}

export function dateRange(dates: string[]): string {
  return dates.length === 1 ? dates[0] : `${dates[0]} to ${dates.at(-1)}`;
}

/** Relative when it lies under the current folder. */
export function shortPath(path: string): string {
  const near = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return near.startsWith('..') ? path : near || '.';
}

/** Keeps a case's text from moving the terminal's cursor. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** Indented columns. `alignment` has an l or an r for each. */
export function table(alignment: string, rows: string[][]): string {
  const widths = [...alignment].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    alignment[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** How the user calls this program: from a clone, `lbmp` is not on the PATH. */
export function commandLine(words: string): string {
  return `${process.env.npm_command ? 'npx lbmp' : 'lbmp'} ${words}`;
}
