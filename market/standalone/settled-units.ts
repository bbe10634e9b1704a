import { HOUR } from '../calendar/time.js';
import { sum, sumOf } from '../numbers.js';
import { costPerHour, startUpCostAfter } from '../optimization/problem.js';
import type { CommitmentCase, ThermalUnit } from './commitment-case.js';
import { bestOutputMw, type HourlyPrices, reachableMw, SelfScheduler } from './self-scheduling.js';

// Most units of a large case run the same hours at any likely price. Giving them those hours leaves a far smaller
// program, and that program's own prices then bound what any other hours could save.

/** By thermal unit: its hours on, or undefined where the solve is to choose. */
export type Settled = (boolean[] | undefined)[];

const PRICE_ROUNDS = 50;
/** A unit is settled when prices this much higher or lower, as a share of their mean, do not change its hours. */
const PRICE_MARGIN = 0.08;
/** The work of proving a unit settled grows with the cube of the hours. */
const MOST_HOURS = 96;

function hoursOn(unit: ThermalUnit, prices: HourlyPrices): boolean[] {
  return unit.mustRun ? prices.energy.map(() => true) : new SelfScheduler(unit, prices).best().on;
}

/** What load and reserve would lack in each hour if every unit followed these prices. */
function shortfalls(kase: CommitmentCase, prices: HourlyPrices): HourlyPrices {
  const energy = kase.loadMw.map(
    (mw, t) => mw - sumOf(kase.renewable, (unit) => (prices.energy[t] > 0 ? unit.maxMw : unit.minMw)[t]),
  );
  const reserve = kase.reserveMw.slice();
  for (const unit of kase.thermal) {
    const on = hoursOn(unit, prices);
    for (let t = 0; t < on.length; t++) {
      if (!on[t]) continue;
      const [starts, stops] = [!(on[t - 1] ?? unit.initial.on), on[t + 1] === false];
      const capMw = Math.min(reachableMw(unit, t), starts ? unit.startMw : Infinity, stops ? unit.stopMw : Infinity);
      const mw = bestOutputMw(unit, prices, t, capMw);
      energy[t] -= mw;
      reserve[t] -= Math.min(capMw - mw, unit.rampUpMwPerHour);
    }
  }
  return { energy, reserve };
}

/** Moves each price toward balance, by a step that grows while the direction holds and halves when it turns. */
export function likelyPrices(kase: CommitmentCase): HourlyPrices {
  const capacityMw = sumOf(kase.thermal, ({ maxMw }) => maxMw);
  const meanCost = Math.abs(sumOf(kase.thermal, ({ curve, maxMw }) => costPerHour(curve, maxMw))) / (capacityMw || 1);
  const everyHour = (value: number): number[] => kase.loadMw.map(() => value);
  const prices = { energy: everyHour(meanCost / 2), reserve: everyHour(0) };
  const steps = { energy: everyHour(meanCost / 10), reserve: everyHour(meanCost / 100) };
  for (let round = 0; round < PRICE_ROUNDS; round++) {
    const lacking = shortfalls(kase, prices);
    for (const product of ['energy', 'reserve'] as const) {
      for (const [t, mw] of lacking[product].entries()) {
        if (product === 'reserve' && mw <= 0 && prices.reserve[t] === 0) continue;
        steps[product][t] *= mw * steps[product][t] > 0 ? 1.25 : -0.6;
        prices[product][t] = Math.max(prices[product][t] + steps[product][t], product === 'reserve' ? 0 : -Infinity);
      }
    }
  }
  return prices;
}

export function settledAt(kase: CommitmentCase, prices: HourlyPrices): Settled {
  const margin = (PRICE_MARGIN * sum(prices.energy.map(Math.abs))) / prices.energy.length;
  const moved = [-margin, margin].map((by) => ({ ...prices, energy: prices.energy.map((price) => price + by) }));
  return kase.thermal.map((unit) => {
    const switches = Math.min(unit.startMw, unit.stopMw) >= unit.curve.baseMw - 1e-6;
    if (unit.mustRun || !switches || prices.energy.length > MOST_HOURS) return undefined;
    const [low, high] = moved.map((at) => hoursOn(unit, at));
    return low.every((on, t) => on === high[t]) ? low : undefined;
  });
}

/** The most that other hours would earn a unit beyond its schedule. At a relaxation's duals, that bounds the saving. */
export function regretOf(
  unit: ThermalUnit,
  schedule: { on: boolean[]; outputMw: number[]; reserveMw: number[] },
  prices: HourlyPrices,
): number {
  let profit = 0;
  let offlineHours = unit.initial.on ? undefined : unit.initial.hours;
  for (const [t, on] of schedule.on.entries()) {
    const mw = schedule.outputMw[t];
    if (on) profit += prices.energy[t] * mw + prices.reserve[t] * schedule.reserveMw[t] - costPerHour(unit.curve, mw);
    if (on && offlineHours !== undefined) profit -= startUpCostAfter(unit.startUp, offlineHours * HOUR);
    offlineHours = on ? undefined : (offlineHours ?? 0) + 1;
  }
  const scheduler = new SelfScheduler(unit, prices);
  return scheduler.best().profit <= profit + 1e-9 ? 0 : Math.max(0, scheduler.bestOther(schedule.on) - profit);
}
