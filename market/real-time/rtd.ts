import { rtdPoints } from '../calendar/timetable.js';
import type { Solved } from '../commitment/solved.js';
import type { RtdPass } from '../editions.js';
import type { UnitProblem } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { sumOf } from '../numbers.js';
import { clearingAt, outputsAt } from '../pricing/clearing.js';
import { dispatchAndPrice } from '../pricing/increment.js';
import { pricesAt } from '../pricing/lbmp.js';
import type { Clearing } from '../results/clearing.js';
import type { RtdPassResult } from '../results/real-time.js';
import { needsRelief } from './needs-relief.js';
import { type PhysicalUnit, physicalUnits } from './physical-units.js';
import { pricingUnits, type SolvedRtd, ZERO_MW } from './pricing-units.js';
import { NO_RELIEF, type RtdRun, rtdProblem } from './rtd-run.js';

export type RtdPasses = Partial<Record<RtdPass, RtdPassResult>>;

/** A pass's result, which may be that of an earlier pass with the same problem. */
export function solvedRtdPass(passes: RtdPasses, pass: RtdPass): SolvedRtd {
  const solved = passes[passes[pass]?.reusedFrom ?? pass]?.solved;
  if (!solved) throw new Error(`The ${pass} pass has not been run.`);
  return solved;
}

export function readRtd(run: RtdRun, solved: Solved): SolvedRtd {
  const { conditions, points, interval } = run;
  const binding = clearingAt(solved, 0, conditions.edition, conditions.changedOffers(interval.start));
  const advisory = rtdPoints(interval, conditions.edition.rtdPointCount)
    .slice(1)
    .map((span) => {
      const t = points.findIndex(({ end }) => end === span.end);
      const { zones, buses, proxies } = pricesAt(solved, t, conditions.edition, binding.requirements).prices;
      const [zoneLbmps, busLbmps, proxyLbmps] = [zones, buses, proxies].map((prices) => prices.map(({ lbmp }) => lbmp));
      return { ...span, outputsMw: outputsAt(solved, t), zoneLbmps, busLbmps, proxyLbmps };
    });
  const later = solved.model.problem.points.slice(1);
  const modelled = later.map(({ start, end, rampMinutes }, k) => ({
    start,
    end,
    rampMinutes,
    outputsMw: outputsAt(solved, k + 1),
  }));
  return { binding, advisory, cost: solved.cost, modelled: run.besideSteps.length > 0 ? modelled : undefined };
}

function usesMoreSlack(later: Clearing, physical: Clearing): boolean {
  const slacksOf = ({ shedMw, overgenerationMw, constraints, requirements }: Clearing): number[] => [
    shedMw,
    overgenerationMw,
    sumOf(constraints, ({ violationMw }) => violationMw),
    ...requirements.map(({ shortMw }) => shortMw),
  ];
  const before = slacksOf(physical);
  return slacksOf(later).some((mw, k) => mw > 0 && before[k] === 0);
}

/** One pass of 17.1.2.1.2, given those before it. */
export function runRtdPass(
  run: RtdRun,
  pass: RtdPass,
  passes: RtdPasses,
  solver: Solver,
  known?: PhysicalUnit[],
): RtdPassResult {
  if (pass !== 'physical' && passes.physical?.laterPassesAlike) return { pass, reusedFrom: 'physical' };
  const units = known ?? physicalUnits(run);
  const dispatch = (treated: UnitProblem[]): SolvedRtd =>
    readRtd(run, dispatchAndPrice(rtdProblem(run, treated), solver, 1));
  const asPhysical = (treated: UnitProblem[]): boolean => treated.every((unit, i) => unit === units[i]);
  if (pass === 'physical') {
    const solution = dispatchAndPrice(rtdProblem(run, units), solver, 1);
    const solved = readRtd(run, solution);
    const laterPassesAlike = asPhysical(pricingUnits(run, units, { physical: solved }));
    const violated = run.relief === NO_RELIEF && needsRelief({ run, solved: solution });
    return { pass, solved, laterPassesAlike, needsRelief: violated || undefined };
  }
  const physical = solvedRtdPass(passes, 'physical');
  const hybrid = pass === 'pricing' && passes.hybrid ? solvedRtdPass(passes, 'hybrid').binding : undefined;
  const blocksAgain = (hybrid?.units ?? []).some(
    ({ treatment, outputMw }, i) =>
      treatment === 'flexible-block' && outputMw <= ZERO_MW && physical.binding.units[i].outputMw > ZERO_MW,
  );
  if (hybrid && !blocksAgain) return { pass, reusedFrom: passes.hybrid?.reusedFrom ?? 'hybrid' };
  const priced = (released: boolean): RtdPassResult => {
    const treated = pricingUnits(run, units, { physical, hybrid, released });
    return asPhysical(treated) ? { pass, reusedFrom: 'physical' } : { pass, solved: dispatch(treated) };
  };
  const result = priced(false);
  const { exPostPrices, pinsRegulatingUnits } = run.conditions.edition;
  // Holding units may leave none that can serve an increment. A penalty is no price for a shortage that is not there.
  const cornered = result.solved && usesMoreSlack(result.solved.binding, physical.binding);
  return cornered && (exPostPrices || pinsRegulatingUnits) ? { ...priced(true), released: true } : result;
}
