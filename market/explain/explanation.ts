import { sum } from '../numbers.js';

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

/** Half goes away from zero, and binary noise does not decide a tie. */
export function hundredths(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value) * 100 + 1e-6) + 0;
}

/** The parts to two decimals, moved by largest remainder so that the figures on the page add up as well. */
export function shownAmounts({ parts, total }: Pick<Explanation, 'parts' | 'total'>): number[] {
  const shown = parts.map(({ amount }) => hundredths(amount));
  const missing = hundredths(total.amount) - sum(shown);
  const step = Math.sign(missing);
  const remainder = (k: number): number => step * (parts[k].amount * 100 - shown[k]);
  const order = [...parts.keys()].sort((a, b) => remainder(b) - remainder(a));
  for (const k of order.slice(0, Math.abs(missing))) shown[k] += step;
  return shown.map((amount) => amount / 100 + 0);
}
