import type { System } from '../../market/case/system.js';
import type { DayAheadHour, DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import type { DaySettlement } from '../../market/settlement/ledger/ledger.js';
import { CONSTRAINT_HEADER, constraintLines } from './constraints.js';
import { ANCILLARY_PRICE_HEADER, ancillaryPriceLines, PRICE_HEADER, priceLines } from './prices.js';
import {
  DAY_AHEAD_SCHEDULE_HEADER,
  dayAheadScheduleLines,
  REAL_TIME_SCHEDULE_HEADER,
  realTimeScheduleLines,
} from './schedules.js';

export interface SettledDay {
  system: System;
  dayAhead: DayAheadResult;
  intervals: IntervalResult[];
  settlement: DaySettlement;
}

/** A file is its header and then each day's lines. None holds a run's id or the time at which it ran. */
export interface ExportFile {
  name: string;
  header: string;
  lines(day: SettledDay): string[];
}

function hourly(name: string, header: string, linesOf: (system: System, hour: DayAheadHour) => string): ExportFile {
  return { name, header, lines: ({ system, dayAhead }) => dayAhead.hours.map((hour) => linesOf(system, hour)) };
}

function byInterval(
  name: string,
  header: string,
  linesOf: (system: System, interval: IntervalResult) => string,
): ExportFile {
  return { name, header, lines: ({ system, intervals }) => intervals.map((interval) => linesOf(system, interval)) };
}

export const EXPORT_FILES: ExportFile[] = [
  hourly('prices-da.csv', PRICE_HEADER, priceLines),
  byInterval('prices-rt.csv', PRICE_HEADER, priceLines),
  hourly('ancillary-prices-da.csv', ANCILLARY_PRICE_HEADER, ancillaryPriceLines),
  byInterval('ancillary-prices-rt.csv', ANCILLARY_PRICE_HEADER, ancillaryPriceLines),
  hourly('schedules-da.csv', DAY_AHEAD_SCHEDULE_HEADER, dayAheadScheduleLines),
  byInterval('schedules-rt.csv', REAL_TIME_SCHEDULE_HEADER, realTimeScheduleLines),
  hourly('constraints-da.csv', CONSTRAINT_HEADER, (_, hour) => constraintLines(hour)),
  byInterval('constraints-rt.csv', CONSTRAINT_HEADER, (_, interval) => constraintLines(interval)),
];
