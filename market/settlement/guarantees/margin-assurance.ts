import { clamp, sumOf } from '../../numbers.js';
import { isIsoCommitted } from '../../units/traits.js';
import { offersService, serviceBid, serviceMw, servicePrice } from '../energy/services.js';
import { capacityRelievedMw } from '../energy/supply.js';
import { during, eventsOf, type Period, type Positions } from '../inputs/positions.js';
import type { Book, OpenLine } from '../ledger/book.js';
import { toCents } from '../ledger/ledger.js';
import type { Recovery } from '../ledger/uplifts.js';
import { noteWithheld, type Withheld } from '../ledger/withheld.js';
import { asIfObedient, DISOBEYED, DRAGGED } from './performance.js';
import { type Bidder, energyCost } from './terms.js';

/** Rates for an hour. */
interface Margin {
  boughtBackMw: number;
  lost: number;
  profit: number;
}

const NO_MARGIN: Margin = { boughtBackMw: 0, lost: 0, profit: 0 };
const HALF_CENT = 0.005;

const REASONS = {
  ownLimit: 'its own outage, derate or limit kept it under its schedule (4.5.3.1)',
  ownBid: 'it raised its bid or took itself off after the day-ahead market (4.5.3.1)',
  energyLimit:
    'an Energy Limited Resource keeps its margin only when scheduled above its normal upper limit and reduced no lower than that limit (4.5.3.3)',
};

function followsBasePoints({ kind, offers }: Bidder, i: number): boolean {
  const { mode } = offers.realTime[i];
  return kind === 'ordinary' && mode !== 'iso-committed-fixed' && mode !== 'self-committed-fixed';
}

/** Whether the unit has priced itself out of its day-ahead schedule, or is off by its own choice. */
function leftSchedule(unit: Bidder, hour: number, i: number): boolean {
  const first = unit.offers.dayAhead[hour];
  const second = unit.offers.realTime[i];
  const { outputMw, committed } = unit.dayAhead[hour];
  const on = committed !== undefined;
  if (on && !unit.realTime[i].on && !isIsoCommitted(second) && unit.realTime[i].upperLimitMw > 0) return true;
  return first !== second && energyCost(second, on, outputMw) > energyCost(first, on, outputMw) + HALF_CENT;
}

function scheduledMw(unit: Bidder, hour: number): number {
  const schedule = unit.dayAhead[hour];
  return schedule.outputMw + sumOf(unit.services, (service) => serviceMw(schedule, service));
}

/**
 * `askedMw` is where the ISO sent the unit. `limitMw` is what it could have given: a schedule above that is its own
 * shortfall.
 */
function marginOf(unit: Bidder, hour: number, i: number, settledMw: number, askedMw: number, limitMw: number): Margin {
  const before = unit.dayAhead[hour];
  const now = unit.realTime[i];
  const first = unit.offers.dayAhead[hour];
  const second = unit.offers.realTime[i];
  const { lbmp } = unit.place.realTime[i];
  const margin = { boughtBackMw: 0, lost: 0, profit: 0 };
  const fromMw = Math.min(before.outputMw, limitMw);
  const toMw = Math.max(askedMw, settledMw, 0);
  // A demand-side resource's energy is 4.5.3.4's: only its services are assured.
  const sellsEnergy = unit.reduces === undefined;
  if (sellsEnergy && toMw < fromMw) {
    margin.boughtBackMw = fromMw - toMw;
    margin.lost = margin.boughtBackMw * lbmp - (energyCost(first, true, fromMw) - energyCost(first, toMw > 0, toMw));
  } else if (sellsEnergy && settledMw > before.outputMw) {
    const cost =
      energyCost(second, true, settledMw) - energyCost(second, before.committed !== undefined, before.outputMw);
    margin.profit = Math.max(0, (settledMw - before.outputMw) * lbmp - cost);
  }
  const heldMw = sumOf(unit.services, (service) => serviceMw(before, service));
  const deliverable = heldMw > 0 ? clamp((limitMw - fromMw) / heldMw, 0, 1) : 0;
  for (const service of unit.services) {
    const price = servicePrice(unit.servicePrices?.realTime[i], service);
    const soldMw = serviceMw(before, service);
    const givenMw = serviceMw(now, service);
    const withdrawn = !offersService(second, service) || serviceBid(second, service) > serviceBid(first, service);
    const boughtBackMw = withdrawn ? 0 : Math.max(0, soldMw * deliverable - givenMw);
    margin.boughtBackMw += boughtBackMw;
    margin.lost += boughtBackMw * (price - serviceBid(first, service));
    margin.profit += Math.max(0, givenMw - soldMw) * Math.max(0, price - serviceBid(second, service));
  }
  return margin;
}

/**
 * The most that the unit could have given in each interval. After an outage or derate that is its base point, for as
 * long as it is off or still climbing back to its schedule.
 */
function ownLimitsMw({ intervals }: Positions, unit: Bidder): number[] {
  let behind = false;
  return intervals.map(({ hour }, i) => {
    const { on, upperLimitMw, basePointMw } = unit.realTime[i];
    const { outputMw } = unit.dayAhead[hour];
    const returning = behind && basePointMw < outputMw && (!on || basePointMw > unit.realTime[i - 1].basePointMw);
    behind = returning || upperLimitMw < outputMw;
    return returning ? Math.min(basePointMw, upperLimitMw) : upperLimitMw;
  });
}

/** Dollars and MWh bought back by hour, and the margin in each interval. */
interface Tally {
  owed: number[];
  mwh: number[];
  marginIn: (i: number) => Margin;
}

/** Hours that are not `wanted` are left at zero. */
function tally({ hours, intervals }: Positions, marginIn: Tally['marginIn'], wanted?: boolean[]): Tally {
  const [owed, mwh] = [hours.map(() => 0), hours.map(() => 0)];
  for (let i = 0; i < intervals.length; i++) {
    const { hour, length } = intervals[i];
    if (wanted && !wanted[hour]) continue;
    const { boughtBackMw, lost, profit } = marginIn(i);
    if (lost === 0 && profit === 0) continue;
    owed[hour] += (lost - profit) * length;
    mwh[hour] += boughtBackMw * length;
  }
  return { owed, mwh, marginIn };
}

/** The tally that stands in each hour, and why they come to less than the whole margin that the unit lost. */
function assess(positions: Positions, unit: Bidder, settledMw: number[]): { byHour: Tally[] } & Withheld {
  const { hours, intervals } = positions;
  const energyLimits = eventsOf(positions, 'energy-limit', unit.id);
  const aboveNormal = energyLimits.length > 0 && hours.some(({ hour }) => scheduledMw(unit, hour) > unit.normalUpperMw);
  const [relievedMw, limitsMw] = [capacityRelievedMw(positions, unit), ownLimitsMw(positions, unit)];
  const reasons = new Set<string>();
  const isCut = hours.map(() => false);
  const cut = (i: number, reason: string): void => {
    reasons.add(reason);
    isCut[intervals[i].hour] = true;
  };
  const marginIn = (i: number, madeMw: number, askedMw: number): Margin => {
    const { hour } = intervals[i];
    const designated = during(energyLimits, intervals[i]) !== undefined;
    if (designated && aboveNormal && unit.realTime[i].upperLimitMw >= unit.normalUpperMw)
      return marginOf(unit, hour, i, madeMw, askedMw, Infinity);
    if (designated) cut(i, REASONS.energyLimit);
    if (!followsBasePoints(unit, i)) return NO_MARGIN;
    if (leftSchedule(unit, hour, i)) {
      cut(i, REASONS.ownBid);
      return NO_MARGIN;
    }
    const capacityMw = relievedMw[hour] > 0 ? unit.dayAhead[hour].outputMw - relievedMw[hour] : Infinity;
    const limitMw = Math.min(limitsMw[i], capacityMw);
    if (!designated && limitMw < scheduledMw(unit, hour)) cut(i, REASONS.ownLimit);
    return marginOf(unit, hour, i, madeMw, askedMw, limitMw);
  };
  const metered = tally(positions, (i) => {
    const { basePointMw, obedientMw = basePointMw } = unit.realTime[i];
    if (obedientMw > basePointMw) cut(i, DRAGGED);
    return marginIn(i, settledMw[i], Math.max(basePointMw, obedientMw));
  });
  const obedientMw = asIfObedient(positions, unit, settledMw) ?? settledMw;
  const isMissed = hours.map(() => false);
  for (let i = 0; i < intervals.length; i++)
    if (obedientMw[i] !== settledMw[i] && metered.owed[intervals[i].hour] > 0) isMissed[intervals[i].hour] = true;
  const obedient = tally(
    positions,
    (i) => marginIn(i, obedientMw[i], unit.realTime[i].obedientMw ?? unit.realTime[i].basePointMw),
    isMissed,
  );
  const byHour = metered.owed.map((dollars, h) => {
    if (!isMissed[h] || Math.max(toCents(obedient.owed[h]), 0) >= toCents(dollars)) return metered;
    reasons.add(DISOBEYED);
    return obedient;
  });
  const total = (owed: number[]): number => sumOf(owed, (dollars) => Math.max(toCents(dollars), 0)) / 100;
  const paid = total(byHour.map(({ owed }, h) => owed[h]));
  const wholeMarginIn = (i: number): Margin =>
    followsBasePoints(unit, i) || during(energyLimits, intervals[i])
      ? marginOf(unit, intervals[i].hour, i, settledMw[i], unit.realTime[i].basePointMw, Infinity)
      : NO_MARGIN;
  const whole = tally(positions, wholeMarginIn, isCut);
  return { byHour, paid, reasons, claimed: total(isCut.map((is, h) => (is ? whole : metered).owed[h])) };
}

/** By the hour: the day-ahead margin lost where the ISO moved the unit, less its real-time profit, if positive. */
export function assureMargin(book: Book, positions: Positions, unit: Bidder, settledMw: number[]): void {
  const { hours, intervals } = positions;
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const assessment = assess(positions, unit, settledMw);
  noteWithheld(book, positions.date, unit, 'margin-assurance', assessment);
  const lineOf = (recovery: Recovery): OpenLine => book.line(unit.customer, 'margin-assurance', unit.id, recovery);
  let statewide: OpenLine | undefined;
  for (const span of hours) {
    const { owed, mwh, marginIn } = assessment.byHour[span.hour];
    if (toCents(owed[span.hour]) <= 0) continue;
    statewide ??= lineOf({ uplift: 'margin-assurance-cost' });
    const line = during(local, span)
      ? lineOf({ uplift: 'local-margin-assurance-cost', area: unit.area.subzone })
      : statewide;
    line.post(span.hour, mwh[span.hour], owed[span.hour]);
    if (line.traced) showHour(line, intervals, span.hour, marginIn);
  }
}

function showHour(line: OpenLine, intervals: Period[], hour: number, marginIn: (i: number) => Margin): void {
  for (const [i, interval] of intervals.entries()) {
    const { boughtBackMw, lost, profit } = interval.hour === hour ? marginIn(i) : NO_MARGIN;
    const { length } = interval;
    if (lost !== 0 || profit !== 0)
      line.show(interval, boughtBackMw * length, (lost - profit) * length, [lost * length, profit * length]);
  }
}
