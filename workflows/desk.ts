import { allHandlersFinished, condition, setHandler, sleep } from '@temporalio/workflow';
import { type LiveClock, marketTimeOf, wallMsOf } from '../market/calendar/live-clock.js';
import { ceilTo, FIVE_MINUTES, HOUR, type Instant } from '../market/calendar/time.js';
import { type DispatchInterval, intervalAt } from '../market/calendar/timetable.js';
import type { DayPlan, Ref, Resumption } from '../record/steps.js';
import { meanwhile, record, type Scope, siteOf } from './execution.js';
import { amendRun } from './messages.js';

/** What an hour asks of the day that it is part of. */
export interface Desk {
  /** Waits until the interval that starts then may begin, and gives the plan that it follows. */
  begin(at: Instant): Promise<DayPlan>;
  /** A call has changed intervals that had begun, so the hour must stop and the day go back. */
  readonly isOvertaken: boolean;
  /** Sees that something is posted for the interval on time. */
  post<T>(interval: DispatchInterval, dispatching: Promise<T>): Promise<T>;
}

/** An hour of a batch is a workflow of its own, and keeps the plan that it was given. */
export function fixedDesk(plan: DayPlan): Desk {
  return { begin: async () => plan, isOvertaken: false, post: (_, dispatching) => dispatching };
}

export async function sleepUntil(clock: LiveClock, at: Instant): Promise<void> {
  const ms = wallMsOf(clock, at) - Date.now();
  if (ms >= 1) await sleep(ms);
}

/** A dispatch day's control desk: it takes what operators send between intervals, and in a live run keeps the time. */
export class ControlDesk implements Desk {
  private plan?: DayPlan;
  private busy = false;
  /** Intervals before the latest call were posted in their time, even if they are solved again to end there. */
  private postedUntil = -Infinity;
  isOvertaken = false;

  constructor(
    private readonly day: Scope,
    /** Intervals before this have begun, and only a live call can reach them. */
    private begunUntil: Instant,
    private readonly clock?: LiveClock,
  ) {
    setHandler(amendRun, (change) => this.inTurn(() => this.amend(change)));
  }

  async begin(at: Instant): Promise<DayPlan> {
    // An RTD is initialised five minutes before it posts (17.1.2.1.1).
    const ms = this.clock ? wallMsOf(this.clock, at - FIVE_MINUTES) - Date.now() : 0;
    if (ms >= 1) await condition(() => this.isOvertaken, ms);
    return this.inTurn(async () => {
      const plan = await this.currentPlan();
      const end = this.day.run.batch ? ceilTo(at + 1, HOUR) : intervalAt(at, plan.camCalls).end;
      if (!this.isOvertaken) this.begunUntil = Math.max(this.begunUntil, end);
      return plan;
    });
  }

  /** Where the day goes on from after it was overtaken. */
  goBack(): Promise<Resumption> {
    return this.inTurn(() => {
      this.isOvertaken = false;
      return record.goBack(siteOf(this.day));
    });
  }

  async post<T>(interval: DispatchInterval, dispatching: Promise<T>): Promise<T> {
    if (!this.clock || interval.start < this.postedUntil) return dispatching;
    let ended = false;
    const result = meanwhile(
      dispatching.finally(() => {
        ended = true;
      }),
    );
    const dueMs = wallMsOf(this.clock, interval.start);
    if (dueMs - Date.now() >= 1) await condition(() => ended, dueMs - Date.now());
    // With no worker to post it, a result that was ready in time is late all the same.
    if (!ended || Date.now() > dueMs) await record.postAdvisory(siteOf(this.day), interval);
    return result;
  }

  /** The plan that the day ended under. */
  finalPlan(): Promise<DayPlan> {
    return this.inTurn(() => this.currentPlan());
  }

  close(): Promise<void> {
    return condition(allHandlersFinished);
  }

  private async currentPlan(): Promise<DayPlan> {
    this.plan ??= await record.readPlan(siteOf(this.day));
    return this.plan;
  }

  private async amend(change: Ref): Promise<Instant> {
    this.plan = undefined;
    const from = await record.amend({ ...siteOf(this.day), at: this.begunUntil }, change);
    if (this.clock && from < this.begunUntil) {
      this.isOvertaken = true;
      this.postedUntil = Math.min(from, marketTimeOf(this.clock, Date.now()));
    }
    return from;
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    while (this.busy) await condition(() => !this.busy);
    this.busy = true;
    try {
      return await work();
    } finally {
      this.busy = false;
    }
  }
}
