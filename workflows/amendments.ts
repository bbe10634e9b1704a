import { allHandlersFinished, condition, setHandler } from '@temporalio/workflow';
import { type LiveClock, marketTimeOf } from '../market/calendar/live-clock.js';
import { ceilTo, HOUR, type Instant } from '../market/calendar/time.js';
import { intervalAt } from '../market/calendar/timetable.js';
import type { DayPlan, Ref, Resumption } from '../record/steps.js';
import { record, type Scope, siteOf } from './execution.js';
import { Lock } from './lock.js';
import { amendRun } from './messages.js';

/** A dispatch day's plan, which operators amend between intervals. */
export class Amendments {
  private readonly lock = new Lock();
  private plan?: DayPlan;
  /** A live call has changed intervals that had begun, so the hour must stop and the day go back. */
  mustRewind = false;
  /** Intervals before the latest call were posted in their time, even if they are solved again to end there. */
  postedUntil = -Infinity;

  constructor(
    private readonly day: Scope,
    /** Intervals before this have begun, and only a live call can reach them. */
    private begunUntil: Instant,
    private readonly clock?: LiveClock,
  ) {
    setHandler(amendRun, (change) => this.lock.run(() => this.amend(change)));
  }

  /** Closes the interval that starts then, or in a batch its hour, to amendments, and gives the plan that it follows. */
  begin(at: Instant): Promise<DayPlan> {
    return this.lock.run(async () => {
      const plan = await this.currentPlan();
      const end = this.day.run.batch ? ceilTo(at + 1, HOUR) : intervalAt(at, plan.camCalls).end;
      if (!this.mustRewind) this.begunUntil = Math.max(this.begunUntil, end);
      return plan;
    });
  }

  /** Where the day goes on from after a live call. */
  rewind(): Promise<Resumption> {
    return this.lock.run(() => {
      this.mustRewind = false;
      return record.goBack(siteOf(this.day));
    });
  }

  finalPlan(): Promise<DayPlan> {
    return this.lock.run(() => this.currentPlan());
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
      this.mustRewind = true;
      this.postedUntil = Math.min(from, marketTimeOf(this.clock, Date.now()));
    }
    return from;
  }
}
