import { LEAST_EFFECT } from '../../interchange/curtailment-order.js';
import { sumOf } from '../../numbers.js';
import { clearingAt } from '../../pricing/clearing.js';
import { describe, overloadsOf, type Procedure, type Trial } from './procedure.js';

const MOST_ROUNDS = 40;
/** Buses whose relief for each MW is this close are curtailed together, pro rata. */
const LIKE_EFFECT = 0.02;
/** This much overload is left, so that prices still show the shortage. With losses, flows are known less closely. */
const LEFT_MW = { lossless: 0.003, lossy: 0.015 };

/** The load that is still served at the buses where less of it helps most. Their prices show which those are. */
function mostHelpful({ run, solved }: Trial): { bus: number; mw: number }[] {
  const { edition, network } = run.conditions;
  const { busLoadsMw, curtailedMw } = solved.model.problem.points[0];
  const served = clearingAt(solved, 0, edition)
    .prices.buses.map(({ lbmp }, bus) => ({
      bus,
      mw: busLoadsMw[bus] - (curtailedMw?.[bus] ?? 0),
      effect: lbmp / network.shortageCost,
    }))
    .filter(({ mw }) => mw > 1e-6);
  const best = Math.max(...served.map(({ effect }) => effect));
  return served.filter(({ effect }) => effect >= Math.max(best - LIKE_EFFECT, LEAST_EFFECT));
}

/** The dispatch with enough more load curtailed to end one overload. Undefined if no load helps. */
function curtailed(procedure: Procedure): Trial | undefined {
  const { current } = procedure;
  const [overloads, buses] = [overloadsOf(current), mostHelpful(current)];
  const servedMw = sumOf(buses, ({ mw }) => mw);
  if (servedMw === 0) return undefined;
  const cutBy = (totalMw: number): Trial =>
    procedure.attempt({ loadCuts: buses.map(({ bus, mw }) => ({ bus, mw: (totalMw * mw) / servedMw })) });
  const probeMw = Math.min(1, servedMw, ...overloads.map(({ mw }) => mw / 4));
  const probe = cutBy(probeMw);
  if (procedure.gainOf(probe) < LEAST_EFFECT * probeMw) return undefined;
  const lossy = current.solved.model.networks[0].islands.some(({ losses }) => losses !== undefined);
  const neededMw = overloads.map(({ what, mw }) => {
    const effect = (mw - (overloadsOf(probe).find((left) => left.what === what)?.mw ?? 0)) / probeMw;
    // Losses bend the effect, so a large cut stops short and the next round measures again.
    const reliefMw = lossy ? (mw > 2 ? 0.9 * mw : mw - LEFT_MW.lossy) : mw - LEFT_MW.lossless;
    return effect >= LEAST_EFFECT ? reliefMw / effect : Infinity;
  });
  const trial = cutBy(Math.min(servedMw, ...neededMw));
  return procedure.gainOf(trial) > 0 ? trial : undefined;
}

/** Step 7 for an overload, where the case allows it: involuntary load curtailment, for this interval alone. */
export function curtailLoad(procedure: Procedure): void {
  const { run } = procedure.current;
  const overloads = overloadsOf(procedure.current);
  if (!run.settings.realTime.curtailLoad) return;
  for (let round = 0; round < MOST_ROUNDS && overloadsOf(procedure.current).length > 0; round++) {
    const trial = curtailed(procedure);
    if (!trial) break;
    procedure.keep(trial, []);
  }
  const cuts = procedure.current.run.relief.loadCuts;
  if (!cuts) return;
  const reason = `Load curtailed for ${describe(overloads)}.`;
  procedure.keep(procedure.current, [{ step: 7, mw: sumOf(cuts, ({ mw }) => mw), reason }]);
}
