import { dispatchDay, hoursIn } from '../calendar/time.js';
import type { MitigatedBid } from '../case/timeline.js';
import { solve } from '../commitment/solve.js';
import { following, type Solved, statusesIn } from '../commitment/solved.js';
import type { DayAheadPass } from '../editions.js';
import { type Request, wholeSchedules, withoutCongestedNonFirm } from '../interchange/requests.js';
import { isExternal } from '../interchange/transactions.js';
import { bidsWithImpact, failingBids } from '../mitigation/amp.js';
import { expectedLike, expecting } from '../model/expected.js';
import type { Problem, UnitProblem } from '../model/problem.js';
import type { Solver } from '../model/solver.js';
import { entryOf, posted } from '../numbers.js';
import { clearingAt, outputsAt } from '../pricing/clearing.js';
import { dispatchAndPrice } from '../pricing/increment.js';
import { gapNotices, splitNotices } from '../pricing/notices.js';
import type { Clearing, Notice, SolveReport } from '../results/clearing.js';
import { isFixedBlock } from '../units/traits.js';
import { withDispatchedBlocks } from './dispatched-blocks.js';
import { forecastRequests, forecastUnits } from './forecast-commitment.js';
import { withFreeUnits } from './free-units.js';
import { bidLoadIsForecast, capacityRulesOf, dayAheadProblem, dayAheadRequests, type LoadBasis } from './problem.js';
import type { DayAheadRun } from './run.js';
import { type Commitments, dayAheadUnits, toCommit, toDispatch } from './units.js';
import { withBidsHeld, withZonalBids } from './zonal-bids.js';

export interface SolvedPass {
  committed: Commitments;
  /** The day's hours, then the look-ahead's. */
  clearings: Clearing[];
  /** The transactions as the pass saw them, each with its schedule in whole MW. */
  requests: (Request & { scheduledMw: number })[];
  /** The bids that it took at their reference levels. */
  mitigation: MitigatedBid[];
  solve: SolveReport;
  notices: Notice[];
}

/** A pass whose problem equals an earlier one's names it and has no `solved`. */
export interface DayAheadPassResult {
  pass: DayAheadPass;
  reusedFrom?: DayAheadPass;
  solved?: SolvedPass;
  /** The bids that the next step of pass 1 mitigates: after 1A those that fail conduct, after 1B those with impact. */
  toMitigate: MitigatedBid[];
}

export type Passes = Partial<Record<DayAheadPass, DayAheadPassResult>>;
type Outcome = Omit<DayAheadPassResult, 'pass' | 'toMitigate'>;

/** The pass that really solved this one's problem. */
function solverOf(passes: Passes, pass: DayAheadPass): DayAheadPass {
  return passes[pass]?.reusedFrom ?? pass;
}

export function solvedPass(passes: Passes, pass: DayAheadPass): SolvedPass {
  const solved = passes[solverOf(passes, pass)]?.solved;
  if (!solved) throw new Error(`Day-ahead pass ${pass} has not been run.`);
  return solved;
}

/** The step of pass 1 that stands. When no bid has impact, 1B was only a test. */
export function finalFirstStep(passes: Passes): DayAheadPass {
  return solverOf(passes, passes['1C'] ? '1C' : '1A');
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function read(run: DayAheadRun, solved: Solved): Pick<SolvedPass, 'committed' | 'clearings' | 'solve'> {
  const { points } = solved.model.problem;
  const { conditions } = run;
  return {
    committed: statusesIn(solved),
    clearings: points.map(({ start }, t) => ({
      ...clearingAt(solved, t, conditions.edition, conditions.changedOffers(start)),
      branchFlowsMw: Array.from(solved.model.networks[t].flowsMw, posted),
    })),
    solve: solved.report,
  };
}

function finish(
  run: DayAheadRun,
  result: ReturnType<typeof read>,
  requests: Request[],
  notices: Notice[] = [],
): SolvedPass {
  const schedules = wholeSchedules(requests, result.clearings);
  const { committed, clearings, solve: report } = result;
  const scheduled = requests.map((request, k) => ({ ...request, scheduledMw: schedules[k] }));
  return { committed, clearings, solve: report, requests: scheduled, mitigation: run.conditions.mitigation, notices };
}

interface Dispatch {
  committed: Commitments;
  load: LoadBasis;
  blocks: 'flexible' | 'blocked-on';
  requests: Request[];
  /** Gives a problem the flows of an earlier solve to start from. */
  near(problem: Problem): Problem;
}

function near({ clearings }: SolvedPass): Dispatch['near'] {
  return (problem) => expecting(problem, (t) => expectedLike(clearings[t]));
}

function dispatch(run: DayAheadRun, { load, blocks, requests, ...given }: Dispatch, solver: Solver): SolvedPass {
  const anyBlock = run.conditions.edition.dayAheadBlocks === 'any' && load === 'bid' && blocks === 'flexible';
  const outputsOf = (units: UnitProblem[]): number[][] => {
    const trial = solve(given.near(dayAheadProblem(run, load, units, requests)), solver);
    return trial.model.hours.map((_, t) => outputsAt(trial, t));
  };
  const committed = anyBlock ? withDispatchedBlocks(run, given.committed, outputsOf) : given.committed;
  const units = dayAheadUnits(run, (view, i, t) => toDispatch(view, committed[i][t], blocks), load);
  const pricedHours = load === 'bid' ? hoursIn(dispatchDay(run.date)) : 0;
  const result = withoutCongestedNonFirm(run.conditions.system, requests, (open) => {
    const problem = given.near(dayAheadProblem(run, load, units, open));
    const priced = (own: Problem): Solved => dispatchAndPrice(own, solver, pricedHours);
    return read(run, withZonalBids(problem, run.conditions.edition, pricedHours, priced));
  });
  return finish(run, result, result.requests);
}

function commitmentNotices(run: DayAheadRun, pass: DayAheadPass, { model, values, report }: Solved): Notice[] {
  const unmet = model.problem.capacityRules.filter((_, k) =>
    model.groupSlacks.localReliability[k].some((short) => values[short] > 1e-3),
  );
  return [
    ...gapNotices(`Day-ahead pass ${pass}`, report, run.settings.dayAhead.gap),
    ...unmet.map(
      ({ id }): Notice => ({
        kind: 'reliability',
        message: `Local reliability rule ${id} cannot be met in every hour.`,
      }),
    ),
  ];
}

/** Steps 1A, 1B and 1C: a full commitment for bid load, then a dispatch with Fixed Block Units flexible. */
function commitForBidLoad(
  run: DayAheadRun,
  pass: DayAheadPass,
  solver: Solver,
  requests = dayAheadRequests(run),
  again = false,
): SolvedPass {
  const units = dayAheadUnits(run, (view, _i, _t, hour) => toCommit(run, view, hour));
  const capacityRules = run.conditions.edition.dayAheadPass3 ? [] : capacityRulesOf(run);
  const problem: Problem = { ...dayAheadProblem(run, 'bid', units, requests), capacityRules };
  const solved = solve(problem, solver, run.settings.dayAhead.gap);
  const committed = withFreeUnits(run, statusesIn(solved));
  const result = dispatch(
    run,
    { committed, load: 'bid', blocks: 'flexible', requests, near: (next) => following(next, solved.model) },
    solver,
  );
  // The commitment counted on non-firm service that congestion then ruled out, so it is made once more without it.
  const withdrawn = result.requests.some(
    ({ transaction, upperMw }, k) => isExternal(transaction) && upperMw < requests[k].upperMw,
  );
  if (withdrawn && !again) return commitForBidLoad(run, pass, solver, result.requests, true);
  return {
    ...result,
    solve: solved.report,
    notices: [...commitmentNotices(run, pass, solved), ...splitNotices(problem)],
  };
}

/** Passes 2 and 3: more commitments for forecast load and, in the third, for local reliability rules. */
function commitForForecast(run: DayAheadRun, pass: '2' | '3', passes: Passes, solver: Solver): Outcome {
  const before = pass === '2' ? finalFirstStep(passes) : solverOf(passes, '2');
  const capacityRules = pass === '3' ? capacityRulesOf(run) : [];
  if (pass === '2' ? bidLoadIsForecast(run) : capacityRules.length === 0) return { reusedFrom: before };
  const first = solvedPass(passes, finalFirstStep(passes));
  const units = forecastUnits(run, solvedPass(passes, before).committed, first.clearings);
  const requests = forecastRequests(run, first.requests, first.clearings, dispatchDay(run.date));
  const solved = solve(
    near(first)({ ...dayAheadProblem(run, 'forecast', units, requests), capacityRules }),
    solver,
    run.settings.dayAhead.gap,
  );
  const result = { ...read(run, solved), committed: withFreeUnits(run, statusesIn(solved)) };
  return { solved: finish(run, result, requests, commitmentNotices(run, pass, solved)) };
}

/** Passes 4, 5 and 6 dispatch what is committed. Fixed Block Units committed after pass 1 count only in pass 4. */
function dispatchPass(run: DayAheadRun, pass: '4' | '5' | '6', passes: Passes, solver: Solver): Outcome {
  const { generators } = run.conditions.system;
  const first = solvedPass(passes, finalFirstStep(passes));
  const last = solvedPass(passes, passes['3'] ? '3' : '2');
  const committed = last.committed.map((hours, i) =>
    pass !== '4' && isFixedBlock(generators[i]) ? first.committed[i] : hours,
  );

  if (pass === '6') {
    const fifth = solvedPass(passes, '5');
    const anyFlexible = fifth.clearings.some(({ units }) =>
      units.some(({ treatment }) => treatment === 'flexible-block'),
    );
    if (!anyFlexible) return { reusedFrom: solverOf(passes, '5') };
    // Bids pay the prices of pass 5, so where pass 6 sets the schedules it leaves them as they cleared at those.
    const setsSchedules = run.conditions.edition.finalSchedules === 'pass-6';
    const from = (problem: Problem): Problem =>
      near(fifth)(setsSchedules ? withBidsHeld(problem, fifth.clearings) : problem);
    return { solved: dispatch(run, { ...fifth, load: 'bid', blocks: 'blocked-on', near: from }, solver) };
  }
  const load = pass === '4' && !bidLoadIsForecast(run) ? 'forecast' : 'bid';
  const earlier =
    load === 'bid'
      ? [finalFirstStep(passes), ...(pass === '5' && bidLoadIsForecast(run) ? [solverOf(passes, '4')] : [])]
      : [];
  const alike = earlier.find((name) => same(solvedPass(passes, name).committed, committed));
  if (alike) return { reusedFrom: alike };
  // Pass 4 may give back the import capacity that pass 2 added, but takes no more.
  const requests = first.requests.map((request) => {
    if (load === 'bid' || !isExternal(request.transaction)) return request;
    const levels = [first, last].map(
      ({ clearings }) => entryOf(clearings[request.first].transactionsMw, request.transaction.id) ?? 0,
    );
    return { ...request, lowerMw: Math.min(...levels), upperMw: Math.max(...levels) };
  });
  return { solved: dispatch(run, { committed, load, blocks: 'flexible', requests, near: near(first) }, solver) };
}

/** One pass of 17.1.3, given those before it. */
export function runDayAheadPass(
  run: DayAheadRun,
  pass: DayAheadPass,
  passes: Passes,
  solver: Solver,
): DayAheadPassResult {
  const limits = run.settings.mitigation;
  const mitigated = (mitigation: MitigatedBid[]): DayAheadRun => ({
    ...run,
    conditions: run.conditions.with({ mitigation }),
  });
  const failing = passes['1A']?.toMitigate ?? [];
  const withImpact = passes['1B']?.toMitigate ?? [];

  if (pass === '1A') {
    const solved = commitForBidLoad(run, pass, solver);
    return { pass, solved, toMitigate: solved.clearings.flatMap((hour) => failingBids(run.conditions, hour, limits)) };
  }
  if (pass === '1B') {
    const solved = commitForBidLoad(mitigated(failing), pass, solver);
    const asBid = solvedPass(passes, '1A').clearings;
    return {
      pass,
      solved,
      toMitigate: asBid.flatMap((hour, t) => bidsWithImpact(run.conditions, hour, solved.clearings[t], limits)),
    };
  }
  const final = mitigated(withImpact);
  let outcome: Outcome;
  if (pass === '1C')
    outcome =
      withImpact.length === failing.length ? { reusedFrom: '1B' } : { solved: commitForBidLoad(final, pass, solver) };
  else
    outcome =
      pass === '2' || pass === '3'
        ? commitForForecast(final, pass, passes, solver)
        : dispatchPass(final, pass, passes, solver);
  return { pass, ...outcome, toMitigate: [] };
}
