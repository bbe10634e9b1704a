import { clamp, sumOf } from '../../numbers.js';
import { offersService, serviceBid, serviceMw, servicePrice } from '../energy/services.js';
import { capacityRelievedMw } from '../energy/supply.js';
import { during, eventsOf, type Period, type Positions } from '../inputs/positions.js';
import type { Book, OpenLine } from '../ledger/book.js';
import { toCents } from '../ledger/ledger.js';
import type { Recovery } from '../ledger/uplifts.js';
import { type Bidder, energyCost } from './terms.js';

/** Rates for an hour. */
interface Margin {
  boughtBackMw: number;
  lost: number;
  profit: number;
}

const NO_MARGIN: Margin = { boughtBackMw: 0, lost: 0, profit: 0 };
const HALF_CENT = 0.005;

/** A unit that follows base points, and has not priced itself out of its day-ahead schedule. */
function isMovedByIso(unit: Bidder, hour: number, i: number): boolean {
  const first = unit.offers.dayAhead[hour];
  const second = unit.offers.realTime[i];
  if (unit.kind !== 'ordinary' || second.mode === 'iso-committed-fixed' || second.mode === 'self-committed-fixed')
    return false;
  const { outputMw, committed } = unit.dayAhead[hour];
  const on = committed !== undefined;
  return first === second || energyCost(second, on, outputMw) <= energyCost(first, on, outputMw) + HALF_CENT;
}

/** `limitMw` is what the unit could have given: a schedule above it is the unit's own shortfall. */
function marginOf(unit: Bidder, hour: number, i: number, settledMw: number, limitMw: number): Margin {
  const before = unit.dayAhead[hour];
  const now = unit.realTime[i];
  const first = unit.offers.dayAhead[hour];
  const second = unit.offers.realTime[i];
  const { lbmp } = unit.place.realTime[i];
  const margin = { boughtBackMw: 0, lost: 0, profit: 0 };
  const fromMw = Math.min(before.outputMw, limitMw);
  const toMw = Math.max(now.basePointMw, settledMw, 0);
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
    const scheduledMw = serviceMw(before, service);
    const givenMw = serviceMw(now, service);
    const withdrawn = !offersService(second, service) || serviceBid(second, service) > serviceBid(first, service);
    const boughtBackMw = withdrawn ? 0 : Math.max(0, scheduledMw * deliverable - givenMw);
    margin.boughtBackMw += boughtBackMw;
    margin.lost += boughtBackMw * (price - serviceBid(first, service));
    margin.profit += Math.max(0, givenMw - scheduledMw) * Math.max(0, price - serviceBid(second, service));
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

/** By the hour: the day-ahead margin lost where the ISO moved the unit, less its real-time profit, if positive. */
export function assureMargin(book: Book, positions: Positions, unit: Bidder, settledMw: number[]): void {
  const { hours, intervals } = positions;
  const energyLimits = eventsOf(positions, 'energy-limit', unit.id);
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const [relievedMw, limitsMw] = [capacityRelievedMw(positions, unit), ownLimitsMw(positions, unit)];
  const marginIn = (i: number): Margin => {
    const { hour } = intervals[i];
    // 4.5.3.3: an Energy Limited Resource keeps its margin on a reduction that the ISO approves.
    const approved = during(energyLimits, intervals[i]) !== undefined;
    if (!approved && !isMovedByIso(unit, hour, i)) return NO_MARGIN;
    const capacityMw = relievedMw[hour] > 0 ? unit.dayAhead[hour].outputMw - relievedMw[hour] : Infinity;
    return marginOf(unit, hour, i, settledMw[i], approved ? Infinity : Math.min(limitsMw[i], capacityMw));
  };
  const [owed, mwh] = [hours.map(() => 0), hours.map(() => 0)];
  for (let i = 0; i < intervals.length; i++) {
    const { boughtBackMw, lost, profit } = marginIn(i);
    if (lost === 0 && profit === 0) continue;
    const { hour, length } = intervals[i];
    owed[hour] += (lost - profit) * length;
    mwh[hour] += boughtBackMw * length;
  }

  const lineOf = (recovery: Recovery): OpenLine => book.line(unit.customer, 'margin-assurance', unit.id, recovery);
  let statewide: OpenLine | undefined;
  for (const span of hours.filter(({ hour }) => toCents(owed[hour]) > 0)) {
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
