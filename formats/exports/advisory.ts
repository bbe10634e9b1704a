import { type Instant, QUARTER_HOUR, type Span } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { Clearing } from '../../market/results/clearing.js';
import { COMMITMENT_GROUNDS } from '../../market/results/commitment.js';
import type { AdvisoryPoint } from '../../market/results/real-time.js';
import type { RtcResult } from '../../market/results/rtc.js';
import { linesFor, numberCell, textCell } from './csv.js';
import type { SettledDay } from './files.js';
import { PRICE_HEADER, priceLines } from './prices.js';

type Flows = Span & { flowsMw: number[] };

/** What a day's runs posted beyond the prices and schedules that settle. */
export interface AdvisoryDay extends SettledDay {
  rtcs: RtcResult[];
  /** Schedules are the physical pass's, and prices the pricing pass's. */
  rtds: { postsAt: Instant; physical: AdvisoryPoint[]; pricing: AdvisoryPoint[] }[];
  /** Pass 4, by hour. */
  forecastDispatch: Clearing[];
  unscheduled: Record<'dayAhead' | 'realTime', Flows[]>;
}

function row(id: string, kind: string, mw: number, ...more: string[]): string {
  return [textCell(id), kind, numberCell(mw), ...more].join();
}

/** A row for each stretch of the day in which a unit was on for one reason. */
function commitmentLines({ system, intervals }: AdvisoryDay): string[] {
  return system.generators.flatMap(({ id }, i) =>
    intervals.flatMap(({ start, units }, k) => {
      const { ground } = units[i];
      if (!ground || intervals[k - 1]?.units[i].ground === ground) return [];
      const end =
        intervals.slice(k).find((later) => later.units[i].ground !== ground)?.start ??
        intervals[intervals.length - 1].end;
      const { by, why } = COMMITMENT_GROUNDS[ground];
      return linesFor({ start, end }, [[textCell(id), ground, by, why].join()]);
    }),
  );
}

function rtcScheduleLines({ generators }: System, rtc: RtcResult, previous?: RtcResult): string {
  const units = rtc.quarters.slice(1).map((quarter) =>
    linesFor(
      { ...quarter, postsAt: rtc.postsAt },
      generators.map(({ id }, i) => row(id, 'generator', quarter.outputsMw[i], quarter.on[i] ? 'yes' : 'no')),
    ),
  );
  const bindingOf = (run?: RtcResult): RtcResult['hourlySchedules'] => [
    ...(run?.hourlySchedules ?? []),
    ...(run?.rollingSchedules ?? []),
  ];
  const keyOf = ({ transaction, start, end }: RtcResult['hourlySchedules'][number]): string =>
    `${start} ${end} ${transaction.id}`;
  const earlier = new Set(bindingOf(previous).map(keyOf));
  const transactions = bindingOf(rtc)
    .filter((schedule) => schedule.start >= rtc.postsAt + QUARTER_HOUR && !earlier.has(keyOf(schedule)))
    .map((schedule) =>
      linesFor({ ...schedule, postsAt: rtc.postsAt }, [
        row(schedule.transaction.id, 'transaction', schedule.scheduledMw, ''),
      ]),
    );
  return [...units, ...transactions].join('');
}

function advisoryPriceLines({ zones, proxies, buses }: System, point: AdvisoryPoint & { postsAt: Instant }): string {
  return linesFor(point, [
    ...point.zoneLbmps.map((lbmp, k) => row(zones[k].id, 'zone', lbmp)),
    ...(point.proxyLbmps ?? []).map((lbmp, k) => row(proxies[k].id, 'proxy', lbmp)),
    ...(point.busLbmps ?? []).map((lbmp, k) => row(buses[k].id, 'bus', lbmp)),
  ]);
}

function forecastLines({ system, dayAhead, forecastDispatch }: AdvisoryDay): string[] {
  return dayAhead.hours.map(({ units, transactions, reliabilityImports = [] }, t) => {
    const pass = forecastDispatch[t];
    const forReliability = (id: string): string =>
      reliabilityImports.some((one) => one.transaction.id === id) ? 'forecast-load' : '';
    return linesFor(pass, [
      ...system.generators.map(({ id }, i) =>
        row(id, 'generator', pass.units[i].outputMw, units[i].committed ?? units[i].committedWithoutSchedule ?? ''),
      ),
      ...transactions.flatMap(({ transaction: { id } }) =>
        Object.hasOwn(pass.transactionsMw, id)
          ? row(id, 'transaction', pass.transactionsMw[id], forReliability(id))
          : [],
      ),
      ...system.loads.map(({ id }, k) => row(id, 'load', pass.loadsMw[k], '')),
    ]);
  });
}

function unscheduledLines({ system, unscheduled }: AdvisoryDay): string[] {
  const of = (market: string, periods: Flows[]): string[] =>
    periods.map((period) =>
      linesFor(
        period,
        system.unscheduledFlows.map(({ id }, k) => row(id, market, period.flowsMw[k])),
      ),
    );
  return [...of('day-ahead', unscheduled.dayAhead), ...of('real-time', unscheduled.realTime)];
}

export const ADVISORY_FILES: { name: string; header: string; lines(day: AdvisoryDay): string[] }[] = [
  { name: 'commitments.csv', header: 'start,end,resource,ground,by,why\n', lines: commitmentLines },
  { name: 'forecast-dispatch-da.csv', header: 'start,end,resource,kind,mw,committed\n', lines: forecastLines },
  {
    name: 'schedules-rtc.csv',
    header: 'posted,start,end,resource,kind,mw,on\n',
    lines: ({ system, rtcs }) => rtcs.map((rtc, k) => rtcScheduleLines(system, rtc, rtcs[k - 1])),
  },
  {
    name: 'prices-rtc.csv',
    header: `posted,${PRICE_HEADER}`,
    lines: ({ system, rtcs }) =>
      rtcs.flatMap(({ postsAt, points }) => points.map((point) => priceLines(system, { ...point, postsAt }))),
  },
  {
    name: 'schedules-rtd-advisory.csv',
    header: 'posted,start,end,resource,kind,mw\n',
    lines: ({ system, rtds }) =>
      rtds.flatMap(({ postsAt, physical }) =>
        physical.map((point) =>
          linesFor(
            { ...point, postsAt },
            system.generators.map(({ id }, i) => row(id, 'generator', point.outputsMw[i])),
          ),
        ),
      ),
  },
  {
    name: 'prices-rtd-advisory.csv',
    header: 'posted,start,end,location,kind,lbmp\n',
    lines: ({ system, rtds }) =>
      rtds.flatMap(({ postsAt, pricing }) => pricing.map((point) => advisoryPriceLines(system, { ...point, postsAt }))),
  },
  { name: 'unscheduled-flows.csv', header: 'start,end,flow,market,mw\n', lines: unscheduledLines },
];
