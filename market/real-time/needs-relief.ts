import { MINUTE } from '../calendar/time.js';
import { inProportion, lookupOf, NOWHERE, weighted } from '../case/lookup.js';
import type { UnscheduledFlow } from '../case/system.js';
import { LEAST_EFFECT } from '../interchange/curtailment-order.js';
import type { Flowing } from '../interchange/limits.js';
import { netImport, spreadOf } from '../interchange/transactions.js';
import type { FlowRow } from '../model/families/transmission.js';
import { sum, sumOf } from '../numbers.js';
import type { Relief, RtdRun } from './rtd-run.js';
import {
  bindingRows,
  type Dispatched,
  externalFlows,
  RELIEVED_MW,
  remainingViolations,
  slackMw,
  transferViolations,
} from './violations.js';

export function flowsOf(dispatched: Dispatched, firm: boolean): Flowing[] {
  return externalFlows(dispatched).filter(({ transaction }) => transaction.firm === firm);
}

/** The neighbours' non-firm transactions that flow through New York, lowest NERC priority first. */
export function unscheduledNonFirm({ conditions, samples }: RtdRun): (UnscheduledFlow & { mw: number })[] {
  return conditions.system.unscheduledFlows
    .filter(({ nercPriority }) => nercPriority !== undefined && nercPriority < 7)
    .map((flow) => ({ ...flow, mw: conditions.unscheduledMw(flow.id, samples[0]) }))
    .filter(({ mw }) => mw !== 0)
    .sort((a, b) => (a.nercPriority ?? 0) - (b.nercPriority ?? 0));
}

export function flowEffect(
  { conditions }: RtdRun,
  { shiftFactors }: FlowRow,
  flow: UnscheduledFlow & { mw: number },
): number {
  const { bus } = lookupOf(conditions.system);
  return Math.sign(flow.mw) * (shiftFactors[bus(flow.entersAt)] - shiftFactors[bus(flow.leavesAt)]);
}

/** Whether non-firm service, scheduled or not, may contribute to a binding limit: it flows that way on its way to load. */
function nonFirmMayContribute(dispatched: Dispatched): boolean {
  const { run, solved } = dispatched;
  const [flows, unscheduled] = [flowsOf(dispatched, false), unscheduledNonFirm(run)];
  if (flows.length + unscheduled.length === 0) return false;
  const { busLoadsMw } = solved.model.problem.points[0];
  const load = inProportion([...busLoadsMw.keys()], (bus) => busLoadsMw[bus]) ?? NOWHERE;
  return bindingRows(dispatched).some((row) => {
    const effectOf = ({ transaction }: Flowing): number =>
      weighted(spreadOf(run.conditions.system, transaction), row.shiftFactors) -
      netImport(transaction, () => true) * weighted(load, row.shiftFactors);
    return [...flows.map(effectOf), ...unscheduled.map((flow) => flowEffect(run, row, flow))].some(
      (effect) => effect >= LEAST_EFFECT,
    );
  });
}

/** Congestion that redispatch relieves is ordinary, unless non-firm service contributes: that must go first. */
export function needsRelief(dispatched: Dispatched): boolean {
  return (
    remainingViolations(dispatched).length > 0 ||
    transferViolations(dispatched).length > 0 ||
    (deferrableStops(dispatched.run).length > 0 && horizonViolationMwh(dispatched) > 0) ||
    nonFirmMayContribute(dispatched)
  );
}

/** Units prepare for a stop some intervals ahead, so one is put off as soon as it is this near. */
const DEFERRAL_REACH_SECONDS = 30 * MINUTE;

/** The coming stops that the ISO is free to put off, earliest first. */
export function deferrableStops({ statuses, state, interval }: RtdRun): NonNullable<Relief['keptOn']> {
  const stops = statuses.flatMap((own, generator) => {
    const stop = state.units[generator].on ? own.find(({ on }) => !on) : undefined;
    const isNear = stop && !stop.compelled && stop.start <= interval.start + DEFERRAL_REACH_SECONDS;
    return isNear ? { generator, from: Math.max(stop.start, interval.start) } : [];
  });
  return stops.sort((a, b) => a.from - b.from);
}

/** Shedding, overgeneration and overloads over all of a run's points. A reliability margin is no part of it. */
export function horizonViolationMwh(dispatched: Dispatched): number {
  const { model, values } = dispatched.solved;
  return sumOf(model.networks, ({ flowRows }, t) => {
    const overloadsMw = [...flowRows.rows.values()].map(({ slacks }) => values[slacks[slacks.length - 1]]);
    const mw = slackMw(dispatched, 'shed', t) + slackMw(dispatched, 'overgeneration', t) + sum(overloadsMw);
    return mw > RELIEVED_MW ? mw * model.hours[t] : 0;
  });
}
