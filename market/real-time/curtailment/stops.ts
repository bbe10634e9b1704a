import { clockLabel } from '../../calendar/time.js';
import { deferrableStops, horizonViolationMwh } from '../needs-relief.js';
import { RELIEVED_MW } from '../violations.js';
import type { Procedure } from './procedure.js';

/** Part of step 3: a unit stays on for another quarter hour when the others could not make up for its stop. */
export function deferStops(procedure: Procedure): void {
  for (const stop of deferrableStops(procedure.current.run)) {
    const beforeMwh = horizonViolationMwh(procedure.current);
    if (beforeMwh === 0) return;
    const trial = procedure.attempt({ keptOn: [stop] });
    if (beforeMwh - horizonViolationMwh(trial) <= RELIEVED_MW / 12) continue;
    const { generator, minMw } = trial.units[stop.generator].views[0];
    const reason = `Kept on after ${clockLabel(stop.from)}: the other units could not have made up for its stop.`;
    procedure.keep(trial, [{ step: 3, target: generator.id, mw: minMw, reason }]);
  }
}
