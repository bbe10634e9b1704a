import { addSpread, atBus, inProportion, NOWHERE, type Spread, transfer } from '../../case/lookup.js';
import type { Injection, Model } from '../model.js';
import { column, evaluate } from '../program-builder.js';

export interface IslandRows {
  row: number;
  shed: number;
  overgeneration: number;
  losses?: number;
  /** Where its load lies. */
  load: Spread;
  /** Nothing in the island can respond, and it has no load: its balance says nothing about price. */
  idle: boolean;
}

/** One point's net injections: the part that is fixed, by bus, and the parts that the solve moves. */
export class Injections {
  readonly fixedMw: Float64Array;
  readonly moving: Injection[] = [];

  constructor(
    private readonly model: Model,
    t: number,
  ) {
    const { busLoadsMw, otherInjectionsMw } = model.problem.points[t];
    this.fixedMw = otherInjectionsMw.map((mw, bus) => mw - busLoadsMw[bus]);
    for (const injection of model.injections[t]) {
      const { constant, columns, weights } = injection.mw;
      addSpread(this.fixedMw, injection.spread, constant);
      if (columns.length > 0) this.moving.push({ spread: injection.spread, mw: { constant: 0, columns, weights } });
    }
  }

  /** Adds Σ factor × moving injection to the row being written. */
  addToRow(factorOf: (spread: Spread) => number): void {
    for (const { spread, mw } of this.moving) {
      const factor = factorOf(spread);
      if (Math.abs(factor) > LEAST_FACTOR) this.model.program.add(mw, factor);
    }
  }

  /** What `addToRow` writes for these factors by bus, when the net injections are these. */
  evaluate(factors: Float64Array, injectionsMw: Float64Array): number {
    const { fixedMw } = this;
    let total = 0;
    for (let bus = 0; bus < factors.length; bus++) total += factors[bus] * (injectionsMw[bus] - fixedMw[bus]);
    return total;
  }

  byBus(values: Float64Array): Float64Array {
    const injectionsMw = this.fixedMw.slice();
    for (const { spread, mw } of this.moving) addSpread(injectionsMw, spread, evaluate(mw, values));
    return injectionsMw;
  }
}

const LEAST_FACTOR = 1e-9;

/**
 * [balance], for each island. Its dual is the reference price of 17.1.1. Assumption: shedding and overgeneration are
 * priced slacks, spread over the island's load so that they cause no flows of their own.
 */
export function addBalance(model: Model, t: number, injections: Injections, withLosses: boolean): IslandRows[] {
  const { program, problem, hours } = model;
  const { grid, busLoadsMw } = problem.points[t];
  return grid.islands.map((buses, island) => {
    const shareIn = (spread: Spread): number =>
      spread.buses.reduce((total, bus, i) => total + (grid.islandOf[bus] === island ? spread.shares[i] : 0), 0);
    const fixedMw = buses.reduce((total, bus) => total + injections.fixedMw[bus], 0);
    const idle = Math.abs(fixedMw) < 1e-9 && injections.moving.every(({ spread }) => shareIn(spread) === 0);
    const load = inProportion(buses, (bus) => busLoadsMw[bus]) ?? atBus(buses[0]);
    const shed = program.newPenalty(problem.penalties.loadShedding * hours[t]);
    const overgeneration = program.newPenalty(problem.penalties.overgeneration * hours[t]);
    injections.moving.push(
      { spread: load, mw: column(shed) },
      { spread: transfer(NOWHERE, load), mw: column(overgeneration) },
    );
    const losses = withLosses && buses.length > 1 ? program.newColumn(0, -Infinity, Infinity) : undefined;
    injections.addToRow(shareIn);
    if (losses !== undefined) program.addColumn(losses, -1);
    return { row: program.endRow(-fixedMw, -fixedMw), shed, overgeneration, losses, load, idle };
  });
}
