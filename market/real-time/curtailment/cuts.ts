import { ceilTo, HOUR } from '../../calendar/time.js';
import type { Transaction } from '../../case/timeline.js';
import { type Candidate, cutsFor, LEAST_EFFECT } from '../../interchange/curtailment-order.js';
import type { Flowing } from '../../interchange/limits.js';
import { nonFirmResumesAt } from '../../interchange/requests.js';
import { flowEffect, flowsOf, unscheduledNonFirm } from '../needs-relief.js';
import type { RtdRun } from '../rtd-run.js';
import type { Cap } from '../state.js';
import { RELIEVED_MW, transferViolations, type Violation } from '../violations.js';
import { describe, type Procedure, type Trial, totalMw } from './procedure.js';

/** Cutting by estimate is repeated at most this often, each time on the dispatch that the last cut gave. */
const ROUNDS = 4;

/** Firm service comes back with the next hour's schedule. */
function transactionCap({ interval }: RtdRun, transaction: Transaction, limitMw: number): Cap {
  const end = transaction.firm ? ceilTo(interval.start + 1, HOUR) : nonFirmResumesAt(interval.start);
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

export function cutTransactions(
  procedure: Procedure,
  candidates: Candidate[],
  violations: Violation[],
  reliefMw = totalMw(violations),
): boolean {
  const { run } = procedure.current;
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

/**
 * Acts for all the relief that is needed. If that gives only a part, as when nothing can replace the rest, it acts
 * for that part alone, provided that this does as well. Says whether it acted.
 */
export function noMoreThanHelps(
  procedure: Procedure,
  act: (reliefMw: number) => boolean,
  leftMw: () => number,
): boolean {
  const [undo, neededMw] = [procedure.checkpoint(), leftMw()];
  if (!act(neededMw)) return false;
  const [redo, remainingMw] = [procedure.checkpoint(), leftMw()];
  if (remainingMw < 1 || remainingMw >= neededMw) return true;
  undo();
  if (!act(neededMw - remainingMw) || leftMw() > remainingMw + RELIEVED_MW) redo();
  return true;
}

/** Steps 1 and 4, for a transfer limit. */
export function cutForTransferLimits(procedure: Procedure, firm: boolean): void {
  for (const { what } of transferViolations(procedure.current)) {
    const violation = transferViolations(procedure.current).find((remaining) => remaining.what === what);
    if (!violation) continue;
    const flows = flowsOf(procedure.current, firm);
    cutTransactions(
      procedure,
      flows.map((flow) => ({ ...flow, effect: violation.effectOf(flow.transaction) })),
      [violation],
    );
  }
}

/** Steps 1 and 4, for any other violation. Each path's effect is measured, by dispatching with a MW less on it. */
export function cutWhatHelps(procedure: Procedure, firm: boolean, violationsOf: (trial: Trial) => Violation[]): void {
  for (let round = 0; round < ROUNDS; round++) {
    const flows = flowsOf(procedure.current, firm);
    const violations = flows.length > 0 ? violationsOf(procedure.current) : [];
    if (violations.length === 0) return;
    const effects = new Map<string, number>();
    const measured = ({ transaction, mw }: Flowing): number => {
      const trial = procedure.attempt({ caps: [transactionCap(procedure.current.run, transaction, mw - 1)] });
      const borderMw = totalMw(transferViolations(trial)) - totalMw(transferViolations(procedure.current));
      return (
        (totalMw(violations) - totalMw(violationsOf(trial)) - Math.max(borderMw, 0)) / Math.min(totalMw(violations), 1)
      );
    };
    const candidates = flows.map((flow): Candidate => {
      const { source, sink } = flow.transaction;
      const path = JSON.stringify([source, sink].map((end) => end.kind === 'proxy' && end.id));
      const effect = effects.get(path) ?? measured(flow);
      effects.set(path, effect);
      return { ...flow, effect };
    });
    const cut = (reliefMw: number): boolean => cutTransactions(procedure, candidates, violations, reliefMw);
    if (!noMoreThanHelps(procedure, cut, () => totalMw(violationsOf(procedure.current)))) return;
  }
}

/** Step 2. A cut holds to the end of the hour. */
export function cutUnscheduled(procedure: Procedure): void {
  for (const flow of unscheduledNonFirm(procedure.current.run)) {
    const { run, beforeRedispatch } = procedure.current;
    const helped = beforeRedispatch().filter(({ row }) => flowEffect(run, row, flow) >= LEAST_EFFECT);
    if (helped.length === 0) continue;
    const neededMw = Math.max(...helped.map(({ row, mw }) => (mw - RELIEVED_MW / 2) / flowEffect(run, row, flow)));
    const mw = Math.min(Math.abs(flow.mw), Math.ceil(neededMw));
    const reason = `Unscheduled non-firm, NERC priority ${flow.nercPriority}: cut for ${describe(helped)}.`;
    const caps = [flowCap(run, flow.id, Math.abs(flow.mw) - mw)];
    procedure.keep(procedure.attempt({ caps }), [{ step: 2, target: flow.id, mw, reason }]);
  }
}
