import type { Span } from '../../calendar/time.js';
import { posted } from '../../numbers.js';
import type { Period, Price } from '../inputs/positions.js';
import { CHARGES, type ChargeId } from './charges.js';
import { type Entry, ensure, keyOf, type LedgerLine, type Note, type TracedLine, toCents } from './ledger.js';
import { type FurtherPart, Residual } from './residual.js';
import type { Recovery } from './uplifts.js';

/** Less than this is floating-point error: posted MW have four decimals. */
export const TRACE_MW = 1e-7;

/** A ledger line that is still being added to. Each of its hours is rounded once, when it is read. */
export class OpenLine {
  readonly quantities: number[];
  readonly dollars: number[];
  readonly entries: Entry[] = [];
  /** Set on a line whose money the residual counts. */
  components?: { losses: number; congestion: number };

  constructor(
    readonly account: string,
    readonly charge: ChargeId,
    readonly item: string,
    readonly recovery: Recovery | undefined,
    periods: number,
    readonly traced: boolean,
  ) {
    this.quantities = new Array(periods).fill(0);
    this.dollars = new Array(periods).fill(0);
  }

  /** Pays MW at a rate through a period, and records the calculation. */
  add(period: Period, mw: number, rate: number, inputs?: number[]): void {
    if (Math.abs(mw) < TRACE_MW) return;
    const mwh = mw * period.length;
    this.post(period.hour, mwh, mwh * rate);
    if (this.traced) this.show(period, mwh, mwh * rate, inputs);
  }

  /** A line by the day has one period, whatever the hour. */
  post(hour: number, quantity: number, dollars: number): void {
    const k = this.dollars.length === 1 ? 0 : hour;
    this.quantities[k] += quantity;
    this.dollars[k] += dollars;
  }

  show({ start, end }: Span, quantity: number, amount: number, inputs?: number[]): void {
    if (this.traced) this.entries.push({ start, end, quantity, amount, inputs: inputs ?? [] });
  }

  get cents(): number[] {
    return this.dollars.map(toCents);
  }
}

/** A price other than the LBMP, and the part of the residual that takes the difference. */
export interface SpecialRate {
  rate: number;
  part: FurtherPart;
}

/** A day's ledger while it is written. */
export class Book {
  readonly residual: Residual;
  readonly notes: Note[] = [];
  private readonly open = new Map<string, OpenLine>();

  /** `traces` picks the accounts whose entries are kept. */
  constructor(
    private readonly hours: number,
    private readonly traces: (account: string) => boolean = () => false,
  ) {
    this.residual = new Residual(hours);
  }

  line(account: string, charge: ChargeId, item: string, recovery?: Recovery): OpenLine {
    const key = `${keyOf({ account, charge, item })}\0${recovery?.uplift}\0${recovery?.area}`;
    const periods = CHARGES[charge].period === 'hour' ? this.hours : 1;
    return ensure(this.open, key, () => new OpenLine(account, charge, item, recovery, periods, this.traces(account)));
  }

  get lines(): OpenLine[] {
    return [...this.open.values()];
  }

  /** Energy sold to the market (positive) or bought from it: a line's entry, and a term of the residual. */
  trade(line: OpenLine, period: Period, mw: number, price: Price, inputs?: number[], special?: SpecialRate): void {
    if (Math.abs(mw) < TRACE_MW) return;
    const mwh = mw * period.length;
    const shown = line.traced ? [price.lbmp, price.losses, price.congestion, ...(inputs ?? [])] : undefined;
    line.add(period, mw, special?.rate ?? price.lbmp, shown);
    line.components ??= { losses: 0, congestion: 0 };
    line.components.losses += mwh * price.losses;
    line.components.congestion += mwh * price.congestion;
    this.residual.traded(period, mwh, price);
    if (special) this.residual.add(special.part, period.hour, mwh * (price.lbmp - special.rate));
  }

  /** A charge that goes whole to the residual. */
  chargeToResidual(
    line: OpenLine,
    part: FurtherPart,
    period: Period,
    mw: number,
    rate: number,
    inputs: number[],
  ): void {
    if (Math.abs(mw) < TRACE_MW) return;
    line.add(period, mw, rate, inputs);
    line.components ??= { losses: 0, congestion: 0 };
    this.residual.add(part, period.hour, -mw * period.length * rate);
  }

  /** The rounding error of the residual's lines, by hour. */
  noteRounding(): void {
    for (const { components, dollars } of this.open.values()) {
      if (!components) continue;
      for (let h = 0; h < dollars.length; h++) this.residual.add('rounding', h, dollars[h] - toCents(dollars[h]) / 100);
    }
  }

  /** The lines that hold anything, in order. Lines that differ only in who pays for them are merged. */
  close(): TracedLine[] {
    const closed = new Map<string, TracedLine>();
    for (const open of this.open.values()) {
      const line = closeLine(open);
      if (line.cents.every((cents) => cents === 0) && line.quantities.every((mwh) => mwh === 0)) continue;
      const key = keyOf(line);
      const same = closed.get(key);
      closed.set(key, same ? joined(same, line) : line);
    }
    return [...closed.keys()].sort().map((key) => closed.get(key) as TracedLine);
  }
}

function closeLine(open: OpenLine): TracedLine {
  const { account, charge, item, components, cents, entries } = open;
  const line: TracedLine = { account, charge, item, quantities: open.quantities.map(posted), cents, entries };
  const [lossCents, congestionCents] = [components?.losses ?? 0, components?.congestion ?? 0].map(toCents);
  if (lossCents !== 0) line.lossCents = lossCents;
  if (congestionCents !== 0) line.congestionCents = congestionCents;
  return line;
}

function joined(a: TracedLine, b: TracedLine): TracedLine {
  return {
    ...a,
    quantities: a.quantities.map((mwh, k) => posted(mwh + b.quantities[k])),
    cents: a.cents.map((cents, k) => cents + b.cents[k]),
    entries: [...a.entries, ...b.entries].sort((x, y) => x.start - y.start),
  };
}

export function withoutEntries({ entries: _, ...line }: TracedLine): LedgerLine {
  return line;
}
