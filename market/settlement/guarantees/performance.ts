import { FIVE_MINUTES } from '../../calendar/time.js';
import { economicRange } from '../../units/cost.js';
import { TOLERANCE_SHARE } from '../energy/supply.js';
import { integrated, type Period, type Positions } from '../inputs/positions.js';
import type { Bidder, Output } from './terms.js';

// What a unit did, set beside what it was asked to do. Side payments follow instructions only (4.5.3.1).

export const DRAGGED = 'its base points were held away from their economic level by those that it had missed (4.5.3.1)';
export const DISOBEYED = 'it would have been paid no more had it followed its base points (4.5.3.1)';

/** The stretches of a list in which a test holds, each as its positions. */
function stretches<T>(items: readonly T[], holds: (item: T) => boolean): number[][] {
  const found: number[][] = [];
  for (let k = 0; k < items.length; k++) {
    if (!holds(items[k])) continue;
    const last = found[found.length - 1];
    if (last?.[last.length - 1] === k - 1) last.push(k);
    else found.push([k]);
  }
  return found;
}

/** Settled output, up to the day-ahead schedule or what the ISO asked for. More is paid the LBMP at most. */
export function askedOutput({ intervals }: Positions, unit: Bidder, settledMw: number[]): Output {
  const on = unit.realTime.map((outcome) => outcome.on);
  const mw = intervals.map(({ hour }, i) => {
    const { basePointMw, signalMw } = unit.realTime[i];
    const scheduledMw = Math.max(unit.dayAhead[hour].outputMw, 0);
    return Math.min(Math.max(settledMw[i], 0), on[i] ? Math.max(scheduledMw, basePointMw, signalMw) : scheduledMw);
  });
  return { on, mw };
}

/** Without the MW above both the economic level and the base point that following would have led to. */
export function undragged({ intervals }: Positions, unit: Bidder, output: Output): Output | undefined {
  if (unit.realTime.every(({ obedientMw }) => obedientMw === undefined)) return undefined;
  const mw = output.mw.map((madeMw, i) => {
    const { obedientMw = Infinity } = unit.realTime[i];
    const [, economicMw] = economicRange(unit.offers.realTime[i], unit.place.realTime[i].lbmp);
    return Math.min(madeMw, Math.max(obedientMw, economicMw, unit.dayAhead[intervals[i].hour].outputMw));
  });
  return { on: output.on, mw };
}

function isRegular(interval: Period | undefined): boolean {
  return !interval || (!interval.cam && interval.end - interval.start === FIVE_MINUTES);
}

/** The base point that a unit should have been at, where it was further off than the tolerance. */
function missedMw({ intervals }: Positions, unit: Bidder, i: number): number | undefined {
  const { actualMw, basePointMw, signalMw, obedientMw, regulationMw } = unit.realTime[i];
  const toleranceMw = TOLERANCE_SHARE * unit.normalUpperMw + regulationMw;
  const wantedMw = obedientMw ?? basePointMw;
  const isShort = actualMw < (obedientMw ?? Math.min(basePointMw, signalMw)) - toleranceMw;
  if (!isShort && actualMw <= (obedientMw ?? Math.max(basePointMw, signalMw)) + toleranceMw) return undefined;
  // Around an RTD-CAM call there may be no time to reach a base point.
  if (obedientMw === undefined && !(isRegular(intervals[i]) && isRegular(intervals[i - 1]))) return undefined;
  // The ISO learns of a trip or derate up to two intervals late.
  const tripped = isShort && unit.realTime.slice(i, i + 3).some(({ upperLimitMw }) => upperLimitMw < wantedMw);
  return tripped ? undefined : wantedMw;
}

/** `mw` with the unit at its base point wherever it missed it. Undefined when it missed none. */
export function asIfObedient(positions: Positions, unit: Bidder, mw: number[]): number[] | undefined {
  let obedient: number[] | undefined;
  for (let i = 0; i < mw.length; i++) {
    const wantedMw = missedMw(positions, unit, i);
    if (wantedMw === undefined) continue;
    obedient ??= [...mw];
    obedient[i] = Math.max(wantedMw, 0);
  }
  return obedient;
}

/**
 * A Start-Up Bid is for reaching minimum generation (1.19). Gives the unit without the starts in which it did not,
 * and its output without the runs in which it made nothing. Undefined when there are neither.
 */
export function withoutFailedStarts(unit: Bidder, output: Output): { unit: Bidder; output: Output } | undefined {
  const [costs, on] = [[...unit.startUpCosts.realTime], [...output.on]];
  let failed = false;
  for (const run of stretches(output.on, Boolean)) {
    let [askedMw, madeMw] = [0, 0];
    for (const i of run) {
      askedMw = Math.max(askedMw, unit.realTime[i].basePointMw);
      madeMw = Math.max(madeMw, unit.realTime[i].actualMw);
    }
    const neededMw = Math.min(askedMw, unit.offers.realTime[run[0]].minGenMw) - TOLERANCE_SHARE * unit.normalUpperMw;
    if (askedMw === 0 || (madeMw > 0 && madeMw >= neededMw)) continue;
    failed = true;
    costs[run[0]] = 0;
    if (madeMw === 0) for (const i of run) on[i] = false;
  }
  if (!failed) return undefined;
  return { unit: { ...unit, startUpCosts: { ...unit.startUpCosts, realTime: costs } }, output: { mw: output.mw, on } };
}

/** The hours of each day-ahead commitment in which the unit made nothing, though told to run or out throughout. */
export function unservedCommitments({ intervals }: Positions, unit: Bidder): number[][] {
  return stretches(unit.dayAhead, ({ committed }) => committed !== undefined).filter((hours) => {
    const [first, last] = [hours[0], hours[hours.length - 1]];
    const outcomes = unit.realTime.filter((_, i) => intervals[i].hour >= first && intervals[i].hour <= last);
    if (outcomes.length === 0 || outcomes.some(({ actualMw }) => actualMw > 0)) return false;
    return outcomes.some(({ basePointMw }) => basePointMw > 0) || outcomes.every((one) => one.upperLimitMw === 0);
  });
}

/** By hour, the lower of a demand-side resource's scheduled and actual reduction. */
export function deliveredMw(positions: Positions, unit: Bidder): number[] {
  const actualMwh = integrated(positions, (i) => unit.realTime[i].actualMw);
  return unit.dayAhead.map(({ outputMw }, h) => Math.min(outputMw, Math.max(actualMwh[h], 0)));
}
