import { contains, floorTo, type Instant, QUARTER_HOUR } from '../../calendar/time.js';
import type { Findings, Log } from '../findings.js';
import { startsWithin } from '../units.js';
import { isFreeToRun } from './commitments.js';
import { isDynamic } from './real-time-interchange.js';
import type { IntervalInView } from './views.js';

/** RTD may start a unit again on price. Doing so at this many stops in a row is never letting it stop. */
const UNDONE_STOPS = 3;

/** What flows is what an RTC scheduled, and that is within its bid. */
function checkSchedules({ market, result, rtc }: IntervalInView, log: Log): void {
  const binding = [...rtc.rollingSchedules, ...rtc.hourlySchedules].filter((one) => contains(one, result.start));
  for (const { transaction, scheduledMw } of binding)
    log.within('rtc-decisions', transaction.id, "RTC's schedule", scheduledMw, [0, transaction.mw], 0);
  const ids = new Set(binding.map(({ transaction }) => transaction.id));
  for (const id of ids) {
    const own = binding.filter(({ transaction }) => transaction.id === id);
    if (isDynamic(market, own[0].transaction)) continue;
    const { scheduledMw: postedMw = 0, failedMw = 0 } =
      result.transactions.find(({ transaction }) => transaction.id === id) ?? {};
    // What failed checkout is posted as it was before RTC knew of that.
    if (failedMw > 0) continue;
    const isOurs = own.some(({ scheduledMw }) => scheduledMw === postedMw);
    log.holds('rtc-decisions', id, isOurs, `RTC scheduled ${own[0].scheduledMw} MW, and RTD took ${postedMw} MW`);
  }
}

/** Holds RTD to the starts, stops and schedules that RTC made binding. */
export class RtcDecisions {
  /** By generator: the quarter hours, since it was last off, at which RTC had it stop and no violation put that off. */
  private readonly undone = new Map<string, Set<Instant>>();

  check(view: IntervalInView, findings: Findings): void {
    const { result, rtc, units } = view;
    const log = findings.at('RTD posting', result.start);
    checkSchedules(view, log);
    const quarter = rtc.quarters.find((span) => contains(span, result.start));
    for (const [i, unit] of quarter ? units.entries() : []) {
      if (!startsWithin(unit, 30) || !unit.isoCommitted) continue;
      const { id } = unit.generator;
      const [{ on, instructed }, before, wanted] = [result.units[i], view.state.units[i], quarter?.on[i]];
      if (wanted && isFreeToRun(view, i)) log.holds('rtc-decisions', id, on, 'RTC committed it, and it is off');
      if (!on) this.undone.delete(id);
      const wasInstructed = (before.instructed?.until ?? -Infinity) > result.start;
      const isPutOff = view.relief?.keptOn?.some(({ generator }) => generator === i);
      if (isPutOff || wanted || !on || !before.on || instructed !== 'rtd' || wasInstructed) continue;
      const stops = (this.undone.get(id) ?? new Set<Instant>()).add(floorTo(result.start, QUARTER_HOUR));
      this.undone.set(id, stops);
      const message = `RTC has stopped it ${stops.size} times in a row, and RTD has kept it on each time`;
      log.holds('rtc-decisions', id, stops.size < UNDONE_STOPS, message);
    }
  }
}
