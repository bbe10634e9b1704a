import { inCommandWords } from '../../formats/wording.js';
import { shortPath } from '../../runs/words.js';

export function duration(ms: number): string {
  if (ms < 1000) return `${Math.round(ms)} ms`;
  if (ms < 60_000) return `${(ms / 1000).toFixed(1)} s`;
  return `${Math.floor(ms / 60_000)} min ${Math.floor((ms % 60_000) / 1000)} s`;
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
function programName(): string {
  return process.env.npm_command ? 'npx lbmp' : 'lbmp';
}

export function commandLine(words: string): string {
  return `${programName()} ${words}`;
}

/** An error's message, with flags and command lines in place of the API's names. */
export function withFlags(message: string): string {
  return inCommandWords(message, programName());
}

export function wroteText({ out, files }: { out?: string; files?: string[] }): string | undefined {
  return out && `Wrote to ${shortPath(out)}: ${files?.join(', ')}`;
}
