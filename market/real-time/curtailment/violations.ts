import { inProportion, lookupOf, NOWHERE, type Spread, weighted } from '../../case/lookup.js';
import type { Transaction } from '../../case/timeline.js';
import { type Flowing, onInterface, transferLimits } from '../../interchange/limits.js';
import { isExternal, netImport, spreadOf } from '../../interchange/transactions.js';
import { flowOf } from '../../network/grid.js';
import { sumOf } from '../../numbers.js';
import type { FlowRow } from '../../optimization/families/transmission.js';
import { evaluate } from '../../optimization/program-builder.js';
import type { Solved } from '../../optimization/solve.js';
import { marginMwOf } from '../../optimization/time-point.js';
import { blocksAt } from '../../pricing/clearing.js';
import { flowingIn, type RtdRun } from '../rtd-run.js';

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

/** A violation whose relief for each MW cut is known without a solve. */
export interface LinearViolation extends Violation {
  effectOf(transaction: Transaction): number;
  /** For a MW less that enters at one bus and leaves at another. */
  effectBetween(entersAt: string, leavesAt: string): number;
}

export function externalFlows({ run, solved }: Dispatched): Flowing[] {
  const transactionsMw = blocksAt(solved, 0, 'transaction');
  return flowingIn(run, { transactionsMw }).filter(({ transaction, mw }) => mw > 0 && isExternal(transaction));
}

/** Schedules beyond an external interface's transfer limit, as after a derate. No redispatch can relieve these. */
export function transferViolations(dispatched: Dispatched): LinearViolation[] {
  const { conditions, samples } = dispatched.run;
  const flows = externalFlows(dispatched);
  return conditions.system.externalInterfaces.flatMap((face) => {
    const counts = onInterface(conditions.system, face);
    const netMw = sumOf(flows, ({ transaction, mw }) => mw * netImport(transaction, counts));
    const { importMw, exportMw } = transferLimits(conditions, face, samples[0]);
    const mw = netMw > 0 ? netMw - importMw : -netMw - exportMw;
    if (mw <= RELIEVED_MW) return [];
    const what = `over the ${netMw > 0 ? 'import' : 'export'} limit of ${face.id}`;
    const effectOf = (transaction: Transaction): number => Math.sign(netMw) * netImport(transaction, counts);
    return [{ what, mw, effectOf, effectBetween: () => 0 }];
  });
}

/** How far a flow is over the facility's own rating. A reliability margin is not part of the violation. */
function excessOf({ run, solved }: Dispatched, row: FlowRow, moreMw = 0): Violation {
  const { system } = run.conditions;
  const facility = (row.kind === 'branch' ? system.branches : system.interfaces)[row.facility];
  const flowMw = flowOf(row.terms, solved.model.networks[0].flowsMw) + moreMw;
  return {
    what: `over the limit of ${facility.id}${row.outage ? ` after ${row.outage.id}` : ''}`,
    mw: flowMw - row.limitMw - marginMwOf(run.conditions, facility),
  };
}

/**
 * The limits that would be violated if generators stayed at their last base points. What that leaves unbalanced, and
 * whatever replaces a cut, is taken from the dispatchable units in proportion to their size.
 */
export function violationsBeforeRedispatch(dispatched: Dispatched): LinearViolation[] {
  const { run, solved } = dispatched;
  const { system } = run.conditions;
  const { bus } = lookupOf(system);
  const { problem, units, networks } = solved.model;
  const movedMw = new Float64Array(system.buses.length);
  const sizeMw = new Float64Array(system.buses.length);
  for (const [i, { points }] of problem.units.entries()) {
    const { treatment, ceilingMw } = points[0];
    if (treatment !== 'dispatchable' && treatment !== 'offline-flexible') continue;
    const at = bus(system.generators[i].bus);
    movedMw[at] += evaluate(units[i][0].output, solved.values) - Math.min(run.state.units[i].basePointMw, ceilingMw);
    if (treatment === 'dispatchable') sizeMw[at] += ceilingMw;
  }
  const pickUp: Spread = inProportion([...sizeMw.keys()], (b) => sizeMw[b]) ?? NOWHERE;

  return [...networks[0].flowRows.rows.values()].flatMap((row) => {
    if (solved.duals[row.row] === 0) return [];
    const pickUpFactor = weighted(pickUp, row.shiftFactors);
    const undoneMw = movedMw.reduce((total, mw, b) => total - mw * (row.shiftFactors[b] - pickUpFactor), 0);
    const { what, mw } = excessOf(dispatched, row, undoneMw);
    if (mw <= RELIEVED_MW) return [];
    return {
      what: `${what} before redispatch`,
      mw,
      effectOf: (transaction: Transaction) =>
        weighted(spreadOf(system, transaction), row.shiftFactors) - netImport(transaction, () => true) * pickUpFactor,
      effectBetween: (entersAt: string, leavesAt: string) =>
        row.shiftFactors[bus(entersAt)] - row.shiftFactors[bus(leavesAt)],
    };
  });
}

export function slackMw({ solved }: Dispatched, slack: 'shed' | 'overgeneration', t = 0): number {
  return sumOf(solved.model.networks[t].islands, (island) => solved.values[island[slack]]);
}

/** What the dispatch itself could not relieve. */
export function remainingViolations(dispatched: Dispatched): Violation[] {
  return [
    ...[...dispatched.solved.model.networks[0].flowRows.rows.values()].map((row) => excessOf(dispatched, row)),
    { what: 'of load beyond supply', mw: slackMw(dispatched, 'shed') },
    { what: 'of overgeneration', mw: slackMw(dispatched, 'overgeneration') },
  ].filter(({ mw }) => mw > RELIEVED_MW);
}
