import { HOUR } from '../calendar/time.js';
import { costPerHour, startUpCostAfter } from '../optimization/problem.js';
import type { ThermalUnit } from './commitment-case.js';

// What one unit would do at given prices. Ramps between running hours are ignored, so no real schedule earns more.

/** By hour. */
export interface HourlyPrices {
  energy: number[];
  reserve: number[];
}

export interface Path {
  on: boolean[];
  profit: number;
}

/** With what is left under `capMw` sold as reserve. */
export function bestOutputMw({ curve }: ThermalUnit, prices: HourlyPrices, t: number, capMw: number): number {
  let mw = curve.baseMw;
  for (const step of curve.steps) if (step.price < prices.energy[t] - prices.reserve[t]) mw = step.upToMw;
  return Math.min(mw, capMw);
}

/** No path is higher than one that climbs from the first hour on. */
export function reachableMw({ initial, startMw, rampUpMwPerHour, maxMw }: ThermalUnit, t: number): number {
  const firstMw = Math.max(startMw, initial.on ? initial.outputMw + rampUpMwPerHour : 0);
  return Math.min(maxMw, t > 0 ? firstMw + t * rampUpMwPerHour : firstMw);
}

function hourlyProfits(unit: ThermalUnit, prices: HourlyPrices, limitMw: number): number[] {
  return prices.energy.map((price, t) => {
    const capMw = Math.max(Math.min(limitMw, reachableMw(unit, t)), unit.curve.baseMw);
    const mw = bestOutputMw(unit, prices, t, capMw);
    return price * mw + prices.reserve[t] * (capMw - mw) - costPerHour(unit.curve, mw);
  });
}

/** The first hour in which a unit that begins on can be off. */
function earliestStop({ initial, minRunHours, stopMw, rampDownMwPerHour }: ThermalUnit): number {
  const excessMw = initial.outputMw - stopMw;
  return Math.max(minRunHours - initial.hours, excessMw > 1e-6 ? (excessMw - 1e-6) / rampDownMwPerHour : 0);
}

/** Finds a unit's most profitable hours on, by dynamic programming over its runs. */
export class SelfScheduler {
  private readonly full: number[];
  private readonly lostStarting: number[];
  private readonly lostStopping: number[];
  /** By whole hours since a stop. */
  private readonly startUpCosts: number[];

  constructor(
    private readonly unit: ThermalUnit,
    prices: HourlyPrices,
  ) {
    this.full = hourlyProfits(unit, prices, Infinity);
    this.lostStarting = hourlyProfits(unit, prices, unit.startMw).map((profit, t) => this.full[t] - profit);
    this.lostStopping = hourlyProfits(unit, prices, unit.stopMw).map((profit, t) => this.full[t] - profit);
    this.startUpCosts = this.full.map((_, hours) => this.startUpCost(hours));
  }

  /** The best path, or the best with one hour's status forced. Its profit is −Infinity when there is none. */
  best(forced?: { t: number; on: boolean }): Path {
    const { unit, full, lostStarting, lostStopping, startUpCosts } = this;
    const { initial } = unit;
    const hours = full.length;
    const mustBeOn = forced?.on ? forced.t : -1;
    const mustBeOff = forced && !forced.on ? forced.t : -1;
    // The best profit before a start, or a stop, in each hour, and the hour of the switch before it: −1 for none.
    const [starts, stops] = [0, 1].map(() => new Float64Array(hours + 1).fill(-Infinity));
    const [beforeStart, beforeStop] = [0, 1].map(() => new Int32Array(hours + 1).fill(-1));
    for (let t = 0; t <= hours; t++) {
      const ends = t === hours;
      const stopping = ends || t === 0 ? 0 : lostStopping[t - 1];
      let earned = 0;
      for (let from = t - 1; from > mustBeOff || (t <= mustBeOff && from >= 0); from--) {
        earned += full[from];
        const lost = from === t - 1 ? Math.max(lostStarting[from], stopping) : lostStarting[from] + stopping;
        if ((ends || t - from >= unit.minRunHours) && starts[from] + earned - lost > stops[t]) {
          stops[t] = starts[from] + earned - lost;
          beforeStop[t] = from;
        }
      }
      if (
        initial.on &&
        (mustBeOff < 0 || t <= mustBeOff) &&
        (ends || t >= earliestStop(unit)) &&
        earned - stopping > stops[t]
      ) {
        stops[t] = earned - stopping;
        beforeStop[t] = -1;
      }
      if (!initial.on && (mustBeOn < 0 || t <= mustBeOn)) starts[t] = ends ? 0 : -this.startUpCost(initial.hours + t);
      for (let from = t - 1; from > mustBeOn || (t <= mustBeOn && from >= 0); from--) {
        const profit = stops[from] - (ends ? 0 : startUpCosts[t - from]);
        if (profit > starts[t]) {
          starts[t] = profit;
          beforeStart[t] = from;
        }
      }
    }
    const on = full.map(() => false);
    for (let t = hours, running = stops[t] > starts[t]; t > 0; running = !running) {
      const from = (running ? beforeStop : beforeStart)[t];
      on.fill(running, Math.max(from, 0), t);
      t = from;
    }
    return { on, profit: Math.max(stops[hours], starts[hours]) };
  }

  /** The most that any other path earns. */
  bestOther(on: boolean[]): number {
    return Math.max(...on.map((status, t) => this.best({ t, on: !status }).profit));
  }

  private startUpCost(offlineHours: number): number {
    return offlineHours < this.unit.minDownHours ? Infinity : startUpCostAfter(this.unit.startUp, offlineHours * HOUR);
  }
}
