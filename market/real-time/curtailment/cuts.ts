import { ceilTo, HOUR } from '../../calendar/time.js';
import type { UnscheduledFlow } from '../../case/system.js';
import type { Transaction } from '../../case/timeline.js';
import { type Candidate, cutsFor, LEAST_EFFECT } from '../../interchange/curtailment-order.js';
import type { Flowing } from '../../interchange/limits.js';
import { sumOf } from '../../numbers.js';
import type { RtdRun } from '../rtd-run.js';
import type { Cap } from '../state.js';
import { describe, type Procedure } from './procedure.js';
import { type Dispatched, externalFlows, type LinearViolation, RELIEVED_MW, type Violation } from './violations.js';

type Finder = (dispatched: Dispatched) => LinearViolation[];

/** Cutting by estimate is repeated at most this often, each time on the dispatch that the last cut gave. */
const ROUNDS = 4;

/** Firm service comes back with the next hour's schedule. Non-firm needs a new bid (16.3.4). */
function transactionCap({ interval }: RtdRun, transaction: Transaction, limitMw: number): Cap {
  const end = transaction.firm ? ceilTo(interval.start + 1, HOUR) : transaction.end;
  return { kind: 'transaction', id: transaction.id, start: interval.start, end, limitMw };
}

function flowCap({ interval }: RtdRun, id: string, limitMw: number): Cap {
  return { kind: 'unscheduled-flow', id, start: interval.start, end: ceilTo(interval.start + 1, HOUR), limitMw };
}

function rankInWords({ firm, nercPriority, price, minRunHours, reservationPriority }: Transaction): string {
  return [
    firm ? 'Firm' : `Non-firm, NERC priority ${nercPriority}`,
    price === null ? 'price taker' : `bid $${price}/MWh`,
    minRunHours > 1 && `minimum run ${minRunHours} h`,
    reservationPriority !== undefined && `reservation priority ${reservationPriority}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function cutTransactions(procedure: Procedure, candidates: Candidate[], violations: Violation[]): boolean {
  const { run } = procedure.current;
  const reliefMw = sumOf(violations, ({ mw }) => mw);
  const cuts = cutsFor(run.conditions.system, candidates, reliefMw - RELIEVED_MW / 2);
  if (cuts.length === 0) return false;
  const caps = cuts.map(({ transaction, mw }) => {
    const flowingMw = candidates.find((candidate) => candidate.transaction === transaction)?.mw ?? 0;
    return transactionCap(run, transaction, flowingMw - mw);
  });
  procedure.keep(
    procedure.attempt({ caps }),
    cuts.map(({ transaction, mw }) => ({
      step: transaction.firm ? 4 : 1,
      target: transaction.id,
      mw,
      reason: `${rankInWords(transaction)}: cut for ${describe(violations)}.`,
    })),
  );
  return true;
}

function flowsOf(dispatched: Dispatched, firm: boolean): Flowing[] {
  return externalFlows(dispatched).filter(({ transaction }) => transaction.firm === firm);
}

function linearCandidates(dispatched: Dispatched, firm: boolean, violation: LinearViolation): Candidate[] {
  const all = flowsOf(dispatched, firm).map((flow) => ({ ...flow, effect: violation.effectOf(flow.transaction) }));
  return all.filter(({ effect }) => effect >= LEAST_EFFECT);
}

/** Steps 1 and 4, for limits whose shift factors say what helps. */
export function cutForLimits(procedure: Procedure, firm: boolean, violationsOf: Finder): void {
  for (const { what } of violationsOf(procedure.current)) {
    const violation = violationsOf(procedure.current).find((remaining) => remaining.what === what);
    if (violation) cutTransactions(procedure, linearCandidates(procedure.current, firm, violation), [violation]);
  }
}

/** Steps 1 and 4, for what redispatch leaves. Each path's effect is measured, by dispatching with a MW less on it. */
export function cutForRemainder(procedure: Procedure, firm: boolean): void {
  for (let round = 0; round < ROUNDS && !procedure.relieved; round++) {
    const { run, violations, violationMw } = procedure.current;
    const effects = new Map<string, number>();
    const candidates = flowsOf(procedure.current, firm).map(({ transaction, mw }): Candidate => {
      const path = JSON.stringify([transaction.source, transaction.sink].map((end) => end.kind === 'proxy' && end.id));
      const effect =
        effects.get(path) ??
        procedure.gainOf(procedure.attempt({ caps: [transactionCap(run, transaction, mw - 1)] })) /
          Math.min(violationMw, 1);
      effects.set(path, effect);
      return { transaction, mw, effect };
    });
    if (!cutTransactions(procedure, candidates, violations)) return;
  }
}

/** The neighbours' non-firm transactions that flow through New York, lowest NERC priority first. */
function unscheduledNonFirm({ conditions, samples }: RtdRun): (UnscheduledFlow & { mw: number })[] {
  return conditions.system.unscheduledFlows
    .filter(({ nercPriority }) => nercPriority !== undefined && nercPriority < 7)
    .map((flow) => ({ ...flow, mw: conditions.unscheduledMw(flow.id, samples[0]) }))
    .filter(({ mw }) => mw !== 0)
    .sort((a, b) => (a.nercPriority ?? 0) - (b.nercPriority ?? 0));
}

function flowEffect(violation: LinearViolation, flow: UnscheduledFlow & { mw: number }): number {
  return Math.sign(flow.mw) * violation.effectBetween(flow.entersAt, flow.leavesAt);
}

/** Step 2. A cut holds to the end of the hour. */
export function cutUnscheduled(procedure: Procedure, violationsOf: Finder): void {
  for (const flow of unscheduledNonFirm(procedure.current.run)) {
    const helped = violationsOf(procedure.current).filter((violation) => flowEffect(violation, flow) >= LEAST_EFFECT);
    if (helped.length === 0) continue;
    const neededMw = Math.max(
      ...helped.map((violation) => (violation.mw - RELIEVED_MW / 2) / flowEffect(violation, flow)),
    );
    const mw = Math.min(Math.abs(flow.mw), Math.ceil(neededMw));
    const reason = `Unscheduled non-firm, NERC priority ${flow.nercPriority}: cut for ${describe(helped)}.`;
    const caps = [flowCap(procedure.current.run, flow.id, Math.abs(flow.mw) - mw)];
    procedure.keep(procedure.attempt({ caps }), [{ step: 2, target: flow.id, mw, reason }]);
  }
}

/** Whether any non-firm service, scheduled or not, contributes to one of these. */
export function nonFirmContributes(dispatched: Dispatched, violationsOf: Finder): boolean {
  const unscheduled = unscheduledNonFirm(dispatched.run);
  if (unscheduled.length === 0 && flowsOf(dispatched, false).length === 0) return false;
  return violationsOf(dispatched).some(
    (violation) =>
      linearCandidates(dispatched, false, violation).length > 0 ||
      unscheduled.some((flow) => flowEffect(violation, flow) >= LEAST_EFFECT),
  );
}
