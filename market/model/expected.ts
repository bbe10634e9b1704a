import { addSpread, lookupOf } from '../case/lookup.js';
import { clamp, entryOf } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';
import type { Problem, TimePoint } from './problem.js';

/** A dispatch that one point's is expected to be near. Generators and DC lines are in the order of the system's. */
export interface Expected extends Partial<Pick<Clearing, 'bidsMw' | 'transactionsMw' | 'dcLinesMw'>> {
  outputsMw: readonly number[];
}

export function expectedLike({ units, bidsMw, transactionsMw, dcLinesMw }: Clearing): Expected {
  return { outputsMw: units.map(({ outputMw }) => outputMw), bidsMw, transactionsMw, dcLinesMw };
}

function injectionsOf({ system, points, units, blocks }: Problem, t: number, expected: Expected): Float64Array {
  const { bus, generatorSpreads } = lookupOf(system);
  const { otherInjectionsMw, busLoadsMw } = points[t];
  const injectionsMw = otherInjectionsMw.map((mw, b) => mw - busLoadsMw[b]);
  for (let i = 0; i < units.length; i++) {
    const { on, lowerMw, upperMw } = units[i].points[t];
    addSpread(injectionsMw, generatorSpreads[i], clamp(expected.outputsMw[i], on === undefined ? 0 : lowerMw, upperMw));
  }
  for (const { kind, id, first, last, spread, lowerMw, upperMw } of blocks) {
    if (t < first || t > last) continue;
    const mw = entryOf((kind === 'bid' ? expected.bidsMw : expected.transactionsMw) ?? {}, id);
    addSpread(injectionsMw, spread, clamp(mw ?? 0, lowerMw, upperMw));
  }
  for (const [k, { from, to }] of system.dcLines.entries()) {
    injectionsMw[bus(to)] += expected.dcLinesMw?.[k] ?? 0;
    injectionsMw[bus(from)] -= expected.dcLinesMw?.[k] ?? 0;
  }
  return injectionsMw;
}

/** The problem with a first guess at each point's net injections, by bus. */
export function startingFrom(problem: Problem, injectionsAt: (t: number) => Float64Array): Problem {
  return {
    ...problem,
    points: problem.points.map((point, t): TimePoint => ({ ...point, expectedMw: injectionsAt(t) })),
  };
}

export function expecting(problem: Problem, expectedAt: (t: number) => Expected): Problem {
  return startingFrom(problem, (t) => injectionsOf(problem, t, expectedAt(t)));
}
