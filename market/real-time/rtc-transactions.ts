import { floorTo, HOUR, type Instant, QUARTER_HOUR, type Span } from '../calendar/time.js';
import { isRtc15 } from '../calendar/timetable.js';
import type { System } from '../case/system.js';
import type { Transaction } from '../case/timeline.js';
import { withForeseenCuts } from '../interchange/foreseen-cuts.js';
import type { Flowing } from '../interchange/limits.js';
import { type Request, runAround, wholeSchedules } from '../interchange/requests.js';
import { bidCost, proxyAt, scheduledBy } from '../interchange/transactions.js';
import { posted, sumOf } from '../numbers.js';
import type { Advice } from '../pricing/clearing.js';
import { locationPrice } from '../pricing/lbmp.js';
import type { ProxyConstraint } from '../results/clearing.js';
import type { ProxyRecord, RtcResult, TransactionSchedule } from '../results/rtc.js';
import type { RealTimeRun } from './run.js';
import { allowedMw, decidedSchedule, realTimeBids } from './schedules.js';

/** How long after its posting the first span that an RTC can still schedule begins. RTD schedules a dynamic bus. */
const LEAD_SECONDS = { hourly: 3 * QUARTER_HOUR, variable: 2 * QUARTER_HOUR, cts: QUARTER_HOUR, dynamic: 0 };

function decidedMw(run: RealTimeRun, transaction: Transaction, at: Instant): number {
  return Math.min(decidedSchedule(run, transaction, at).scheduledMw, allowedMw(run, transaction, at));
}

export function flowingAt(run: RealTimeRun, at: Instant): Flowing[] {
  return realTimeBids(run, at).map((transaction) => ({ transaction, mw: decidedMw(run, transaction, at) }));
}

/** What an RTC can schedule at its points, and what earlier runs have fixed there. */
export function rtcRequests(run: RealTimeRun, postsAt: Instant, points: Span[]): Request[] {
  const { system, edition } = run.conditions;
  const requests: Request[] = [];
  for (const [first, { start }] of points.entries()) {
    for (const transaction of realTimeBids(run, start)) {
      if (requests.some((request) => request.transaction.id === transaction.id && request.last >= first)) continue;
      const scheduling = scheduledBy(system, edition, transaction);
      const hourStart = floorTo(start, HOUR);
      const hourly = scheduling === 'hourly';
      const span = hourly ? runAround(transaction, start) : points[first];
      const decided = (hourly ? hourStart : start) < postsAt + LEAD_SECONDS[scheduling];
      // A minimum run that has begun goes on at the level of its last decided hour.
      const begun = hourly && span.start < postsAt + LEAD_SECONDS.hourly;
      const lastDecidedAt = Math.min(start, floorTo(postsAt + LEAD_SECONDS.hourly - 1, HOUR));
      const fixedMw =
        decided || begun
          ? Math.min(
              decidedMw(run, transaction, decided ? start : Math.max(lastDecidedAt, postsAt)),
              allowedMw(run, transaction, start),
            )
          : undefined;
      const end = fixedMw === undefined ? span.end : Math.min(span.end, hourStart + HOUR);
      const last = points.findLastIndex((point) => point.start < end);
      requests.push({
        transaction,
        first,
        last,
        price: bidCost(transaction),
        lowerMw: fixedMw ?? 0,
        upperMw: fixedMw ?? allowedMw(run, transaction, start),
      });
    }
  }
  return withForeseenCuts(run.conditions, points, requests);
}

/** The mean over some of an RTC's points. An hourly limit's dual may fall on any of them; its mean is what counts. */
function proxyRecord(system: System, run: ProxyRecord['run'], clearings: Advice[]): ProxyRecord {
  const mean = (of: (clearing: Advice) => number): number => sumOf(clearings, of) / clearings.length;
  const prices = system.proxies.map((_, k) => {
    const part = (name: 'energy' | 'losses' | 'congestion'): number =>
      mean((clearing) => clearing.prices.proxies[k][name]);
    return locationPrice(part('energy'), part('losses'), part('congestion'), clearings[0].prices.proxies[k].rule);
  });
  const kinds = ['interface-atc', 'interface-ramp', 'nyca-ramp'] as const;
  const constraints = system.proxies.flatMap(({ id }) =>
    kinds.flatMap((kind): ProxyConstraint[] => {
      const congestion = posted(
        mean((clearing) =>
          sumOf(clearing.proxyConstraints, (c) => (c.proxy === id && c.kind === kind ? c.congestion : 0)),
        ),
      );
      return Math.abs(congestion) < 0.005 ? [] : [{ proxy: id, kind, congestion }];
    }),
  );
  return { start: clearings[0].start, end: clearings[clearings.length - 1].end, run, prices, constraints };
}

type Scheduled = Pick<RtcResult, 'hourlySchedules' | 'rollingSchedules' | 'failedCheckouts' | 'proxyRecords'>;

/** The schedules that this RTC makes binding, added to those of earlier runs that have not expired. */
export function bindingSchedules(
  run: RealTimeRun,
  postsAt: Instant,
  requests: Request[],
  clearings: Advice[],
): Scheduled {
  const { system, edition } = run.conditions;
  const unexpired = <T extends Span>(items: T[] = []): T[] => items.filter(({ end }) => end > postsAt);
  const result: Scheduled = {
    hourlySchedules: unexpired(run.rtc?.hourlySchedules),
    rollingSchedules: unexpired(run.rtc?.rollingSchedules),
    failedCheckouts: unexpired(run.rtc?.failedCheckouts),
    proxyRecords: unexpired(run.rtc?.proxyRecords),
  };
  const schedules = wholeSchedules(requests, clearings);

  const bind = (name: ProxyRecord['run'], first: number, count: number, into: TransactionSchedule[]): void => {
    const record = proxyRecord(system, name, clearings.slice(first, first + count));
    const lbmpAt = (end: Transaction['source']): number | undefined => record.prices[proxyAt(system, end) ?? -1]?.lbmp;
    if (system.proxies.length > 0) result.proxyRecords.push(record);
    for (const { transaction } of requests.filter((request) => request.first <= first && first <= request.last)) {
      if (name !== 'rtc15' && scheduledBy(system, edition, transaction) !== name) continue;
      const overlap = (r: Request): number =>
        Math.max(0, Math.min(r.last + 1, first + count) - Math.max(r.first, first));
      const scheduledMw = Math.round(
        sumOf(requests, (r, k) => (r.transaction.id === transaction.id ? schedules[k] * overlap(r) : 0)) / count,
      );
      const prices = { rtcSourceLbmp: lbmpAt(transaction.source), rtcSinkLbmp: lbmpAt(transaction.sink) };
      into.push({ start: record.start, end: record.end, transaction, scheduledMw, ...prices });
    }
  };
  if (isRtc15(postsAt)) bind('rtc15', 2, 4, result.hourlySchedules);
  if (edition.proxyPricing === 'rules-1-52') {
    bind('cts', 0, 1, result.rollingSchedules);
    bind('variable', 1, 1, result.rollingSchedules);
  }
  return result;
}
