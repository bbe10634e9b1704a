import { HOUR } from '../calendar/time.js';
import { costPerHour, startUpCostAfter } from '../model/problem.js';
import { clamp } from '../numbers.js';
import type { ThermalUnit } from './commitment-case.js';
import { afterMove, type Concave, covers, peakOf, plus } from './concave.js';

// What one unit would do at given prices, exactly, by dynamic programming over its runs and its output.

/** By hour. */
export interface HourlyPrices {
  energy: number[];
  reserve: number[];
  /** Paid for being on. */
  running?: number[];
}

/** By hour. All that the unit could still reach is its reserve. */
export interface Schedule {
  on: boolean[];
  outputMw: number[];
  reserveMw: number[];
  cost: number;
}

/** A way to be running at the end of an hour. */
interface Run {
  /** The most that it can have earned, by that hour's output. */
  profit: Concave;
  hour: number;
  /** It may be off from this hour. */
  freeAt: number;
  /** The hour before, and its best output were there no ramp limit. */
  before?: Run;
  bestBeforeMw?: number;
  /** Where the run began, for the hour before its first. Absent for the run that the unit began in. */
  after?: Rest;
}

/** A way to be off since an hour. */
interface Rest {
  profit: number;
  since: number;
  after?: Run;
}

const SLACK_MW = 1e-6;

function peakProfit({ profit }: Run): number {
  return profit.ys[peakOf(profit)];
}

export function profitOf(
  { on, outputMw, reserveMw, cost }: Schedule,
  { energy, reserve, running }: HourlyPrices,
): number {
  let profit = -cost;
  for (let t = 0; t < energy.length; t++) profit += energy[t] * outputMw[t] + reserve[t] * reserveMw[t];
  if (running) for (let t = 0; t < energy.length; t++) if (on[t]) profit += running[t];
  return profit;
}

/** Whether it can start and stop, and begins within its limits. Otherwise the model lets a limit give way, and this does not. */
export function isRegular({ curve: { baseMw }, maxMw, startMw, stopMw, initial }: ThermalUnit): boolean {
  const beginsInRange = !initial.on || Math.abs(initial.outputMw - clamp(initial.outputMw, baseMw, maxMw)) <= SLACK_MW;
  return beginsInRange && Math.min(startMw, stopMw) >= baseMw - SLACK_MW;
}

export class SelfScheduler {
  private readonly minMw: number;
  private readonly costs: Concave;

  constructor(readonly unit: ThermalUnit) {
    const { curve, maxMw } = unit;
    this.minMw = curve.baseMw;
    const xs = [...new Set([curve.baseMw, ...curve.steps.map(({ upToMw }) => Math.min(upToMw, maxMw))])];
    this.costs = { xs, ys: xs.map((mw) => costPerHour(curve, mw)) };
  }

  /**
   * The most profitable schedule. Undefined when the unit's own limits allow none. Whatever must earn less than `known`
   * is left out, so if nothing earns more than that, the answer may be a worse schedule or none.
   */
  best(prices: HourlyPrices, known = -Infinity): Schedule | undefined {
    const { initial, minRunHours, mustRun, startMw, stopMw, maxMw } = this.unit;
    const hours = prices.energy.length;
    const opening = { profit: { xs: [initial.outputMw], ys: [0] }, hour: -1, freeAt: minRunHours - initial.hours };
    let runs: Run[] = initial.on ? [opening] : [];
    let rests: Rest[] = initial.on ? [] : [{ profit: 0, since: -initial.hours }];
    if (initial.on && opening.freeAt <= 0 && initial.outputMw <= stopMw + SLACK_MW) rests.push({ profit: 0, since: 0 });
    const hope = this.hopes(prices);
    for (let t = 0; t < hours; t++) {
      const start = this.bestStart(rests, t, known - hope.on[t]);
      if (mustRun) rests = [];
      if (!start && runs.length === 0) continue;
      const earnings = this.earnings(prices, t);
      const next: Run[] = [];
      let stop: Run | undefined;
      for (const run of start ? [...runs, start] : runs) {
        if (peakProfit(run) + hope.on[t] < known) continue;
        const capMw = run === start ? Math.min(startMw, maxMw) : maxMw;
        const going = this.extend(run, earnings, prices.reserve[t], capMw);
        if (going) keepUndominated(next, going);
        if (!going || mustRun || t + 1 === hours || run.freeAt > t + 1) continue;
        if (peakProfit(going) + hope.off[t + 1] < known) continue;
        const last = stopMw >= capMw ? going : this.extend(run, earnings, prices.reserve[t], stopMw);
        if (last && (!stop || peakProfit(last) > peakProfit(stop))) stop = last;
      }
      runs = next;
      if (stop) rests.push({ profit: peakProfit(stop), since: t + 1, after: stop });
    }
    const ends = [...rests, ...runs.map((run): Rest => ({ profit: peakProfit(run), since: hours, after: run }))];
    return ends.length > 0
      ? this.scheduleTo(
          ends.reduce((a, b) => (b.profit > a.profit ? b : a)),
          hours,
        )
      : undefined;
  }

  private startUpCost(offlineHours: number): number {
    return startUpCostAfter(this.unit.startUp, offlineHours * HOUR);
  }

  /** The most that it could earn from each hour on, if on or off in that hour, with no ramp limits or minimum times. */
  private hopes({ energy, reserve, running }: HourlyPrices): { on: Float64Array; off: Float64Array } {
    const { xs, ys } = this.costs;
    const leastStartCost = this.startUpCost(0);
    const [on, off] = [new Float64Array(energy.length + 1), new Float64Array(energy.length + 1)];
    for (let t = energy.length - 1; t >= 0; t--) {
      let most = -Infinity;
      for (let k = 0; k < xs.length; k++) most = Math.max(most, (energy[t] - reserve[t]) * xs[k] - ys[k]);
      on[t] = most + reserve[t] * this.unit.maxMw + (running?.[t] ?? 0) + Math.max(on[t + 1], off[t + 1]);
      off[t] = Math.max(off[t + 1], on[t + 1] - leastStartCost);
    }
    return { on, off };
  }

  /** From the rest that leaves the most profit, if that is over `least`. */
  private bestStart(rests: Rest[], t: number, least: number): Run | undefined {
    const { minDownHours, minRunHours, mustRun, initial } = this.unit;
    let after: Rest | undefined;
    let most = least;
    for (const rest of rests) {
      // A stop lasts at least its own hour.
      const leastHours = Math.max(minDownHours, rest.after || initial.on ? 1 : 0);
      if (rest.profit <= most || (t - rest.since < leastHours && !mustRun)) continue;
      const profit = rest.profit - this.startUpCost(t - rest.since);
      if (profit > most) [after, most] = [rest, profit];
    }
    return after && { profit: { xs: [this.minMw], ys: [most] }, hour: t - 1, freeAt: t + minRunHours, after };
  }

  /** An hour's profit by output, less the reserve that the output displaces. */
  private earnings({ energy, reserve, running }: HourlyPrices, t: number): Concave {
    const { xs, ys } = this.costs;
    return { xs, ys: xs.map((mw, k) => (energy[t] - reserve[t]) * mw - ys[k] + (running?.[t] ?? 0)) };
  }

  /** One hour more, with output and reserve together under `capMw` and within the ramp. */
  private extend(run: Run, earnings: Concave, reservePrice: number, capMw: number): Run | undefined {
    const { rampUpMwPerHour: upMw, rampDownMwPerHour: downMw } = this.unit;
    const cornerMw = capMw - upMw;
    const [leftMw, rightMw] = [Math.min(run.profit.xs[0], cornerMw) - 1, Math.max(this.unit.maxMw, capMw) + 1];
    const reach = {
      xs: [leftMw, cornerMw, rightMw],
      ys: [reservePrice * (leftMw + upMw), reservePrice * capMw, reservePrice * capMw],
    };
    const before = reservePrice === 0 ? run.profit : plus(run.profit, reach);
    let profit = before && plus(afterMove(before, downMw, upMw), earnings);
    if (profit && capMw < this.unit.maxMw) profit = plus(profit, { xs: [this.minMw - 1, capMw], ys: [0, 0] });
    if (!before || !profit) return undefined;
    return { profit, hour: run.hour + 1, freeAt: run.freeAt, before: run, bestBeforeMw: before.xs[peakOf(before)] };
  }

  private scheduleTo(end: Rest, hours: number): Schedule {
    const { rampUpMwPerHour: upMw, rampDownMwPerHour: downMw, startMw, stopMw, maxMw, curve } = this.unit;
    const every = <T>(value: T): T[] => new Array(hours).fill(value);
    const schedule = { on: every(false), outputMw: every(0), reserveMw: every(0), cost: 0 };
    for (let run = end.after; run; run = run.after?.after) {
      let mw = run.profit.xs[peakOf(run.profit)];
      let capMw = run.hour + 1 < hours ? Math.min(stopMw, maxMw) : maxMw;
      for (; run.before; run = run.before, capMw = maxMw) {
        const beforeMw = clamp(run.bestBeforeMw ?? mw, mw - upMw, mw + downMw);
        schedule.on[run.hour] = true;
        schedule.outputMw[run.hour] = mw;
        schedule.reserveMw[run.hour] = Math.max(0, Math.min(capMw, run.before.after ? startMw : beforeMw + upMw) - mw);
        schedule.cost += costPerHour(curve, mw);
        mw = beforeMw;
      }
      if (run.after) schedule.cost += this.startUpCost(run.hour + 1 - run.after.since);
    }
    return schedule;
  }
}

function isNoWorse(a: Run, b: Run): boolean {
  return a.freeAt <= Math.max(b.freeAt, b.hour + 2) && covers(a.profit, b.profit);
}

function keepUndominated(runs: Run[], run: Run): void {
  if (runs.some((other) => isNoWorse(other, run))) return;
  for (let k = runs.length - 1; k >= 0; k--) if (isNoWorse(run, runs[k])) runs.splice(k, 1);
  runs.push(run);
}
