import { addDays, type DispatchDate, dispatchDay, type Span } from '../../calendar/time.js';
import type { Month } from '../../case/billing.js';

export function monthOf(date: DispatchDate): Month {
  return date.slice(0, 7);
}

export function addMonths(month: Month, count: number): Month {
  const [year, number] = month.split('-').map(Number);
  return new Date(Date.UTC(year, number - 1 + count)).toISOString().slice(0, 7);
}

export function monthsFrom(first: Month, count: number): Month[] {
  return Array.from({ length: count }, (_, k) => addMonths(first, k));
}

export function daysIn(month: Month): number {
  return Number(addDays(`${addMonths(month, 1)}-01`, -1).slice(8));
}

export function monthSpan(month: Month): Span {
  return { start: dispatchDay(`${month}-01`).start, end: dispatchDay(`${addMonths(month, 1)}-01`).start };
}
