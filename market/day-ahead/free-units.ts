import { HOUR } from '../calendar/time.js';
import { isFreeToRun, isFreeToStart } from '../units/traits.js';
import { viewOf } from '../units/view.js';
import { type DayAheadRun, hoursOf, openingOf } from './run.js';
import { type Commitments, toCommit } from './units.js';

/** Adds the hours in which a unit costs nothing to keep on. A solve is as likely to leave it off, and real time would lack it. */
export function withFreeUnits(run: DayAheadRun, committed: Commitments): Commitments {
  const hours = hoursOf(run);
  return run.conditions.system.generators.map((generator, i) => {
    const given = committed[i];
    const views = hours.map((hour) => viewOf(run.conditions, i, hour));
    if (!views.some(({ offer }, t) => !given[t] && isFreeToRun(generator, offer))) return given;
    const points = views.map((view, t) => toCommit(run, view, hours[t]));
    const isFree = (t: number): boolean => points[t].on === undefined && isFreeToRun(generator, views[t].offer);
    const minDownSeconds = generator.minDownHours * HOUR;

    /** Staying on until its free hours end must leave it time to meet its minimum times before its next commitment. */
    const keepsMinimumTimes = (t: number, since: number): boolean => {
      const end = hours.findIndex((_, s) => s > t && (given[s] || !isFree(s)));
      if (end < 0 || given[end]) return true;
      const next = given.indexOf(true, end);
      const hasRun = points[end].on === false || hours[end].start >= since + generator.minRunHours * HOUR;
      return hasRun && (next < 0 || hours[next].start >= hours[end].start + minDownSeconds);
    };

    const opening = openingOf(run, i);
    let { on, since } = opening ?? { on: given[0], since: -Infinity };
    return hours.map(({ start }, t) => {
      const mayStart = (!opening && t === 0) || (points[t].startUp !== undefined && isFreeToStart(views[t].offer));
      const mayRun = on || (mayStart && start >= since + minDownSeconds);
      const runs = given[t] || (isFree(t) && mayRun && keepsMinimumTimes(t, on ? since : start));
      if (runs !== on) [on, since] = [runs, start];
      return on;
    });
  });
}
