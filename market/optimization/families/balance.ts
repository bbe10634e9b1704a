import { addSpread, atBus, inProportion, NOWHERE, type Spread, transfer, weighted } from '../../case/lookup.js';
import type { Injection, Model } from '../model.js';
import { column, evaluate } from '../program-builder.js';

export interface IslandRows {
  row: number;
  shed: number;
  overgeneration: number;
  losses?: number;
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
    const byBus = new Map<number, Injection[]>();
    for (const { spread, mw } of model.injections[t]) {
      addSpread(this.fixedMw, spread, mw.constant);
      if (mw.columns.length === 0) continue;
      const injection = { spread, mw: { ...mw, constant: 0 } };
      const pooled = this.fixedMw.length > POOL_ABOVE_BUSES && spread.buses.length === 1 && spread.shares[0] === 1;
      if (pooled) byBus.set(spread.buses[0], [...(byBus.get(spread.buses[0]) ?? []), injection]);
      else this.moving.push(injection);
    }
    for (const parts of byBus.values()) this.moving.push(this.pool(parts));
  }

  private pool(parts: Injection[]): Injection {
    if (parts.length === 1 && parts[0].mw.columns.length === 1) return parts[0];
    const { program } = this.model;
    const total = program.newColumn(0, -Infinity, Infinity);
    for (const { mw } of parts) program.add(mw);
    program.addColumn(total, -1).endRow(0, 0);
    return { spread: parts[0].spread, mw: column(total) };
  }

  /** Adds Σ factor × moving injection to the row being written. */
  addToRow(factorOf: (spread: Spread) => number): void {
    for (const { spread, mw } of this.moving) {
      const factor = factorOf(spread);
      if (Math.abs(factor) > LEAST_FACTOR) this.model.program.add(mw, factor);
    }
  }

  /** Σ factor × moving injection in a solution, exactly as `addToRow` writes it. */
  evaluate(factors: Float64Array, values: Float64Array): number {
    let total = 0;
    for (const { spread, mw } of this.moving) {
      const factor = weighted(spread, factors);
      if (Math.abs(factor) > LEAST_FACTOR) total += factor * evaluate(mw, values);
    }
    return total;
  }

  byBus(values: Float64Array): Float64Array {
    const injectionsMw = this.fixedMw.slice();
    for (const { spread, mw } of this.moving) addSpread(injectionsMw, spread, evaluate(mw, values));
    return injectionsMw;
  }
}

/** On a large network, one column for each bus keeps the dense flow and loss rows short. */
const POOL_ABOVE_BUSES = 300;
const LEAST_FACTOR = 1e-8;

/** [balance], for each island. Shedding and overgeneration spread over its load, and so cause no flows of their own. */
export function addBalance(model: Model, t: number, injections: Injections, withLosses: boolean): IslandRows[] {
  const { program, problem, hours } = model;
  const { grid, busLoadsMw } = problem.points[t];
  return grid.islands.map((buses, island) => {
    const shareIn = (spread: Spread): number =>
      spread.buses.reduce((total, bus, i) => total + (grid.islandOf[bus] === island ? spread.shares[i] : 0), 0);
    const fixedMw = buses.reduce((total, bus) => total + injections.fixedMw[bus], 0);
    const idle = Math.abs(fixedMw) < 1e-9 && injections.moving.every(({ spread }) => shareIn(spread) === 0);
    const load = inProportion(buses, (bus) => busLoadsMw[bus]) ?? atBus(buses[0]);
    const shed = program.newColumn(problem.penalties.loadShedding * hours[t], 0, Infinity);
    const overgeneration = program.newColumn(problem.penalties.overgeneration * hours[t], 0, Infinity);
    injections.moving.push(
      { spread: load, mw: column(shed) },
      { spread: transfer(NOWHERE, load), mw: column(overgeneration) },
    );
    const losses = withLosses && buses.length > 1 ? program.newColumn(0, -Infinity, Infinity) : undefined;
    injections.addToRow(shareIn);
    if (losses !== undefined) program.addColumn(losses, -1);
    return { row: program.endRow(-fixedMw, -fixedMw), shed, overgeneration, losses, idle };
  });
}
