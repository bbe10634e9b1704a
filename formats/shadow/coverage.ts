import { type DispatchDate, dateOf, dispatchDay, isoTime, overlapSeconds } from '../../market/calendar/time.js';
import { NO_BILLING } from '../../market/case/billing.js';
import { CHARGES, isCharge } from '../../market/settlement/ledger/charges.js';
import { ensure } from '../../market/settlement/ledger/ledger.js';
import { budgetRate } from '../../market/settlement/schedule-1/rates.js';
import type { BilledLine, Piece } from '../../market/settlement/shadow/check.js';
import { followsFromPositions, PHYSICAL_BUDGET } from '../../market/settlement/shadow/shadow.js';
import { overlapping } from '../../market/settlement/shadow/spans.js';
import { datesIn } from '../nyiso/carry-series.js';
import type { PostedPrices } from '../nyiso/read-prices.js';
import { closest, fold, quote, someOf } from '../suggest.js';
import { groupBy } from '../table/ids.js';
import { isMetered, type Participant } from './read-participant.js';

// Which days and lines a participant's figures cover, and what to say of the rest.

/** A TCC may run far beyond the bill in hand. It is settled on each day that is billed for it or has prices. */
export function daysToSettle(
  { positions, dates, tccDates, billed = [] }: Participant,
  prices: PostedPrices,
): { dates: DispatchDate[]; warnings: string[] } {
  const lines = billed.filter(({ charges }) => charges.includes('tcc-payment'));
  const placeOf = (end = ''): string => positions.find(({ position }) => position === end)?.location ?? end;
  const ends = positions.flatMap(({ kind, source, sink }) => (kind === 'tcc' ? [source, sink].map(placeOf) : []));
  const further = tccDates.filter((date) => {
    const day = dispatchDay(date);
    const isPriced = ends.some((place) => overlapping(prices.lbmps('day-ahead', place) ?? [], day).length > 0);
    return isPriced || lines.some((line) => overlapSeconds(line, day) > 0);
  });
  // With no day at all, settling the first says which price is missing.
  const settled = dates.length + further.length > 0 ? [...dates, ...further].sort() : tccDates.slice(0, 1);
  const leftOut = tccDates.filter((date) => !settled.includes(date));
  const warning = `TCCs are not settled on days that have no day-ahead prices here: ${someOf(leftOut)}.`;
  return { dates: settled, warnings: leftOut.length > 0 ? [warning] : [] };
}

/** The days of a line on which a meter that it concerns was not read. With no schedule, nothing else is owed. */
function unmeteredDays({ positions, dates }: Participant): (line: BilledLine) => DispatchDate[] {
  const [metered, read] = [new Set(positions.filter(isMetered).map(({ position }) => position)), new Set(dates)];
  const known = new Map<string, DispatchDate[]>();
  const needsMeter = (charge: string): boolean => !/tcc|virtual/.test(charge);
  return (line) =>
    (line.item === undefined ? metered.size > 0 : metered.has(line.item)) && line.charges.some(needsMeter)
      ? ensure(known, `${line.start} ${line.end}`, () => datesIn(line).filter((date) => !read.has(date)))
      : [];
}

/** Why a billed line cannot be checked, if it cannot. */
export function whyUnchecked(participant: Participant): (line: BilledLine) => string | undefined {
  const billing = { ...NO_BILLING, years: participant.years };
  const rates = groupBy(participant.rates, ({ charge }) => charge);
  const applying = new Map<string, Participant['rates']>();
  const unmetered = unmeteredDays(participant);
  return (line) => {
    const own = (charge: string): Participant['rates'] =>
      ensure(applying, `${charge}\0${line.item}`, () =>
        (rates.get(charge) ?? []).filter(
          ({ position }) => position === undefined || position === (line.item ?? position),
        ),
      );
    const hasBudget = (): boolean => budgetRate(billing, Number(dateOf(line.start).slice(0, 4))) !== undefined;
    const unknown = line.charges.find(
      (charge) =>
        !followsFromPositions(charge) && own(charge).length === 0 && !(PHYSICAL_BUDGET.includes(charge) && hasBudget()),
    );
    if (unknown !== undefined) {
      const needsBids = isCharge(unknown) && CHARGES[unknown].group === 'Guarantees and demand response';
      return needsBids ? 'it needs bids' : `no rate is given for ${unknown}`;
    }
    const isFixed = (charge: string): boolean =>
      own(charge).length > 0 && own(charge).every(({ usdPerMwh }) => usdPerMwh === undefined);
    if (line.charges.every(isFixed)) {
      const months = new Set(participant.dates.map((date) => date.slice(0, 7)));
      const month = datesIn(line).find((date) => !months.has(date.slice(0, 7)));
      return month && months.size > 0 ? `no day of ${month.slice(0, 7)} is settled` : undefined;
    }
    const missing = unmetered(line);
    return missing.length > 0 && missing.length === datesIn(line).length
      ? `there are no readings for ${someOf(missing, 1)}`
      : undefined;
  };
}

/** Charges that look misspelt, and lines that are checked against only some of their days. */
export function billWarnings(participant: Participant): string[] {
  const { billed = [], rates } = participant;
  const rated = new Set(rates.map(({ charge }) => charge));
  const known = [...Object.keys(CHARGES), ...rated];
  const misspelt = [...new Set(billed.flatMap(({ charges }) => charges))].flatMap((name) => {
    const near = known.includes(name) ? undefined : closest(name, known);
    return near && Math.abs(fold(near).length - fold(name).length) <= 2
      ? `billed.csv: ${quote(name)} is not checked. Did you mean ${quote(near)}?`
      : [];
  });
  const [unmetered, whyNot] = [unmeteredDays(participant), whyUnchecked(participant)];
  const byMwh = new Set(rates.flatMap(({ charge, usdPerMwh }) => (usdPerMwh === undefined ? [] : charge)));
  const partial = billed.filter(
    (line) =>
      line.charges.some((charge) => !rated.has(charge) || byMwh.has(charge)) &&
      unmetered(line).length > 0 &&
      whyNot(line) === undefined,
  );
  if (partial.length === 0) return misspelt;
  const [rows, days] = [partial.map(({ row }) => String(row)), [...new Set(partial.flatMap(unmetered))].sort()];
  return [
    ...misspelt,
    `billed.csv, row ${someOf(rows)}: Days with no readings count as nothing owed: ${someOf(days)}.`,
  ];
}

/** Times that a charge's rates leave out, and rates that charge nothing. */
export function rateWarnings({ rates }: Participant, pieces: Piece[]): string[] {
  const byCharge = groupBy(pieces, ({ charge }) => charge);
  return [...new Set(rates.map(({ charge }) => charge))].flatMap((charge) => {
    const own = byCharge.get(charge);
    if (!own) return `rates.csv: No position has MWh on which to charge ${charge}. Check its position and basis.`;
    const gaps = own.filter(({ usd }) => usd === undefined).sort((a, b) => a.start - b.start);
    if (gaps.length === 0) return [];
    const periods = someOf([...new Set(gaps.map(({ period }) => period))]);
    return `rates.csv: ${charge} is left out where it has no rate, first at ${isoTime(gaps[0].start)}, in ${periods}.`;
  });
}
