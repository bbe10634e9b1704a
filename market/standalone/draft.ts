import { sum } from '../numbers.js';
import type { Need } from './candidate-mix.js';
import type { ThermalUnit } from './commitment-case.js';
import { type Room, Rooms } from './hourly-room.js';
import { MeritOrder, priceRanks } from './merit-order.js';
import type { HourlyPrices } from './self-scheduling.js';
import { type Switches, startsCost } from './switches.js';

/** New statuses for one unit. */
export interface Change {
  i: number;
  switches: Switches;
}

/** A commitment being worked on, with an estimate of its cost. */
export class Draft {
  /** By unit. */
  readonly switches: Switches[];
  readonly hours: MeritOrder[];
  /** By hour: what is charged for each MW missed. */
  readonly missPrices: Float64Array;
  readonly missedMw: Float64Array;
  /** By unit, at the guiding prices and before its starts. */
  private readonly profits: number[] = [];
  private readonly ranks: Int32Array[];
  private readonly shapes: Rooms[];
  private readonly rooms: Room[][];
  private readonly startsCosts: number[];
  private readonly costs: Float64Array;
  /** Scratch for one trial: rooms and profits by change, and the hours touched with their costs. */
  private readonly tried: Room[][] = [];
  private readonly triedProfits: number[] = [];
  private readonly touched: Uint8Array;
  private readonly triedCosts: Float64Array;

  constructor(
    readonly thermal: ThermalUnit[],
    need: Need,
    guide: HourlyPrices,
    /** An hour that misses is charged for this much more, so that the last sliver is worth a start. */
    private readonly leastMissedMw: number,
  ) {
    const count = need.loadMw.length;
    const { prices, ranks } = priceRanks(thermal);
    this.ranks = ranks;
    this.hours = need.loadMw.map((_, t) => new MeritOrder(prices, need, t));
    for (const [t, hour] of this.hours.entries()) [hour.before, hour.after] = [this.hours[t - 1], this.hours[t + 1]];
    this.shapes = thermal.map((unit) => new Rooms(unit, guide));
    this.rooms = this.shapes.map(({ off }) => new Array(count).fill(off));
    this.switches = thermal.map(() => []);
    this.startsCosts = thermal.map(() => 0);
    [this.costs, this.missedMw, this.triedCosts, this.missPrices] = [0, 1, 2, 3].map(() => new Float64Array(count));
    this.touched = new Uint8Array(count + 2);
  }

  /** Without the charge for what is missed. */
  get cost(): number {
    return sum(this.costs) + sum(this.startsCosts);
  }

  get misses(): boolean {
    for (let t = 0; t < this.missedMw.length; t++) if (this.missedMw[t] > 0) return true;
    return false;
  }

  isOn(i: number, t: number): boolean {
    return this.rooms[i][t] !== this.shapes[i].off;
  }

  /** Begins again from these statuses, which must keep each unit's own limits. */
  load(all: Switches[]): void {
    for (const [i, switches] of all.entries()) {
      const rooms: Room[] = [];
      this.profits[i] = this.shapes[i].fill(switches, rooms);
      this.exchange(i, this.rooms[i], rooms);
      this.rooms[i] = rooms;
      this.switches[i] = switches;
      this.startsCosts[i] = this.thermal[i].mustRun ? 0 : startsCost(this.thermal[i], switches);
    }
    for (const [t, hour] of this.hours.entries()) {
      this.costs[t] = hour.dispatchCost();
      this.missedMw[t] = hour.missedMw;
    }
  }

  /**
   * Makes changes, each to a different unit, if they add less than `allowed` to the cost and charges. They are refused
   * unseen if the units would lose `mostForgone` more than that at the guiding prices.
   */
  attempt(changes: Change[], allowed: number, mostForgone: number): boolean {
    const { hours, touched, tried, rooms, thermal } = this;
    let added = 0;
    for (const { i, switches } of changes) added += startsCost(thermal[i], switches) - this.startsCosts[i];
    if (changes.length === 0 || added === Infinity) return false;
    touched.fill(0);
    let forgone = 0;
    for (let k = 0; k < changes.length; k++) {
      const { i, switches } = changes[k];
      tried[k] ??= rooms[i].slice();
      this.triedProfits[k] = this.shapes[i].fill(switches, tried[k]);
      forgone += this.profits[i] - this.triedProfits[k];
    }
    if (added + forgone > allowed + mostForgone) return false;
    for (let k = 0; k < changes.length; k++) this.exchange(changes[k].i, rooms[changes[k].i], tried[k]);
    for (let t = 0; t < hours.length; t++) {
      if (!touched[t + 1]) continue;
      this.triedCosts[t] = hours[t].dispatchCost();
      added +=
        this.triedCosts[t] - this.costs[t] + this.charge(hours[t].missedMw, t) - this.charge(this.missedMw[t], t);
    }
    if (added >= allowed) {
      for (let k = 0; k < changes.length; k++) this.exchange(changes[k].i, tried[k], rooms[changes[k].i]);
      return false;
    }
    for (let k = 0; k < changes.length; k++) {
      const { i, switches } = changes[k];
      [rooms[i], tried[k]] = [tried[k], rooms[i]];
      this.profits[i] = this.triedProfits[k];
      this.switches[i] = switches;
      this.startsCosts[i] = startsCost(thermal[i], switches);
    }
    for (let t = 0; t < hours.length; t++) {
      if (!touched[t + 1]) continue;
      this.costs[t] = this.triedCosts[t];
      this.missedMw[t] = hours[t].missedMw;
    }
    return true;
  }

  private charge(missedMw: number, t: number): number {
    return missedMw > 0 ? this.missPrices[t] * (missedMw + this.leastMissedMw) : 0;
  }

  private exchange(i: number, old: Room[], rooms: Room[]): void {
    const { hours, touched } = this;
    for (let t = 0; t < hours.length; t++) {
      if (old[t] === rooms[t]) continue;
      hours[t].replace(old[t], rooms[t], this.ranks[i]);
      touched[t] = touched[t + 1] = touched[t + 2] = 1;
    }
  }
}
