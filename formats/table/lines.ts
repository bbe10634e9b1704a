import { parse } from 'csv-parse/sync';
import { LIMITS } from '../limits.js';

const [LF, CR, QUOTE, MINUS, POINT, ZERO] = [...'\n\r"-.0'].map((character) => character.charCodeAt(0));
/** Up to this many digits make a whole number that a double holds exactly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, k) => Number(`1e${k}`));

/** Undoes what keeps a spreadsheet from taking text for a formula or a number. */
function cleanCell(cell: string): string {
  const text = (cell.includes('\u200b') ? cell.replaceAll('\u200b', '') : cell).trim();
  if (text[0] === "'") return text.replace(/^'(?='*[-=+@#])/, '');
  return text[0] === '=' ? text.replace(/^="(.*)"$/, '$1') : text;
}

/** One row of a file. Its cells stay in the file's text until asked for, since a large table has millions. */
export class Line {
  /** `starts` holds where each cell begins in `source`, and where one more would. */
  constructor(
    /** As a spreadsheet numbers it. */
    readonly row: number,
    private readonly source: string,
    private readonly starts: ArrayLike<number>,
    private readonly first: number,
    readonly width: number,
  ) {}

  static of(row: number, cells: string[]): Line {
    const starts = [0];
    for (const cell of cells) starts.push(starts[starts.length - 1] + cell.length + 3);
    return new Line(row, `"${cells.join('","')}"`, starts, 0, cells.length);
  }

  /** As written, less its quotation marks. */
  raw(index: number): string {
    if (index < 0 || index >= this.width) return '';
    const start = this.starts[this.first + index];
    const end = this.starts[this.first + index + 1] - 1;
    return this.source.charCodeAt(start) === QUOTE
      ? this.source.slice(start + 1, end - 1)
      : this.source.slice(start, end);
  }

  text(index: number): string {
    return cleanCell(this.raw(index));
  }

  get cells(): string[] {
    return Array.from({ length: this.width }, (_, index) => this.text(index));
  }

  get isEmpty(): boolean {
    for (let index = 0; index < this.width; index++) if (this.text(index)) return false;
    return true;
  }

  /** The value of a cell such as -1250.5, and NaN for any other spelling. */
  plainNumber(index: number): number {
    if (index < 0 || index >= this.width) return Number.NaN;
    const { source } = this;
    const start = this.starts[this.first + index];
    const end = this.starts[this.first + index + 1] - 1;
    const signed = source.charCodeAt(start) === MINUS;
    let whole = 0;
    let digits = 0;
    let point = -1;
    for (let at = signed ? start + 1 : start; at < end; at++) {
      const code = source.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) {
        whole = whole * 10 + (code - ZERO);
        digits++;
      } else if (code === POINT && point < 0) point = digits;
      else return Number.NaN;
    }
    if (digits === 0 || digits > EXACT_DIGITS) return Number.NaN;
    const size = point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
    return signed ? 0 - size : size;
  }
}

/** Cuts text whose quotation marks only ever wrap a whole cell, as nearly every file's do. It is many times quicker. */
function scan(text: string, delimiter: number, rows: number, cells: number): Line[] | undefined {
  const starts = new Int32Array(cells + rows + 1);
  const lines: Line[] = [];
  let count = 0;
  let first = 0;
  let at = 0;
  while (lines.length < rows && (at < text.length || count > first)) {
    starts[count++] = at;
    const quoted = text.charCodeAt(at) === QUOTE;
    if (quoted) at = text.indexOf('"', at + 1) + 1;
    if (quoted && at === 0) return undefined;
    let code = LF;
    for (; at < text.length; at++) {
      code = text.charCodeAt(at);
      if (code === delimiter || code === LF || code === CR) break;
      if (quoted || code === QUOTE) return undefined;
    }
    if (at++ < text.length && code === delimiter) continue;
    if (at - starts[first] > LIMITS.cellCharacters) return undefined;
    lines.push(new Line(lines.length + 1, text, starts, first, count - first));
    starts[count++] = at;
    first = count;
    if (code === CR && text.charCodeAt(at) === LF) at++;
  }
  return lines;
}

/** How often a character occurs, counted no further than just past `most`. */
export function occurrences(text: string, character: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= most; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The first `rows` rows. Throws a `CsvError` at a quotation that never closes. */
export function cutIntoLines(text: string, delimiter: string, rows: number): Line[] {
  const most = Math.min(rows, occurrences(text, '\n', rows) + occurrences(text, '\r', rows) + 1);
  return (
    scan(text, delimiter.charCodeAt(0), most, occurrences(text, delimiter, Infinity) + most) ??
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      max_record_size: LIMITS.cellCharacters,
      to: rows,
    }).map((cells, index) => Line.of(index + 1, cells))
  );
}
