import { clockLabel, type DispatchDate, dateOf, type Instant } from '../market/calendar/time.js';

/** A run's own workflow has the run's id. These are its children's. */
export const workflowIds = {
  dayAhead: (run: string, date: DispatchDate): string => `${run}/${date}/day-ahead`,
  dispatchDay: (run: string, date: DispatchDate): string => `${run}/${date}`,
  hour: (run: string, start: Instant): string => `${run}/${dateOf(start)}/hour/${clockLabel(start)}`,
  rtc: (run: string, postsAt: Instant): string => `${run}/${dateOf(postsAt)}/rtc/${clockLabel(postsAt)}`,
  rtd: (run: string, start: Instant): string => `${run}/${dateOf(start)}/rtd/${clockLabel(start)}`,
  settlement: (run: string, date: DispatchDate): string => `${run}/${date}/settlement`,
};
