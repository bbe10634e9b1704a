import { dispatchDay, type Span } from '../../calendar/time.js';

/** Months are written YYYY-MM. */
export function monthAfter(month: string, count: number): string {
  const [year, number] = month.split('-').map(Number);
  return new Date(Date.UTC(year, number - 1 + count)).toISOString().slice(0, 7);
}

export function spanOfMonth(month: string): Span {
  return { start: dispatchDay(`${month}-01`).start, end: dispatchDay(`${monthAfter(month, 1)}-01`).start };
}
