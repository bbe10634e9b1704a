import {
  type DispatchDate,
  dateOf,
  type Instant,
  instantsShowing,
  isDispatchDate,
  isoTime,
} from '../market/calendar/time.js';
import { UsageError } from './errors.js';
import { dateRange } from './words.js';

const MOMENT =
  /^(?:(\d{4}-\d{2}-\d{2})[T ])?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(Z|[+-](?:[01]\d|2[0-3]):?[0-5]\d)?$/i;
const CHOICES_SHOWN = 4;

function offsetSeconds(offset: string): number {
  if (offset.toUpperCase() === 'Z') return 0;
  return (offset[0] === '-' ? -60 : 60) * (60 * Number(offset.slice(1, 3)) + Number(offset.slice(-2)));
}

/** The one instant of a run's days that a user's TIME means. Without an offset it is New York's clock. */
export function parseMoment(text: string, dates: DispatchDate[]): Instant {
  const match = MOMENT.exec(text.trim());
  const [, date, hours, minutes, seconds = '0', offset] = match ?? [];
  if (!match || (date && !isDispatchDate(date))) {
    throw new UsageError(`"${text}" is not a time. Write it as 17:35 or ${dates[0]}T17:35, with an offset if needed.`);
  }
  const clockSeconds = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  const instants = (date ? [date] : dates).flatMap((day) => {
    const wall = Date.parse(day) / 1000 + clockSeconds;
    return offset ? [wall - offsetSeconds(offset)] : instantsShowing(wall);
  });
  if (instants.length === 0) throw new UsageError(`New York's clocks skip ${text} when daylight saving time begins.`);

  const inRun = instants.filter((at) => dates.includes(dateOf(at)));
  if (inRun.length === 0) throw new UsageError(`${text} is outside the run, which covers ${dateRange(dates)}.`);
  if (inRun.length === 1) return inRun[0];
  const choices = inRun.slice(0, CHOICES_SHOWN).map(isoTime).join(', ') + (inRun.length > CHOICES_SHOWN ? ', …' : '');
  throw new UsageError(`${text} comes ${inRun.length} times in this run. Say which: ${choices}`);
}
