import { HOUR, type Span } from '../calendar/time.js';
import type { Generator } from '../case/system.js';
import type { UnitProblem } from '../model/problem.js';
import { isFixedBlock } from '../units/traits.js';
import { flexible } from '../units/treatments.js';
import { viewOf } from '../units/view.js';
import { type DayAheadRun, hoursOf, type Opening, openingOf } from './run.js';
import { type Commitments, dayAheadUnits, toCommit, toDispatch } from './units.js';

const ZERO_MW = 1e-3;

/** The hours wanted, with runs drawn out to the minimum run time and gaps under the minimum down time filled. */
function withMinimumTimes(
  { minRunHours, minDownHours }: Generator,
  opening: Opening | undefined,
  hours: (Span & { wanted: boolean; open: boolean })[],
): boolean[] {
  let { on, since } = opening ?? { on: hours[0].wanted, since: -Infinity };
  return hours.map(({ start, wanted, open }, t) => {
    const held = start < since + (on ? minRunHours : minDownHours) * HOUR;
    const next = hours.slice(t).find((hour) => hour.wanted || !hour.open);
    const soonWanted = next !== undefined && (wanted || (next.wanted && next.start < start + minDownHours * HOUR));
    const runs = open ? (on ? held || soonWanted : wanted && !held) : wanted;
    if (runs !== on) [on, since] = [runs, start];
    return on;
  });
}

/**
 * The 2003 text (I.B) dispatches every Fixed Block Unit flexibly, committed or not, and blocks on those that get any
 * energy. This adds them to the commitments. `dispatch` gives outputs by hour, then generator.
 */
export function withDispatchedBlocks(
  run: DayAheadRun,
  committed: Commitments,
  dispatch: (units: UnitProblem[]) => number[][],
): Commitments {
  const { generators } = run.conditions.system;
  const hours = hoursOf(run);
  const open = generators.map((generator, i) => {
    const opening = openingOf(run, i);
    const freeAt = opening?.on === false ? opening.since + generator.minDownHours * HOUR : -Infinity;
    return hours.map((hour, t) => {
      if (!isFixedBlock(generator) || committed[i][t] || hour.start < freeAt) return false;
      const { on, startUp } = toCommit(run, viewOf(run.conditions, i, hour), hour);
      return on === undefined && startUp !== undefined;
    });
  });
  if (!open.flat().includes(true)) return committed;
  const outputsMw = dispatch(
    dayAheadUnits(run, (view, i, t) =>
      open[i][t]
        ? { ...flexible(view, 'offline-flexible', false), neverFalls: false }
        : toDispatch(view, committed[i][t], 'flexible'),
    ),
  );
  return generators.map((generator, i) =>
    withMinimumTimes(
      generator,
      openingOf(run, i),
      hours.map((hour, t) => {
        const wanted = committed[i][t] || (open[i][t] && outputsMw[t][i] > ZERO_MW);
        return { ...hour, wanted, open: open[i][t] };
      }),
    ),
  );
}
