import type { DispatchDate, Instant } from '../market/calendar/time.js';
import type { Settings } from '../market/case/settings.js';
import type { EditionName } from '../market/editions.js';
import type { Ref } from './store.js';

/** A day's table of contents, stored as `day-inputs`. A step is keyed by the entries that it reads, not by the whole. */
export interface DayInputs {
  date: DispatchDate;
  tariff: EditionName;
  settings: Settings;
  /** A `system` artifact. */
  system: Ref;
  /** `timeline` artifacts: the day with its look-ahead, and the week, where there are long-start units. */
  dayAhead: Ref;
  outlook?: Ref;
  /** A real-time `timeline` artifact for each hour that the day's runs can see. */
  hours: { start: Instant; timeline: Ref }[];
  /** A `billing` artifact. */
  billing?: Ref;
}
