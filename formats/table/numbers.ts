import { quote } from '../suggest.js';
import { BadCell } from './columns.js';

export type DecimalMark = '.' | ',';

const LONGEST = 64;
const WHOLE = /^-?\d{1,60}$/;
/** A thousands separator would have three digits after it. */
const SURELY_POINT = /^\d{1,20}\.(?:\d{1,2}|\d{4,20})$/;
const CURRENCY = /US\$|USD|EUR|[$€£]/gi;
const SPELLING: Record<DecimalMark, RegExp> = {
  '.': /^([1-9]\d{0,2}(?:[,\s'’]\d{3})+|\d*)(?:\.(\d*))?(e[-+]?\d+)?$/i,
  ',': /^([1-9]\d{0,2}(?:[.\s'’]\d{3})+|\d*)(?:,(\d*))?(e[-+]?\d+)?$/i,
};

/** The number in plain digits, if the text spells one with this decimal mark. */
function plainDigits(text: string, mark: DecimalMark): string | undefined {
  if (WHOLE.test(text)) return text;
  if (text.length > LONGEST) return undefined;
  const bare = text
    .replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    .replace(CURRENCY, '')
    .replace(/[−–]/g, '-')
    .trim();
  const negative = /^\((.*)\)$/.exec(bare) ?? /^-(.*)$/.exec(bare) ?? /^(.*)-$/.exec(bare);
  const parts = SPELLING[mark].exec((negative ? negative[1] : bare.replace(/^\+/, '')).trim());
  if (!parts || !(parts[1] || parts[2])) return undefined;
  const [, whole, decimals, exponent = ''] = parts;
  return `${negative ? '-' : ''}${whole.replace(/\D/g, '') || '0'}${decimals ? `.${decimals}` : ''}${exponent}`;
}

/** The mark that most of a file's unmistakable numbers use. A few hundred of them decide it. */
export function decimalMarkOf(texts: Iterable<string>, delimiter: string): DecimalMark | undefined {
  const votes = { '.': 0, ',': 0 };
  let commas = false;
  for (const text of texts) {
    if (!/[.,]/.test(text)) continue;
    commas ||= text.includes(',');
    const [point, comma] = SURELY_POINT.test(text)
      ? [text]
      : (['.', ','] as const).map((mark) => plainDigits(text.replace('%', ''), mark));
    if (point !== undefined && comma === undefined) votes['.']++;
    if (comma !== undefined && point === undefined) votes[',']++;
    if (votes['.'] + votes[','] >= 500) break;
  }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  // Where commas are decimal marks, spreadsheets part cells with semicolons.
  return delimiter === ',' || (delimiter !== ';' && !commas) ? '.' : undefined;
}

export function readDigits(text: string, mark: DecimalMark | undefined): string | BadCell {
  const digits = plainDigits(text, mark ?? '.');
  if (digits !== undefined && mark !== undefined) return digits;
  const other = plainDigits(text, mark === ',' ? '.' : ',');
  if (digits === undefined && other === undefined) {
    return new BadCell(`${quote(text)} is not a number.`, 'Write digits only, such as 1250.5.');
  }
  if (mark !== undefined) {
    const name = mark === '.' ? 'point' : 'comma';
    return new BadCell(`${quote(text)} does not use this file's decimal ${name}.`, 'Use one decimal mark throughout.');
  }
  if (digits !== undefined && digits === other) return digits;
  return new BadCell(
    `${quote(text)} is ambiguous: nothing in the file shows whether its mark is a decimal or a thousands separator.`,
    'Leave out thousands separators, or add a fourth decimal place to one number.',
    true,
  );
}
