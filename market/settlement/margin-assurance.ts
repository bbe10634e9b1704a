import { clamp, sumOf } from '../numbers.js';
import type { Book, OpenLine } from './book.js';
import { type Bidder, energyCost } from './guarantees.js';
import { toCents } from './ledger.js';
import { during, eventsOf, integrated, type Positions } from './positions.js';
import { offersService, serviceBid, serviceMw, servicePrice } from './services.js';
import { capacityRelievedMw } from './supply.js';
import type { Recovery } from './uplifts.js';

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

/** `limitMw` is what the unit could have given: a schedule above it is lost by the unit's own doing. */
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

/** By the hour: the day-ahead margin lost where the ISO moved the unit, less its real-time profit, if positive. */
export function assureMargin(book: Book, positions: Positions, unit: Bidder, settledMw: number[]): void {
  const { hours, intervals } = positions;
  const energyLimits = eventsOf(positions, 'energy-limit', unit.id);
  const local = eventsOf(positions, 'local-reliability', unit.id);
  const relievedMw = capacityRelievedMw(positions, unit);
  const margins = intervals.map((interval, i) => {
    const { hour } = interval;
    // 4.5.3.3: an Energy Limited Resource keeps its margin on a reduction that the ISO approves.
    if (during(energyLimits, interval)) return marginOf(unit, hour, i, settledMw[i], Infinity);
    if (!isMovedByIso(unit, hour, i)) return NO_MARGIN;
    const approvedMw = relievedMw[hour] > 0 ? unit.dayAhead[hour].outputMw - relievedMw[hour] : Infinity;
    return marginOf(unit, hour, i, settledMw[i], Math.min(unit.realTime[i].upperLimitMw, approvedMw));
  });
  const lineOf = (recovery: Recovery): OpenLine => book.line(unit.customer, 'margin-assurance', unit.id, recovery);
  let statewide: OpenLine | undefined;
  const lines = integrated(positions, (i) => margins[i].lost - margins[i].profit).map((owed, h) => {
    if (toCents(owed) <= 0) return undefined;
    if (during(local, hours[h])) return lineOf({ uplift: 'local-margin-assurance-cost', area: unit.area.subzone });
    statewide ??= lineOf({ uplift: 'margin-assurance-cost' });
    return statewide;
  });
  for (let i = 0; i < intervals.length; i++) {
    const { boughtBackMw, lost, profit } = margins[i];
    const { hour, length } = intervals[i];
    const line = lines[hour];
    if (!line || (lost === 0 && profit === 0)) continue;
    line.post(hour, boughtBackMw * length, (lost - profit) * length);
    if (line.traced)
      line.show(intervals[i], boughtBackMw * length, (lost - profit) * length, [lost * length, profit * length]);
  }
}
