import { addSpread, lookupOf, weighted } from '../case/lookup.js';
import type { Solved } from '../commitment/solved.js';
import { posted, sumOf } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';

/** Load is lost where it is short: in the island that sheds it, or at the buses curtailed. Loads at one bus share alike. */
export function unservedAt({ model, values }: Solved, t: number): Pick<Clearing, 'curtailedLoadMw' | 'unservedMw'> {
  const { loadsMw, busLoadsMw, curtailedMw } = model.problem.points[t];
  const { islands } = model.networks[t];
  if (!curtailedMw && posted(sumOf(islands, ({ shed }) => values[shed])) === 0) return {};
  const { loadSpreads } = lookupOf(model.problem.system);
  const lostMw = curtailedMw?.slice() ?? new Float64Array(busLoadsMw.length);
  for (const { load, shed } of islands) addSpread(lostMw, load, values[shed]);
  const demandMw = new Float64Array(busLoadsMw.length);
  for (const [k, mw] of loadsMw.entries()) addSpread(demandMw, loadSpreads[k], Math.max(mw, 0));
  const lostShares = lostMw.map((mw, bus) => (demandMw[bus] > 0 ? Math.min(mw / demandMw[bus], 1) : 0));
  return {
    curtailedLoadMw: curtailedMw && posted(curtailedMw.reduce((total, mw) => total + mw, 0)),
    unservedMw: loadsMw.map((mw, k) => posted(Math.max(mw, 0) * weighted(loadSpreads[k], lostShares))),
  };
}
