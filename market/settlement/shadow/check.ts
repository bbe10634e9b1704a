import { overlapSeconds, type Span } from '../../calendar/time.js';
import { sumOf } from '../../numbers.js';
import { ensure, toCents } from '../ledger/ledger.js';
import { overlapping } from './spans.js';

/** An hour of one of our lines, or a month of a monthly one. Without `usd`, its rate is not known. */
export interface Piece extends Span {
  charge: string;
  /** Empty for the participant as a whole. */
  item: string;
  usd?: number;
  /** The day or month that it is booked in. */
  period: string;
}

/** An amount on the ISO's bill, for some charges over some whole hours. Without an item it is for all. */
export interface BilledLine extends Span {
  charges: string[];
  item?: string;
  cents: number;
  /** Its row in the participant's table. */
  row?: number;
}

/** `cents` is the ISO's amount, absent where it billed nothing. `ownCents` is absent where we cannot know it. */
export interface CheckedLine extends Omit<BilledLine, 'cents'> {
  cents?: number;
  ownCents?: number;
  /** Why it is not checked, or why it differs if not by its amount alone. */
  note?: string;
}

interface Match {
  line: CheckedLine & BilledLine;
  pieces: Piece[];
}

/** Finds the pieces that a line bills. Each list runs forwards. */
function finder(pieces: Piece[]): (line: BilledLine) => Piece[] {
  const index = new Map<string, Map<string, Piece[]>>();
  for (const piece of pieces) {
    const lists = ensure(index, piece.charge, () => new Map<string, Piece[]>());
    // Months are listed apart from hours, so that no piece in a list contains another.
    ensure(lists, `${piece.period.length} ${piece.item}`, () => []).push(piece);
  }
  const found = new Map<string, Piece[][]>();
  const listsFor = (charge: string, item?: string): Piece[][] =>
    ensure(found, `${charge}\0${item ?? ''}`, () =>
      [...(index.get(charge)?.values() ?? [])].filter(
        ([piece]) => item === undefined || [item, ''].includes(piece.item),
      ),
    );
  return (line) =>
    line.charges.flatMap((charge) => listsFor(charge, line.item).flatMap((list) => overlapping(list, line)));
}

function centsOf(pieces: Piece[]): number {
  return toCents(sumOf(pieces, ({ usd = 0 }) => usd));
}

/**
 * Each piece is owed once, so it counts under the first line that bills it. Lines that share pieces and together
 * come to the right amount, such as a charge and its adjustment, all agree.
 */
function workOut(matches: Match[], billedBy: Map<Piece, Match>, toleranceCents: number): void {
  const groups = new Map<Match, Match[]>();
  for (const match of matches) {
    const earlier = new Set(match.pieces.flatMap((piece) => billedBy.get(piece) ?? []));
    const own = match.pieces.filter((piece) => !billedBy.has(piece));
    for (const piece of own) billedBy.set(piece, match);
    match.line.ownCents = centsOf(own);
    if (earlier.size === 0) continue;
    const [{ line: first }] = earlier;
    match.line.note = keyOf(first) === keyOf(match.line) ? twice(first) : `overlaps row ${first.row}`;
    const joined = [...new Set([...earlier].flatMap((other) => groups.get(other) ?? other)), match];
    for (const member of joined) groups.set(member, joined);
  }
  for (const group of new Set(groups.values())) {
    const owed = centsOf([...new Set(group.flatMap(({ pieces }) => pieces))]);
    const short = owed - sumOf(group, ({ line }) => line.cents);
    if (Math.abs(short) > toleranceCents) continue;
    for (const [k, { line }] of group.entries())
      Object.assign(line, { ownCents: line.cents + (k === 0 ? short : 0), note: undefined });
  }
}

function keyOf({ start, end, charges, item, cents }: BilledLine): string {
  return JSON.stringify([start, end, charges.toSorted(), item, cents]);
}

function twice({ row }: BilledLine): string {
  return `billed twice: see row ${row}`;
}

/** Without an amount of our own, a repeat can still be seen, unless a reversal undoes it. */
function markRepeats(lines: Match['line'][]): void {
  const standing = new Map<string, Match['line'][]>();
  for (const line of lines.filter(({ cents }) => cents !== 0)) {
    if (!standing.get(keyOf({ ...line, cents: -line.cents }))?.pop())
      ensure(standing, keyOf(line), () => []).push(line);
  }
  for (const [first, ...repeats] of standing.values())
    for (const line of repeats) Object.assign(line, { ownCents: 0, note: twice(first) });
  const latest = new Map<string, Match['line']>();
  for (const line of lines.toSorted((a, b) => a.start - b.start)) {
    const key = JSON.stringify([line.charges.toSorted(), line.item]);
    const other = latest.get(key);
    if (other && overlapSeconds(other, line) > 0 && line.ownCents === undefined)
      line.note += `; overlaps row ${other.row}`;
    if (!other || line.end > other.end) latest.set(key, line);
  }
}

/** A line for each day or month of whatever is owed and not billed. */
function neverBilled(pieces: Piece[]): CheckedLine[] {
  const groups = new Map<string, Piece[]>();
  for (const piece of pieces) ensure(groups, `${piece.period}\0${piece.charge}\0${piece.item}`, () => []).push(piece);
  return [...groups.values()]
    .map((own): CheckedLine => {
      const [{ start, charge, item }, { end }] = [own[0], own[own.length - 1]];
      return { start, end, charges: [charge], item, ownCents: centsOf(own), note: 'never billed' };
    })
    .filter(({ ownCents }) => ownCents !== 0);
}

/** Each of the ISO's lines beside our amount, and then whatever we find that it has not billed. */
export function checkBill(
  pieces: Piece[],
  billed: BilledLine[],
  whyUnchecked: (line: BilledLine) => string | undefined,
  toleranceCents: number,
): CheckedLine[] {
  const find = finder(pieces);
  const matches = billed.map((line): Match => {
    const own = find(line);
    const lacksRate = own.some(({ usd }) => usd === undefined);
    const note = whyUnchecked(line) ?? (lacksRate ? 'no rate is given for some of its time' : undefined);
    const { start, end, charges, item, cents, row } = line;
    return { line: { start, end, charges, item, cents, row, ownCents: undefined, note }, pieces: own };
  });
  const unchecked = matches.filter(({ line }) => line.note !== undefined);
  const billedBy = new Map<Piece, Match>();
  workOut(
    matches.filter(({ line }) => line.note === undefined),
    billedBy,
    toleranceCents,
  );
  for (const match of unchecked) for (const piece of match.pieces) billedBy.set(piece, match);
  markRepeats(unchecked.map(({ line }) => line));
  const unbilled = pieces.filter((piece) => piece.usd !== undefined && !billedBy.has(piece));
  return [...matches.map(({ line }) => line), ...neverBilled(unbilled)];
}
