import { ceilTo, contains, HOUR, QUARTER_HOUR } from '../../calendar/time.js';
import type { DayAheadHour } from '../../results/day-ahead.js';
import { own, total } from '../arithmetic.js';
import type { Findings, Log } from '../findings.js';
import type { Market } from '../solve/scene.js';
import { rounding } from '../tolerances.js';
import { startsWithin } from '../units.js';
import type { DayAheadRecord, IntervalInView, SolvedPass } from './views.js';

/** What passes 2 to 4 commit for reliability is in the posted hour, from which real time takes it (17.1.3). */
export function checkReliabilityIsPosted(
  { system, layout }: Market,
  log: Log,
  { passes }: DayAheadRecord,
  hour: DayAheadHour,
  t: number,
): void {
  const solvedAs = (named: RegExp): SolvedPass[] =>
    passes.flatMap(({ pass, solved }) => (solved && named.test(pass) ? solved : []));
  for (const { committed } of solvedAs(/^[23]/)) {
    for (const [i, { id }] of system.generators.entries()) {
      const isPosted = !!(hour.units[i].committed ?? hour.units[i].committedWithoutSchedule);
      log.holds('commitments', id, isPosted || !committed[i][t], 'it was committed for reliability, and is not posted');
    }
  }
  for (const { transaction, scheduledMw } of hour.transactions) {
    const { id } = transaction;
    if (total(layout.crossings(transaction), ({ sign }) => sign) <= 0) continue;
    const mostIn = (named: RegExp): number =>
      Math.max(0, ...solvedAs(named).map(({ clearings }) => own(clearings[t].transactionsMw, id) ?? 0));
    if (mostIn(/^4/) <= mostIn(/^1/) + rounding(2)) continue;
    const postedMw = hour.reliabilityImports?.find((one) => one.transaction.id === id)?.mw ?? scheduledMw;
    log.atLeast('commitments', id, 'needed for forecast load, what is posted', postedMw, mostIn(/^4/), rounding(1));
  }
}

/** Whether nothing of its own keeps the unit off: an outage, its choice, a minimum down time or an order to stop. */
export function isFreeToRun({ units, state, relief, facts }: IntervalInView, i: number): boolean {
  const [{ available, commits, isoCommitted, generator }, before] = [units[i], state.units[i]];
  const restedAt = before.on ? -Infinity : ceilTo(before.since + generator.minDownHours * HOUR, QUARTER_HOUR);
  const isHeldOff = facts.span.start < Math.max(restedAt, before.heldOffUntil ?? -Infinity);
  return available && commits && isoCommitted && !isHeldOff && !relief?.decommitted.includes(i);
}

/** Who has committed the unit for now, in a way that no later stage may undo. */
function committedBy({ units, result, dayAhead, facts, rtc }: IntervalInView, i: number): string | undefined {
  const { id } = units[i].generator;
  const scheduled = dayAhead.hours.find((hour) => contains(hour, result.start))?.units[i];
  const reason = scheduled?.committed ?? scheduled?.committedWithoutSchedule;
  const isRtcs = startsWithin(units[i], 30) && (reason === 'economic' || reason === 'self');
  if (reason && !isRtcs) return 'the day-ahead market';
  if (facts.events.some((event) => event.kind === 'supplemental-commitment' && event.generator === id))
    return 'the operator';
  const evaluated = rtc.evaluated?.some((one) => one.generator === id && contains(one, result.start));
  return evaluated ? 'a Supplemental Resource Evaluation' : undefined;
}

/** A unit that an earlier stage committed is on. */
export function checkCommitmentsHold(view: IntervalInView, findings: Findings): void {
  const log = findings.at('RTD posting', view.result.start);
  for (const [i, { generator }] of view.units.entries()) {
    const by = isFreeToRun(view, i) ? committedBy(view, i) : undefined;
    if (by) log.holds('commitments', generator.id, view.result.units[i].on, `${by} committed it, and it is off`);
  }
}
