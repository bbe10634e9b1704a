import type { DispatchInterval } from '../../calendar/timetable.js';
import type { Solver } from '../../model/solver.js';
import { sumOf } from '../../numbers.js';
import type { Relief } from '../rtd-run.js';
import type { RealTimeRun } from '../run.js';
import { RELIEVED_MW, slackMw } from '../violations.js';
import { cutForTransferLimits, cutUnscheduled, cutWhatHelps } from './cuts.js';
import { commitMore, decommit, operateManually } from './generators.js';
import { curtailLoad } from './load.js';
import { pairWithCuts, pairWithManualOperation } from './pairs.js';
import { describe, Procedure, totalMw } from './procedure.js';
import { deferStops } from './stops.js';

/** RTD has redispatched already. This records how much of the relief that was. */
function recordRedispatch(procedure: Procedure): void {
  const { current } = procedure;
  const before = current.beforeRedispatch();
  const leftMw = sumOf(current.violations, ({ what, mw }) => (before.some((b) => b.what.startsWith(what)) ? mw : 0));
  const mw = totalMw(before) - leftMw;
  if (mw > RELIEVED_MW) procedure.keep(current, [{ step: 3, mw, reason: `Redispatched for ${describe(before)}.` }]);
}

/** The procedures of 16.3.4.2, in order. Each does nothing once the violation is relieved. */
export function relieve(base: RealTimeRun, interval: DispatchInterval, solver: Solver): Relief {
  const procedure = new Procedure(base, interval, solver);
  deferStops(procedure);
  cutForTransferLimits(procedure, false);
  cutWhatHelps(procedure, false, (trial) => trial.beforeRedispatch());
  cutWhatHelps(procedure, false, ({ violations }) => violations);
  cutUnscheduled(procedure);
  recordRedispatch(procedure);
  commitMore(procedure);
  cutForTransferLimits(procedure, true);
  // The imports just cut must be replaced, which may itself call for the earlier steps.
  cutWhatHelps(procedure, false, ({ violations }) => violations);
  commitMore(procedure);
  cutWhatHelps(procedure, true, ({ violations }) => violations);
  pairWithCuts(procedure);
  // A cut of an export or a wheel may have taken away the counterflow that kept a border within its limit.
  for (const firm of [false, true]) cutForTransferLimits(procedure, firm);
  operateManually(procedure);
  pairWithManualOperation(procedure);
  decommit(procedure);
  curtailLoad(procedure);
  const shedMw = slackMw(procedure.current, 'shed');
  if (shedMw > RELIEVED_MW) {
    procedure.keep(procedure.current, [{ step: 7, mw: shedMw, reason: 'Load shed: no earlier step could supply it.' }]);
  }
  return { ...procedure.current.run.relief, actions: procedure.actions };
}
