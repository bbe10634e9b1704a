import type { Transaction } from '../case/timeline.js';
import { solve } from '../commitment/solve.js';
import type { Solved } from '../commitment/solved.js';
import { gatesOf, generatorsAt } from '../interchange/gates.js';
import type { Flowing } from '../interchange/limits.js';
import { isExternal, netImport } from '../interchange/transactions.js';
import type { FlowRow } from '../model/families/transmission.js';
import { evaluate } from '../model/program-builder.js';
import type { Solver } from '../model/solver.js';
import { marginMwOf } from '../model/time-point.js';
import { flowOf } from '../network/grid.js';
import { sumOf } from '../numbers.js';
import { blocksAt, slackMwAt } from '../pricing/clearing.js';
import { flowingIn, type RtdRun } from './rtd-run.js';

/** A run's physical pass, solved. */
export interface Dispatched {
  run: RtdRun;
  solved: Solved;
}

/** Less than this is rounding. */
export const RELIEVED_MW = 0.02;

export interface Violation {
  /** Completes "… MW". */
  what: string;
  mw: number;
}

export interface TransferViolation extends Violation {
  /** The relief for each MW cut. */
  effectOf(transaction: Transaction): number;
}

export interface FlowViolation extends Violation {
  row: FlowRow;
}

export function externalFlows({ run, solved }: Dispatched): Flowing[] {
  const transactionsMw = blocksAt(solved, 0, 'transaction');
  return flowingIn(run, { transactionsMw }).filter(({ transaction, mw }) => mw > 0 && isExternal(transaction));
}

/** Schedules beyond a transfer limit, as after a derate. No redispatch can relieve these. */
export function transferViolations(dispatched: Dispatched): TransferViolation[] {
  const { conditions, samples } = dispatched.run;
  const flows = externalFlows(dispatched);
  const { model, values } = dispatched.solved;
  return gatesOf(conditions, samples[0]).flatMap(({ name, counts, importMw, exportMw }) => {
    const netMw =
      sumOf(flows, ({ transaction, mw }) => mw * netImport(transaction, counts)) +
      sumOf(generatorsAt(conditions.system, counts), (i) => evaluate(model.units[i][0].output, values));
    const mw = netMw > 0 ? netMw - importMw : -netMw - exportMw;
    if (mw <= RELIEVED_MW) return [];
    const what = `over the ${netMw > 0 ? 'import' : 'export'} limit of ${name}`;
    const effectOf = (transaction: Transaction): number => Math.sign(netMw) * netImport(transaction, counts);
    return [{ what, mw, effectOf }];
  });
}

/** How far a flow is over the facility's own rating. A reliability margin is not part of the violation. */
function excessOf({ conditions }: RtdRun, row: FlowRow, dispatch: Solved): FlowViolation {
  const { branches, interfaces } = conditions.system;
  const facility = (row.kind === 'branch' ? branches : interfaces)[row.facility];
  return {
    row,
    what: `over the limit of ${facility.id}${row.outage ? ` after ${row.outage.id}` : ''}`,
    mw: flowOf(row.terms, dispatch.model.networks[0].flowsMw) - row.limitMw - marginMwOf(conditions, facility),
  };
}

export function bindingRows({ solved }: Dispatched): FlowRow[] {
  return [...solved.model.networks[0].flowRows.rows.values()].filter(({ row }) => solved.duals[row] < 0);
}

/** The limits that would be violated if generators were dispatched on their bids alone. */
export function violationsBeforeRedispatch(dispatched: Dispatched, solver: Solver): FlowViolation[] {
  const rows = bindingRows(dispatched);
  if (rows.length === 0) return [];
  const { problem } = dispatched.solved.model;
  const points = problem.points.map(({ ratings, ...point }) => {
    const interfaces = ratings.interfaces.map((face) => ({ ...face, forwardMw: Infinity, reverseMw: Infinity }));
    return { ...point, ratings: { ...ratings, normalMw: ratings.normalMw.map(() => Infinity), interfaces } };
  });
  const unconstrained = solve({ ...problem, points, security: 'none' }, solver);
  return rows
    .map((row) => excessOf(dispatched.run, row, unconstrained))
    .filter(({ mw }) => mw > RELIEVED_MW)
    .map((violation) => ({ ...violation, what: `${violation.what} before redispatch` }));
}

export function slackMw({ solved }: Dispatched, slack: 'shed' | 'overgeneration', t = 0): number {
  return slackMwAt(solved, t, slack);
}

/** What the dispatch itself could not relieve. */
export function remainingViolations(dispatched: Dispatched): Violation[] {
  return [
    ...bindingRows(dispatched).map((row) => excessOf(dispatched.run, row, dispatched.solved)),
    { what: 'of load beyond supply', mw: slackMw(dispatched, 'shed') },
    { what: 'of overgeneration', mw: slackMw(dispatched, 'overgeneration') },
  ].filter(({ mw }) => mw > RELIEVED_MW);
}
