import type { Billing } from '../../case/billing.js';
import type { Settings } from '../../case/settings.js';
import type { System } from '../../case/system.js';
import type { Edition } from '../../editions.js';
import type { DayAheadResult } from '../../results/day-ahead.js';
import type { IntervalColumns } from '../../results/interval-columns.js';
import type { IntervalResult } from '../../results/real-time.js';

/** A dispatched day, as it was posted. */
export interface MarketDay<Interval = IntervalResult> {
  system: System;
  edition: Pick<Edition, 'scheduleSetToActualMw'>;
  /** What is absent has its default. */
  mitigation?: Partial<Settings['mitigation']>;
  dayAhead: Pick<DayAheadResult, 'date' | 'hours'> & Partial<Pick<DayAheadResult, 'opening'>>;
  intervals: Interval[];
  billing: Billing;
}

export type SettledDay = MarketDay<IntervalColumns>;
