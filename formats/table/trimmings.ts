import { BadCell } from './columns.js';
import { filled } from './grid.js';
import type { Line } from './lines.js';
import { type DecimalMark, readDigits } from './numbers.js';

const UNIT =
  /^[([]?(?:-|%|[$€£]|usd|mwh?r?|p\.?u\.?|h|hours|min|minutes|deg|degrees)(?:\/(?:mwh?r?|h|hr|hour|min))?[)\]]?$/i;
const TOTAL = /^(?:(?:grand )?totals?|sum):?$/i;

function isUnits(line: Line): boolean {
  return line.width > 1 && filled(line).every((text) => UNIT.test(text));
}

/** A customer may be called Total, so the row must also hold its columns' sums and nothing else. */
function isTotals(line: Line, lines: readonly Line[], mark: DecimalMark | undefined): boolean {
  const [label, ...cells] = line.cells.flatMap((text, index) => (text ? { text, index } : []));
  if (!TOTAL.test(label.text) || cells.length === 0 || lines.length < 3) return false;
  const numberIn = (text: string): number => {
    const digits = readDigits(text.replace('%', ''), mark);
    return digits instanceof BadCell ? Number.NaN : Number(digits);
  };
  return cells.every(({ text, index }) => {
    const sum = lines.slice(0, -1).reduce((total, above) => total + (numberIn(above.text(index)) || 0), 0);
    return Math.abs(numberIn(text) - sum) <= 1e-4 * Math.abs(sum);
  });
}

/** The rows of data, without a row of units above them or of totals below. */
export function withoutTrimmings(lines: Line[], mark: DecimalMark | undefined): Line[] {
  const data = lines.length > 0 && isUnits(lines[0]) ? lines.slice(1) : lines;
  return data.length > 0 && isTotals(data[data.length - 1], data, mark) ? data.slice(0, -1) : data;
}
