import { sumOf } from '../numbers.js';
import { hundredths } from '../words.js';

export interface Part {
  kind: string;
  label: string;
  amount: number;
  /** Where the amount comes from. */
  detail: string;
}

export interface Note {
  title: string;
  lines: string[];
}

/** One figure, the parts that add up to it, and the reasons behind them. */
export interface Explanation {
  title: string;
  summary: string;
  unit: '$/MWh' | 'MW' | '$';
  total: { label: string; amount: number; detail?: string };
  parts: Part[];
  notes: Note[];
}

/** The notes that have something to say. */
export function notesOf(...notes: [title: string, lines: (string | false | undefined)[]][]): Note[] {
  return notes
    .map(([title, lines]) => ({ title, lines: lines.filter((line) => typeof line === 'string') }))
    .filter(({ lines }) => lines.length > 0);
}

/** The parts to two decimals, with what that rounding loses as a part, so that the figures on the page add up too. */
export function shownParts<Shown extends Part>(parts: Shown[], total: number): (Shown | Part)[] {
  const kept = parts.filter(({ kind }) => kind !== 'rounding');
  const lost = hundredths(total) - sumOf(kept, ({ amount }) => hundredths(amount));
  const rounding = { kind: 'rounding', label: 'Rounding', amount: lost / 100, detail: 'To two decimals' };
  const shown = kept.map((part) => ({ ...part, amount: hundredths(part.amount) / 100 }));
  return lost === 0 ? shown : [...shown, rounding];
}
