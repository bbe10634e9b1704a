import { total } from '../arithmetic.js';
import { CENT } from '../tolerances.js';
import { type Bill, toCents } from './bill.js';
import { billFuelClaims, reliabilityClaimUsd } from './claims.js';
import { afterConduct } from './conduct.js';
import { dayAheadShortfall, type Running, realTimeShortfalls, type Shortfall } from './shortfalls.js';
import type { Bids, Supplier } from './supplier.js';

// The conditions are those of "Conditions of payment" in docs/settlement.md.

function least(shortfalls: Shortfall[]): Shortfall {
  return shortfalls.reduce((low, next) => (toCents(next.usd) < toCents(low.usd) ? next : low));
}

/** The positions of each unbroken run of true values. */
function runsOf(flags: boolean[]): number[][] {
  const runs: number[][] = [];
  for (const [k, flag] of flags.entries()) {
    if (flag && !flags[k - 1]) runs.push([]);
    if (flag) runs[runs.length - 1].push(k);
  }
  return runs;
}

/** The hours of day-ahead commitments in which it made nothing, though it had a base point or was out throughout. */
function unservedHours({ day, ahead, live }: Supplier): number[] {
  return runsOf(ahead.map(({ committed }) => !!committed)).flatMap((hours) => {
    const outcomes = hours.flatMap((h) => day.stepsIn[h].map(({ i }) => live[i]));
    const wasDue = outcomes.some((one) => one.basePointMw > 0) || outcomes.every((one) => one.upperLimitMw === 0);
    return wasDue && outcomes.every(({ actualMw }) => actualMw <= 0) ? hours : [];
  });
}

/** The day-ahead guarantee. `made` is before the commitments that were not served are left out. */
function dayAheadSteps(unit: Supplier, bids: Bids, unserved: number[]): Outcome & { made: Shortfall } {
  const scheduled = unit.ahead.map(({ outputMw }) => Math.max(outputMw, 0));
  const asScheduled = dayAheadShortfall(unit, bids, scheduled);
  const reducedMwh = (h: number): number =>
    Math.max(
      unit.day.overHour(h, ({ i }) => unit.live[i].actualMw),
      0,
    );
  const reduced = unit.sellsEnergy ? scheduled : scheduled.map((mw, h) => Math.min(mw, reducedMwh(h)));
  const made = least([asScheduled, dayAheadShortfall(unit, bids, reduced)]);
  const served = (made === asScheduled ? scheduled : reduced).map((mw, h) => (unserved.includes(h) ? undefined : mw));
  return { ifObedient: asScheduled, made, paid: least([made, dayAheadShortfall(unit, bids, served)]) };
}

/** The readings of real time, of which the least is paid. If the unit missed a base point, the last has it obey. */
function realTimeReadings(
  unit: Supplier,
  bids: Bids,
  settledMw: number[],
): { readings: [Bids, Running][]; missed: boolean } {
  const { day, live, ahead } = unit;
  const on = live.map((one) => one.on);
  const asked = day.steps.map(({ i, h }) => {
    const instructedMw = on[i] ? Math.max(live[i].basePointMw, live[i].signalMw) : 0;
    return Math.max(0, Math.min(settledMw[i], Math.max(ahead[h].outputMw, instructedMw)));
  });
  const undragged = day.steps.map((step) => {
    const [{ obedientMw }, offer] = [live[step.i], bids.live[step.i]];
    if (obedientMw === undefined) return asked[step.i];
    const economicMw = offer.steps.findLast(({ price }) => price <= unit.price(step).lbmp + CENT / 2)?.upToMw;
    return Math.min(asked[step.i], Math.max(ahead[step.h].outputMw, obedientMw, economicMw ?? offer.minGenMw));
  });
  const [startsLive, ran] = [[...bids.startsLive], [...on]];
  for (const run of runsOf(on)) {
    const [topMw, madeMw] = (['basePointMw', 'actualMw'] as const).map((field) =>
      Math.max(0, ...run.map((i) => live[i][field])),
    );
    const cameUp = madeMw > 0 && madeMw >= Math.min(topMw, bids.live[run[0]].minGenMw) - unit.toleranceMw;
    if (topMw === 0 || cameUp) continue;
    startsLive[run[0]] = 0;
    for (const i of run) ran[i] = madeMw > 0;
  }
  const obeyed = day.steps.map((step) => unit.missedMw(step) ?? undragged[step.i]);
  const differs = (a: unknown[], b: unknown[]): boolean => a.some((value, k) => value !== b[k]);
  const readings: [Bids, Running][] = [[bids, { on, mw: asked }]];
  if (differs(undragged, asked)) readings.push([bids, { on, mw: undragged }]);
  if (differs(ran, on) || differs(startsLive, bids.startsLive))
    readings.push([
      { ...bids, startsLive },
      { on: ran, mw: undragged },
    ]);
  const missed = day.steps.some((step) => unit.missedMw(step) !== undefined);
  if (missed) readings.push([bids, { on, mw: obeyed }]);
  return { readings, missed };
}

/** A guarantee after its conditions, and as it would be had the unit obeyed. */
type Outcome = Record<'paid' | 'ifObedient', Shortfall>;

function mitigated(unit: Supplier, bids: Bids, asBid: Outcome, workOut: (bids: Bids) => Outcome): Shortfall {
  const conduct = toCents(asBid.paid.usd) > 0 ? afterConduct(unit, bids) : undefined;
  if (!conduct) return asBid.paid;
  const atReference = workOut(conduct.bids);
  const hasImpact = (['paid', 'ifObedient'] as const).some(
    (way) => toCents(asBid[way].usd) > toCents((1 + conduct.impactShare) * Math.max(atReference[way].usd, 0)),
  );
  return hasImpact ? least([asBid.paid, atReference.paid]) : asBid.paid;
}

/** Uplifts bear a payment by the time that the unit ran for each. */
function pay(bill: Bill, unit: Supplier, head: string, usd: number, { seconds }: Shortfall): void {
  if (toCents(usd) <= 0) return;
  const { id, customer } = unit.generator;
  const sole = unit.sellsEnergy ? 'guarantee-cost' : 'demand-reduction-cost';
  const weights = unit.sellsEnergy && seconds.size > 0 ? seconds : new Map([[sole, 1]]);
  const whole = total(weights.values(), (weight) => weight);
  for (const [uplift, weight] of weights) {
    const area = { 'local-guarantee-cost': unit.subzone, 'demand-reduction-cost': unit.zone }[uplift];
    bill.line(customer, head, id, [uplift, area]).add(0, (usd * weight) / whole, weights.size > 1 ? 2 * CENT : 0);
  }
}

/** The three bid production cost guarantees, and claims under 4.1.8 and 4.1.9. */
export function billGuarantees(bill: Bill, unit: Supplier, settledMw: number[]): void {
  const unserved = unservedHours(unit);
  const ahead = dayAheadSteps(unit, unit.bids, unserved);
  const dayAhead = mitigated(unit, unit.bids, ahead, (bids) => dayAheadSteps(unit, bids, unserved));
  const refused = ahead.paid !== ahead.made && toCents(ahead.made.usd) > 0 ? unserved : [];
  const bids = { ...unit.bids, startsAhead: unit.bids.startsAhead.map((usd, h) => (refused.includes(h) ? 0 : usd)) };
  const workOut = (some: Bids): Record<'ordinary' | 'pickUp', Outcome> => {
    const { readings, missed } = realTimeReadings(unit, some, settledMw);
    const all = readings.map((reading) => realTimeShortfalls(unit, ...reading));
    const outcome = (part: 'ordinary' | 'pickUp'): Outcome => {
      const paid = least(all.map((one) => one[part]));
      return { paid, ifObedient: missed ? all[all.length - 1][part] : paid };
    };
    return { ordinary: outcome('ordinary'), pickUp: outcome('pickUp') };
  };
  const asBid = workOut(bids);
  const realTime = mitigated(unit, bids, asBid.ordinary, (some) => workOut(some).ordinary);
  const pickUp = mitigated(unit, bids, asBid.pickUp, (some) => workOut(some).pickUp);
  if (!unit.isIntermittent && !unit.isLimitedStorage) {
    pay(bill, unit, 'day-ahead-guarantee', dayAhead.usd, dayAhead);
    pay(bill, unit, 'real-time-guarantee', realTime.usd, realTime);
    pay(bill, unit, 'pick-up-guarantee', pickUp.usd, pickUp);
  }
  pay(bill, unit, 'reliability-claim', reliabilityClaimUsd(unit) - Math.max(-realTime.usd, 0), realTime);
  billFuelClaims(bill, unit);
}
