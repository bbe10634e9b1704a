import type { Span } from '../../calendar/time.js';
import type { CommitmentReason } from '../../results/day-ahead.js';
import { total } from '../arithmetic.js';
import { covers } from '../layout.js';
import type { Step } from './day.js';
import { type Bids, isIsoCommitted, runningCost, type Supplier, serviceBid } from './supplier.js';

// The formulas of the bid production cost guarantees, before their conditions.

/** Bid cost less revenue, and the seconds for which the unit ran on each uplift's account. */
export class Shortfall {
  usd = 0;
  readonly seconds = new Map<string, number>();

  add(usd: number, { start, end }: Span, uplift?: string): void {
    this.usd += usd;
    if (uplift) this.seconds.set(uplift, (this.seconds.get(uplift) ?? 0) + end - start);
  }
}

/** The running and the output that a real-time guarantee counts, by interval. */
export interface Running {
  on: boolean[];
  mw: number[];
}

function upliftFor({ day, generator }: Supplier, span: Span, reason?: CommitmentReason): string {
  const isLocal = reason === 'local-reliability' || reason === 'reliability-unit';
  if (isLocal || day.isDesignated('local-reliability', generator.id, span)) return 'local-guarantee-cost';
  return reason === 'forecast-load' ? 'forecast-load-guarantee-cost' : 'guarantee-cost';
}

function countsAhead(unit: Supplier, bids: Bids, h: number): boolean {
  return isIsoCommitted(bids.ahead[h]) && unit.ahead[h].committed !== 'self';
}

/** `mwh` is by hour, and undefined for an hour that is left out. */
export function dayAheadShortfall(unit: Supplier, bids: Bids, mwh: (number | undefined)[]): Shortfall {
  const shortfall = new Shortfall();
  for (const [h, hour] of unit.day.hours.entries()) {
    const [schedule, offer, madeMwh] = [unit.ahead[h], bids.ahead[h], mwh[h]];
    if (madeMwh === undefined || !countsAhead(unit, bids, h)) continue;
    const cost = bids.startsAhead[h] + runningCost(offer, !!schedule.committed, madeMwh);
    const services = total(
      unit.services,
      (service) => schedule[`${service}Mw`] * (unit.servicePrice(hour, service) - serviceBid(offer, service)),
    );
    const uplift = schedule.committed && upliftFor(unit, hour, schedule.committed);
    shortfall.add(cost - madeMwh * unit.price(hour).lbmp - services, hour, uplift);
  }
  return shortfall;
}

/** An interval's loss on what it gave beyond its schedule, and on what it bought back. */
function lossesIn(
  unit: Supplier,
  bids: Bids,
  running: Running,
  step: Step,
): { beyond: number; back: number; ran: boolean } {
  const { i, h, length } = step;
  const [offer, schedule, on, mw] = [bids.live[i], unit.ahead[h], running.on[i], running.mw[i]];
  const losses = { beyond: 0, back: 0, ran: false };
  if (!isIsoCommitted(offer)) return losses;
  const [wasOn, scheduledMw] = [!!schedule.committed, Math.max(schedule.outputMw, 0)];
  if (mw !== scheduledMw || on !== wasOn) {
    const cost = runningCost(offer, on || mw > 0, mw) - runningCost(offer, wasOn, scheduledMw);
    const loss = (cost - (unit.sellsEnergy ? (mw - scheduledMw) * unit.price(step).lbmp : 0)) * length;
    if (on && mw >= scheduledMw) Object.assign(losses, { beyond: loss, ran: cost !== 0 || mw !== scheduledMw });
    else if (wasOn && unit.sellsEnergy) losses.back = loss;
  }
  for (const service of unit.services) {
    const moreMw = unit.live[i][`${service}Mw`] - schedule[`${service}Mw`];
    losses[moreMw < 0 ? 'back' : 'beyond'] +=
      moreMw * (serviceBid(offer, service) - unit.servicePrice(step, service)) * length;
  }
  return losses;
}

/** Real time less day-ahead. Each Supplemental Event Interval is floored on its own, and starts are ordinary. */
export function realTimeShortfalls(
  unit: Supplier,
  bids: Bids,
  running: Running,
): Record<'ordinary' | 'pickUp', Shortfall> {
  const { day } = unit;
  const [ordinary, pickUp] = [new Shortfall(), new Shortfall()];
  let prepaid = total(bids.startsAhead, (usd) => usd);
  for (const [h, steps] of day.stepsIn.entries()) {
    const losses = steps.map((step) => lossesIn(unit, bids, running, step));
    // An hour's net loss on what was bought back is margin assurance's, or the supplier's own.
    const isGain = total(losses, ({ back }) => back) < 0;
    for (const [k, step] of steps.entries()) {
      const { beyond, back, ran } = losses[k];
      const uplift = upliftFor(unit, step, unit.ahead[h].committedWithoutSchedule);
      const usd = beyond + (isGain ? back : 0);
      if (!step.pickUp || !covers(step.pickUp.zones, unit.zone)) ordinary.add(usd, step, ran ? uplift : undefined);
      else if (usd > 0) pickUp.add(usd, step, ran ? uplift : undefined);
      const start = bids.startsLive[step.i];
      if (start > prepaid && isIsoCommitted(bids.live[step.i])) ordinary.add(start - prepaid, step, uplift);
      prepaid = Math.max(0, prepaid - start);
    }
  }
  if (
    prepaid > 0 &&
    countsAhead(
      unit,
      bids,
      bids.startsAhead.findLastIndex((usd) => usd > 0),
    )
  )
    ordinary.usd -= prepaid;
  return { ordinary, pickUp };
}
