import { ceilTo, clockLabel, type Instant, QUARTER_HOUR, type Span } from '../market/calendar/time.js';
import { isRtc15 } from '../market/calendar/timetable.js';
import type { Commitment, Ref } from '../record/steps.js';
import { asInterval, meanwhile } from './execution.js';
import { type HourInput, realTimeInput } from './hour.js';
import { workflowIds } from './ids.js';
import { realTimeCommitment } from './real-time.js';

/** An hour's RTC runs, posted and still solving. Each starts 15 minutes before it posts, from the last state known. */
export class RtcRuns {
  private readonly runs: { postsAt: Instant; commitment: Promise<Commitment> }[];

  private constructor(at: Instant, inForce: Commitment) {
    this.runs = [{ postsAt: at, commitment: Promise.resolve(inForce) }];
  }

  /** The day's first RTC starts from midnight, and RTD waits for it. A day taken up part-way restarts the one then solving. */
  static async open(hour: HourInput): Promise<RtcRuns> {
    const { state, commitment, solving } = hour.realTime;
    const inForce =
      commitment && hour.at > hour.day.start ? commitment : await runRtc(hour, hour.at, state, commitment);
    const runs = new RtcRuns(hour.at, inForce);
    if (solving && hasPosting(hour, solving.postsAt)) runs.start(hour, solving.postsAt, solving.state, inForce);
    return runs;
  }

  /** Starts the RTC whose time to start falls in this interval, if there is one. */
  async startIfDue(hour: HourInput, interval: Span, state: Ref): Promise<void> {
    const startsAt = ceilTo(interval.start, QUARTER_HOUR);
    const postsAt = startsAt + QUARTER_HOUR;
    if (startsAt < interval.end && hasPosting(hour, postsAt)) {
      this.start(hour, postsAt, state, await this.postedBy(startsAt));
    }
  }

  postedBy(at: Instant): Promise<Commitment> {
    return (this.runs.findLast(({ postsAt }) => postsAt <= at) ?? this.runs[0]).commitment;
  }

  private start(hour: HourInput, postsAt: Instant, state: Ref, previous: Commitment): void {
    this.runs.push({ postsAt, commitment: meanwhile(runRtc(hour, postsAt, state, previous)) });
  }
}

function hasPosting({ day, plan }: HourInput, at: Instant): boolean {
  return at < day.end && (plan.commitmentEveryMinutes === 15 || isRtc15(at));
}

function runRtc(hour: HourInput, postsAt: Instant, state: Ref, previous: Commitment | undefined): Promise<Commitment> {
  const { run, date, plan } = hour;
  const input = { ...realTimeInput(hour, postsAt, state), ...previous, postsAt };
  // No RTC15 has come before a run's first hour, so its first RTC checks that hour out.
  const checkoutSeconds = isRtc15(postsAt) || !previous ? plan.checkoutDeadlineSeconds : undefined;
  return asInterval(
    realTimeCommitment,
    { run, date, at: postsAt, input, amp: plan.ampPostings.includes(postsAt), checkoutSeconds },
    { workflowId: workflowIds.rtc(run.id, postsAt), summary: `RTC posting at ${clockLabel(postsAt)}` },
  );
}
