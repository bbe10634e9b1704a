import { lookupOf } from '../../case/lookup.js';
import { LEAST_EFFECT } from '../../interchange/curtailment-order.js';
import { clearingAt, outputsAt } from '../../pricing/clearing.js';
import type { UnitDispatch } from '../../results/clearing.js';
import { hasCommitment, isIsoCommitted, isTenMinute } from '../../units/traits.js';
import { bidCostPerHour } from '../../units/treatments.js';
import type { UnitView } from '../../units/view.js';
import type { Limits } from '../dispatch-limits.js';
import { ZERO_MW } from '../pricing-units.js';
import { RELIEVED_MW, slackMw } from '../violations.js';
import { describe, type Procedure, type Trial } from './procedure.js';

export interface Unit {
  i: number;
  view: UnitView;
  dispatch: UnitDispatch;
  lbmp: number;
  /** Its bus price beyond its own cost, as a share of the shortage cost: about the relief that a MW more gives. */
  pull: number;
}

function meanCost({ offer, upperMw }: UnitView): number {
  return upperMw > 0 ? bidCostPerHour(offer, upperMw) / upperMw : 0;
}

export function unitsOf({ run, solved, units }: Trial): Unit[] {
  const { system, edition, network } = run.conditions;
  const { prices, units: dispatches } = clearingAt(solved, 0, edition);
  return units.map(({ views: [view] }, i) => {
    const { lbmp } = prices.buses[lookupOf(system).bus(view.generator.bus)];
    return { i, view, dispatch: dispatches[i], lbmp, pull: (lbmp - meanCost(view)) / network.shortageCost };
  });
}

export function isStartable({ run, units }: Trial, { i, view, dispatch }: Unit): boolean {
  const idle = dispatch.treatment === 'off' && !!units[i].status?.canStart;
  return (
    idle && isTenMinute(view.generator) && isIsoCommitted(view.offer) && run.interval.cam?.mode !== 'base-points-asap'
  );
}

export function keepStart(procedure: Procedure, trial: Trial, { i, view }: Unit): void {
  const reason = `Committed for ${describe(procedure.current.violations)}.`;
  procedure.keep(trial, [{ step: 3, target: view.generator.id, mw: outputsAt(trial.solved, 0)[i], reason }]);
}

/** The relief that a start gives. Overgeneration that it causes counts for less than shedding, as its price does. */
function gainFromStart(procedure: Procedure, trial: Trial): number {
  const { overgenerationCost, loadSheddingCost } = trial.run.conditions.network;
  const surplusMw = Math.max(0, slackMw(trial, 'overgeneration') - slackMw(procedure.current, 'overgeneration'));
  const endsShedding = slackMw(trial, 'shed') < slackMw(procedure.current, 'shed') - RELIEVED_MW;
  return procedure.gainOf(trial) + (endsShedding ? surplusMw * (1 - overgenerationCost / loadSheddingCost) : 0);
}

/** Step 3, where RTD has not done it itself: the ten-minute units that help, cheapest first. */
export function commitMore(procedure: Procedure): void {
  if (procedure.relieved) return;
  const candidates = unitsOf(procedure.current)
    .filter((unit) => isStartable(procedure.current, unit) && unit.pull >= LEAST_EFFECT)
    .sort((a, b) => b.pull - a.pull);
  for (const unit of candidates) {
    if (procedure.relieved) return;
    const trial = procedure.attempt({ starts: [unit.i] });
    if (gainFromStart(procedure, trial) > RELIEVED_MW) keepStart(procedure, trial, unit);
  }
}

/** How far a unit at one of its limits has volunteered to go beyond it, in the direction that helps. */
export function manualRange({ run }: Trial, { i, view, dispatch, pull }: Unit): ((mw: number) => Limits) | undefined {
  const { minMw, upperMw, generator } = view;
  if (dispatch.treatment !== 'dispatchable' || !hasCommitment(generator)) return undefined;
  const mostMw = run.conditions.upperLimitMw(i, run.samples[0], true);
  if (pull >= LEAST_EFFECT && dispatch.outputMw >= upperMw - ZERO_MW && upperMw >= generator.normalUpperMw) {
    return mostMw > upperMw ? (mw) => ({ lowerMw: minMw, upperMw: Math.min(mostMw, upperMw + mw) }) : undefined;
  }
  const { manualMinMw = minMw } = generator;
  return pull <= -LEAST_EFFECT && dispatch.outputMw <= minMw + ZERO_MW && manualMinMw < minMw
    ? (mw) => ({ lowerMw: Math.max(manualMinMw, dispatch.outputMw - mw), upperMw })
    : undefined;
}

/** Step 5: up to the emergency limit or down to the volunteered minimum, and no further than the violation needs. */
export function operateManually(procedure: Procedure, only?: 'down'): void {
  if (procedure.relieved) return;
  for (const unit of unitsOf(procedure.current).sort((a, b) => Math.abs(b.pull) - Math.abs(a.pull))) {
    const isManual = procedure.current.run.relief.manual.some(({ generator }) => generator === unit.i);
    if (procedure.relieved || isManual || (only && unit.pull > 0)) continue;
    const range = manualRange(procedure.current, unit);
    if (!range) continue;
    const { violationMw, violations } = procedure.current;
    const extended = (mw: number): Trial => procedure.attempt({ manual: [{ generator: unit.i, ...range(mw) }] });
    const movedMw = (trial: Trial): number => outputsAt(trial.solved, 0)[unit.i] - unit.dispatch.outputMw;
    let trial = extended(violationMw);
    const effect = procedure.gainOf(trial) / Math.max(Math.abs(movedMw(trial)), ZERO_MW);
    if (procedure.gainOf(trial) <= RELIEVED_MW || effect < LEAST_EFFECT) continue;
    if (trial.violationMw > RELIEVED_MW && effect < 1) trial = extended(violationMw / effect);
    const where = movedMw(trial) > 0 ? 'above its normal upper limit' : 'below minimum generation';
    const reason = `In manual operation ${where}, for ${describe(violations)}.`;
    procedure.keep(trial, [{ step: 5, target: unit.view.generator.id, mw: Math.abs(movedMw(trial)), reason }]);
  }
}

/** Overgeneration that ramping alone will have ended by the next time point is no ground to stop a unit. */
function overgenerationLasts(trial: Trial): boolean {
  const next = Math.min(1, trial.run.points.length - 1);
  return [0, next].every((t) => slackMw(trial, 'overgeneration', t) > RELIEVED_MW);
}

/** Step 6: by minimum generation bid for each MWh, highest first. */
export function decommit(procedure: Procedure): void {
  if (!overgenerationLasts(procedure.current)) return;
  const rateOf = ({ view: { offer, minMw } }: Unit): number => bidCostPerHour(offer, minMw) / minMw;
  const candidates = unitsOf(procedure.current)
    .filter(({ view, dispatch }) => hasCommitment(view.generator) && view.minMw > 0 && dispatch.outputMw > ZERO_MW)
    .sort((a, b) => rateOf(b) - rateOf(a));
  for (const unit of candidates) {
    if (!overgenerationLasts(procedure.current)) return;
    const trial = procedure.attempt({ decommitted: [unit.i] });
    // It is held off for an hour or more, so it must not be needed at any time point.
    const sheds = trial.run.points.some(
      (_, t) => slackMw(trial, 'shed', t) > slackMw(procedure.current, 'shed', t) + RELIEVED_MW,
    );
    if (sheds || procedure.gainOf(trial) <= RELIEVED_MW) continue;
    const bid = `a minimum generation bid of $${rateOf(unit).toFixed(2)}/MWh`;
    const reason = `Decommitted, with ${bid}, for ${describe(procedure.current.violations)}.`;
    procedure.keep(trial, [{ step: 6, target: unit.view.generator.id, mw: unit.dispatch.outputMw, reason }]);
  }
}
