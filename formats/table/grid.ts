import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { fold } from '../suggest.js';

export interface Line {
  /** As a spreadsheet numbers it. */
  row: number;
  cells: string[];
}

/** A table's text cut into cells, without its empty rows and comments. */
export interface Grid {
  delimiter: string;
  titles: Line[];
  header: Line;
  lines: Line[];
}

const DELIMITERS = [',', ';', '\t', '|'];
const COMMENT = /^\s*#(?:\s|$)/;
const HEADER_WITHIN_ROWS = 50;
/** Excel's own way to name the delimiter. It shows no row for it. */
const SEP_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)/i;

/** Undoes what keeps a spreadsheet from taking text for a formula or a number. */
function cleanCell(cell: string): string {
  const text = (cell.includes('\u200b') ? cell.replaceAll('\u200b', '') : cell).trim();
  if (text[0] === "'") return text.replace(/^'(?='*[-=+@#])/, '');
  return text[0] === '=' ? text.replace(/^="(.*)"$/, '$1') : text;
}

export function filled(line: Line): string[] {
  return line.cells.filter(Boolean);
}

function recordsOf(text: string, delimiter: string, rows: number): string[][] {
  // Without quotation marks a plain split gives the same cells, ten times sooner.
  const lines = text.includes('"') ? undefined : text.split(/\r\n|\n|\r/, rows);
  if (lines?.every((line) => line.length < LIMITS.cellCharacters)) return lines.map((line) => line.split(delimiter));
  return parse(text, {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
    max_record_size: LIMITS.cellCharacters,
    to: rows,
  });
}

function linesOf(text: string, delimiter: string, rows: number): Line[] {
  return recordsOf(text, delimiter, rows)
    .map((cells, index) => ({ row: index + 1, cells: COMMENT.test(cells[0]) ? [] : cells.map(cleanCell) }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** The delimiter and row that show the most of the expected column names; failing that, the widest row. */
function findHeader(text: string, delimiters: string[], names: Set<string>): { delimiter: string; row: number } {
  let best = { delimiter: delimiters[0], row: 0, score: 0 };
  const opening = text.slice(0, 4 * LIMITS.cellCharacters);
  for (const delimiter of delimiters) {
    try {
      for (const line of linesOf(opening, delimiter, HEADER_WITHIN_ROWS)) {
        const known = new Set(line.cells.map(fold).filter((name) => names.has(name))).size;
        const score = 2 * known + (filled(line).length > 1 ? 1 : 0.5);
        if (score > best.score) best = { delimiter, row: line.row, score };
      }
    } catch (error) {
      // A fault under the right delimiter shows again when the whole file is cut.
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return best;
}

function hasTooManyRows(text: string): boolean {
  const end = text.includes('\n') ? '\n' : '\r';
  let rows = 0;
  for (let at = text.indexOf(end); at >= 0 && rows <= LIMITS.rows; at = text.indexOf(end, at + 1)) rows++;
  return rows > LIMITS.rows;
}

export function cutIntoGrid(original: string, file: string, columnNames: readonly string[]): Grid {
  const refuse = (message: string, remedy: string, row?: number): InputError =>
    new InputError([{ file, row, message, remedy }]);
  if (hasTooManyRows(original)) throw refuse(`The file is over the limit of ${LIMITS.rows} rows.`, 'Cut it down.');
  const declared = SEP_LINE.exec(original);
  const text = declared ? original.slice(declared[0].length) : original;
  const { delimiter, row } = findHeader(text, declared ? [declared[1]] : DELIMITERS, new Set(columnNames.map(fold)));
  let lines: Line[];
  try {
    lines = linesOf(text, delimiter, LIMITS.rows + 1);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const message = `A quotation mark is misplaced or never closed, or the row is over ${LIMITS.cellCharacters} characters.`;
    throw refuse(message, 'Close the quotation, or save the file again from a spreadsheet.', Number(error.records) + 1);
  }
  const header = lines.find((line) => line.row >= row);
  if (!header) throw refuse('The file is empty.', `Begin it with a header row: ${columnNames.join(',')}`);
  if (header.cells.length > LIMITS.columns) {
    throw refuse(`The header is over the limit of ${LIMITS.columns} columns.`, 'Cut it down.', header.row);
  }
  // Files that were joined end to end repeat their header.
  const isHeader = ({ cells }: Line): boolean => header.cells.every((name, index) => name === (cells[index] ?? ''));
  return {
    delimiter,
    titles: lines.filter((line) => line.row < header.row),
    header,
    lines: lines.filter((line) => line.row > header.row && !isHeader(line)),
  };
}
