import { netImport } from '../interchange/transactions.js';
import type { UnitPoint } from '../model/problem.js';
import { sum, sumOf } from '../numbers.js';
import { off } from '../units/treatments.js';
import type { UnitView } from '../units/view.js';
import { reducedLoads } from './demand-response.js';
import type { RtdRun } from './rtd-run.js';

interface InFirstPass {
  points: UnitPoint[];
  views: UnitView[];
  rateMwPerMinute: number;
}

/** How much of the load is left when all that runs has come down as far as it can by the next interval. */
function footroomMw({ conditions, samples, state }: RtdRun, units: InFirstPass[]): number {
  const importedMw = sumOf(state.flowing ?? [], ({ transaction, mw }) => mw * netImport(transaction, () => true));
  const leastMw = sumOf(units, ({ points: [first], rateMwPerMinute }) =>
    first.treatment === 'dispatchable' ? Math.max(first.floorMw, first.lowerMw - 5 * rateMwPerMinute) : first.lowerMw,
  );
  return sum(reducedLoads(conditions, samples[0]).loadsMw) - importedMw - leastMw;
}

/**
 * Any base point commits a ten-minute unit (17.1.2.1.2.1), and from the next interval it runs at minimum generation or
 * more. Our assumption: RTD does not start one on price if that would be overgeneration. A shortage, or
 * an RTD-CAM call, still starts it.
 */
export function withRoomToStart<Unit extends InFirstPass>(run: RtdRun, units: Unit[]): Unit[] {
  if (run.interval.cam || units.every(({ points }) => points[0].treatment !== 'offline-flexible')) return units;
  const roomMw = footroomMw(run, units);
  return units.map((unit) => {
    if (unit.points[0].treatment !== 'offline-flexible' || unit.views[0].minMw <= Math.max(roomMw, 0)) return unit;
    const points = unit.points.map((point, t) =>
      point.treatment === 'offline-flexible' ? off(unit.views[t], true) : point,
    );
    return { ...unit, points };
  });
}
