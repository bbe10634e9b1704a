import { contains, floorTo, HOUR, type Instant } from '../calendar/time.js';
import type { Transaction } from '../case/timeline.js';
import { transactionsAt } from '../interchange/requests.js';
import { scheduledBy } from '../interchange/transactions.js';
import type { TransactionInterval } from '../results/real-time.js';
import type { FailedCheckout, TransactionSchedule } from '../results/rtc.js';
import { dayAheadHourAt, type RealTimeRun } from './run.js';

/**
 * The real-time bids of a moment. With no bid of its own, an import committed for forecast load stands at its day-ahead
 * bid, and any other day-ahead schedule as a price taker.
 */
export function realTimeBids(run: RealTimeRun, at: Instant): Transaction[] {
  const { transactions, reliabilityImports = [] } = dayAheadHourAt(run, at);
  const offered = [
    ...transactionsAt(run.conditions, at),
    ...reliabilityImports.map(({ transaction, mw }) => ({ ...transaction, mw })),
    ...transactions.flatMap(({ transaction, scheduledMw: mw }) => (mw > 0 ? { ...transaction, mw, price: null } : [])),
  ];
  return offered.filter(({ id }, k) => offered.findIndex((other) => other.id === id) === k);
}

function findFor<T extends TransactionSchedule>(
  schedules: T[] | undefined,
  { id }: Transaction,
  at: Instant,
): T | undefined {
  return schedules?.find((schedule) => schedule.transaction.id === id && contains(schedule, at));
}

/** The schedule that earlier runs have set. Where none has, as in a run's first hour, it is the day-ahead one. */
export function decidedSchedule(run: RealTimeRun, transaction: Transaction, at: Instant): TransactionSchedule {
  const { system, edition } = run.conditions;
  const rolling =
    scheduledBy(system, edition, transaction) === 'hourly'
      ? undefined
      : findFor(run.rtc?.rollingSchedules, transaction, at);
  const start = floorTo(at, HOUR);
  const { transactions, reliabilityImports } = dayAheadHourAt(run, at);
  const isOwn = (one: { transaction: Transaction }): boolean => one.transaction.id === transaction.id;
  const dayAheadMw = reliabilityImports?.find(isOwn)?.mw ?? transactions.find(isOwn)?.scheduledMw ?? 0;
  return (
    rolling ??
    findFor(run.rtc?.hourlySchedules, transaction, at) ?? {
      start,
      end: start + HOUR,
      transaction,
      scheduledMw: Math.min(dayAheadMw, transaction.mw),
    }
  );
}

export function failedCheckoutOf(run: RealTimeRun, transaction: Transaction, at: Instant): FailedCheckout | undefined {
  return findFor(run.rtc?.failedCheckouts, transaction, at);
}

function curtailedToMw({ state }: RealTimeRun, { id }: Transaction, at: Instant): number {
  return Math.min(
    ...state.caps
      .filter((cap) => cap.kind === 'transaction' && cap.id === id && contains(cap, at))
      .map((cap) => cap.limitMw),
  );
}

/** The most that can flow after checkout and curtailment. */
export function allowedMw(run: RealTimeRun, transaction: Transaction, at: Instant): number {
  return Math.min(
    transaction.mw,
    failedCheckoutOf(run, transaction, at)?.confirmedMw ?? Infinity,
    curtailedToMw(run, transaction, at),
  );
}

/** A transaction in an interval. `dispatchedMw` is RTD's own schedule, at a dynamically scheduled bus. */
export function transactionInterval(
  run: RealTimeRun,
  transaction: Transaction,
  at: Instant,
  dispatchedMw?: number,
): TransactionInterval {
  const decided = decidedSchedule(run, transaction, at);
  const failure = failedCheckoutOf(run, transaction, at);
  const capMw = curtailedToMw(run, transaction, at);
  // A dynamic schedule held at its curtailment would have had what RTC15 gave it.
  const wantedMw =
    dispatchedMw === undefined || (dispatchedMw >= capMw && decided.scheduledMw > capMw)
      ? decided.scheduledMw
      : dispatchedMw;
  const confirmedMw = Math.min(wantedMw, failure?.confirmedMw ?? Infinity);
  const failedMw = failure ? failure.scheduledMw - failure.confirmedMw : 0;
  const actualMw = Math.min(confirmedMw, capMw);
  const { rtcSourceLbmp, rtcSinkLbmp } = failure ?? decided;
  return {
    transaction,
    scheduledMw: confirmedMw + failedMw,
    actualMw,
    failedMw,
    withinCustomerControl: failure?.withinCustomerControl ?? false,
    curtailedMw: confirmedMw - actualMw,
    rtcSourceLbmp,
    rtcSinkLbmp,
  };
}
