import { costPerHour } from '../model/problem.js';
import { clamp, sumOf } from '../numbers.js';
import type { ThermalUnit } from './commitment-case.js';
import type { HourlyPrices } from './self-scheduling.js';
import type { Switches } from './switches.js';

/** What a unit can do in one hour, given only when it starts and stops. */
export interface Room {
  floorMw: number;
  floorCost: number;
  capMw: number;
  /** Output and reserve together. */
  reachMw: number;
  /** Its reach, were it at its floor the hour before. */
  risenMw: number;
  /** Its cap, were it to be at its floor the hour after. */
  fallingMw: number;
  /** How much of each step of its curve lies between floor and cap. */
  stepsMw: Float64Array;
  /** By hour, the most that it would earn so at the prices given. */
  profits: Float64Array;
}

/** Rooms grow in number with the square of this. A slower ramp is left to the dispatch. */
const MOST_RAMP_HOURS = 48;

/** A unit's rooms. Equal ones are the same object, so that a change is quick to see. */
export class Rooms {
  readonly off: Room;
  /** This many hours from a start or a stop, the ramp limits nothing. */
  private readonly rampHours: number;
  private readonly known: (Room | undefined)[][];

  constructor(
    private readonly unit: ThermalUnit,
    private readonly prices: HourlyPrices,
  ) {
    const hours = prices.energy.length;
    const slowestMw = Math.min(unit.rampUpMwPerHour, unit.rampDownMwPerHour);
    this.rampHours = Math.min(hours, MOST_RAMP_HOURS, Math.ceil((unit.maxMw - unit.curve.baseMw) / slowestMw) || 1);
    this.known = Array.from({ length: 2 * this.rampHours + 2 }, () => []);
    const stepsMw = new Float64Array(unit.curve.steps.length);
    this.off = {
      floorMw: 0,
      floorCost: 0,
      capMw: 0,
      reachMw: 0,
      risenMw: 0,
      fallingMw: 0,
      stepsMw,
      profits: new Float64Array(hours),
    };
  }

  /** Writes each hour's room, and gives the sum of their profits. */
  fill(switches: Switches, rooms: Room[]): number {
    const { rampHours, known, off } = this;
    const hours = off.profits.length;
    let profit = 0;
    let on = this.unit.initial.on;
    for (let k = 0, t = 0; k <= switches.length; k++, on = !on) {
      const start = t;
      const end = k < switches.length ? switches[k] : hours;
      if (!on) while (t < end) rooms[t++] = off;
      for (; t < end; t++) {
        const age = Math.min(t - start, rampHours);
        const left = end === hours ? rampHours : Math.min(end - 1 - t, rampHours);
        const own = known[2 * age + (k === 0 ? 1 : 0)];
        const room = own[left] ?? this.roomAt(age, left, k === 0);
        rooms[t] = own[left] = room;
        profit += room.profits[t];
      }
    }
    return profit;
  }

  /** With `age` hours run and `left` to go. The opening run begins from the initial output, and not from a start. */
  private roomAt(age: number, left: number, opening: boolean): Room {
    const { curve, maxMw, startMw, stopMw, initial, rampUpMwPerHour: upMw, rampDownMwPerHour: downMw } = this.unit;
    const floorAt = (later: number): number =>
      opening ? Math.max(curve.baseMw, initial.outputMw - (age + later + 1) * downMw) : curve.baseMw;
    const floorMw = floorAt(0);
    const topMw = Math.min(maxMw, (opening ? initial.outputMw + upMw : startMw) + age * upMw);
    const capMw = left === this.rampHours ? topMw : Math.min(topMw, stopMw + left * downMw);
    const reachMw = left === 0 ? capMw : Math.min(topMw, capMw + downMw + upMw);
    const stepsMw = Float64Array.from(
      curve.steps,
      ({ upToMw }, k) => clamp(upToMw, floorMw, capMw) - clamp(curve.steps[k - 1]?.upToMw ?? 0, floorMw, capMw),
    );
    const profits = Float64Array.from(this.prices.energy, (price, t) => {
      const reservePrice = this.prices.reserve[t];
      const mw = floorMw + sumOf(curve.steps, (step, k) => (step.price < price - reservePrice ? stepsMw[k] : 0));
      return price * mw - costPerHour(curve, mw) + reservePrice * Math.min(reachMw - mw, upMw);
    });
    return {
      floorMw,
      floorCost: costPerHour(curve, floorMw),
      capMw,
      reachMw,
      risenMw: age === 0 ? reachMw : Math.min(reachMw, floorAt(-1) + upMw),
      fallingMw: left === 0 ? capMw : Math.min(capMw, floorAt(1) + downMw),
      stepsMw,
      profits,
    };
  }
}
