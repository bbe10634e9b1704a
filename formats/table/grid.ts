import { CsvError } from 'csv-parse/sync';
import { InputError } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { fold } from '../suggest.js';
import { cutIntoLines, type Line, occurrences } from './lines.js';

/** A table's text cut into cells, without its empty rows and comments. */
export interface Grid {
  delimiter: string;
  titles: Line[];
  header: Line;
  lines: Line[];
}

const DELIMITERS = [',', ';', '\t', '|'];
/** A comment, or the fence round a table that was copied from Markdown. */
const COMMENT = /^\s*(?:#(?:\s|$)|```(?:csv|tsv|text)?$)/;
const HEADER_WITHIN_ROWS = 50;
/** Excel's own way to name the delimiter. It shows no row for it. */
const SEP_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)/i;

export function filled(line: Line): string[] {
  return line.cells.filter(Boolean);
}

function linesOf(text: string, delimiter: string, rows: number): Line[] {
  return cutIntoLines(text, delimiter, rows).filter((line) => !line.isEmpty && !COMMENT.test(line.raw(0)));
}

/** Enough to hold the header. */
function openingOf(text: string): string {
  const opening = text.slice(0, 4 * LIMITS.cellCharacters);
  let end = 0;
  for (let row = 0; row < 4 * HEADER_WITHIN_ROWS && end >= 0; row++) end = opening.indexOf('\n', end + 1);
  return end < 0 ? opening : opening.slice(0, end);
}

/** The delimiter and row that show the most of the expected column names; failing that, the widest row. */
function findHeader(text: string, delimiters: string[], names: Set<string>): { delimiter: string; row: number } {
  let best = { delimiter: delimiters[0], row: 0, score: 0 };
  const opening = openingOf(text);
  for (const delimiter of delimiters.filter((mark, k) => k === 0 || opening.includes(mark))) {
    try {
      for (const line of linesOf(opening, delimiter, HEADER_WITHIN_ROWS)) {
        const cells = filled(line);
        const known = new Set(cells.filter((text) => /[a-z]/i.test(text) && names.has(fold(text))).map(fold)).size;
        const score = 2 * known + (cells.length > 1 ? 1 : 0.5);
        if (score > best.score) best = { delimiter, row: line.row, score };
      }
    } catch (error) {
      // A fault under the right delimiter shows again when the whole file is cut.
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return best;
}

export function cutIntoGrid(original: string, file: string, columnNames: readonly string[]): Grid {
  const refuse = (message: string, remedy: string, row?: number): InputError =>
    new InputError([{ file, row, message, remedy }]);
  if (['\n', '\r'].some((end) => occurrences(original, end, LIMITS.rows) > LIMITS.rows)) {
    throw refuse(`The file is over the limit of ${LIMITS.rows} rows.`, 'Cut it down.');
  }
  const declared = SEP_LINE.exec(original);
  const text = declared ? original.slice(declared[0].length) : original;
  const { delimiter, row } = findHeader(text, declared ? [declared[1]] : DELIMITERS, new Set(columnNames.map(fold)));
  if (text.length > LIMITS.cells && occurrences(text, delimiter, LIMITS.cells) > LIMITS.cells) {
    throw refuse(`The file is over the limit of ${LIMITS.cells} cells.`, 'Cut it down.');
  }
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
  if (header.width > LIMITS.columns) {
    throw refuse(`The header is over the limit of ${LIMITS.columns} columns.`, 'Cut it down.', header.row);
  }
  // Files that were joined end to end repeat their header.
  const names = header.cells;
  const isHeader = (line: Line): boolean => names.every((name, index) => name === line.text(index));
  return {
    delimiter,
    titles: lines.filter((line) => line.row < header.row),
    header,
    lines: lines.filter((line) => line.row > header.row && !isHeader(line)),
  };
}
