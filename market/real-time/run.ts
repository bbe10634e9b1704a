import { contains, HOUR, type Instant, QUARTER_HOUR, type Span, split } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { Settings } from '../case/settings.js';
import type { Expected } from '../model/expected.js';
import type { UnitProblem } from '../model/problem.js';
import { clamp, sumOf } from '../numbers.js';
import type { DayAheadHour, DayAheadResult } from '../results/day-ahead.js';
import type { RtcResult } from '../results/rtc.js';
import { keepsDayAheadSchedule } from '../units/traits.js';
import { type UnitView, viewOf } from '../units/view.js';
import type { RealTimeState } from './state.js';

/** What an RTC or RTD starts from. */
export interface RealTimeRun {
  conditions: Conditions;
  settings: Pick<Settings, 'realTime' | 'scarcity' | 'interchange'>;
  state: RealTimeState;
  /** Today's market, then tomorrow's when there is one. */
  dayAhead: DayAheadResult[];
  /** The latest RTC posted. */
  rtc?: RtcResult;
}

/** Past midnight that is tomorrow's schedule, or today's look-ahead on a run's last day. */
export function dayAheadHourAt({ dayAhead }: RealTimeRun, at: Instant): DayAheadHour {
  const { hours, lookAhead } = dayAhead.findLast((day) => day.hours[0].start <= at) ?? dayAhead[0];
  const hour = Math.max(0, Math.floor((at - hours[0].start) / HOUR));
  return hours[hour] ?? lookAhead[Math.min(hour - hours.length, lookAhead.length - 1)];
}

/** 1.9: a unit not approved as ISO-Committed Fixed, and with no schedule of its own, keeps to its day-ahead one. */
export function withOwnSchedule(run: RealTimeRun, i: number, span: Span, view: UnitView): UnitView {
  if (!view.offer.unapproved || view.selfScheduleMw !== undefined) return view;
  return { ...view, selfScheduleMw: dayAheadHourAt(run, span.start).units[i].outputMw };
}

/** A generator in real time. 17.1.2.1.2.1.1: a demand-side resource goes no lower than its scheduled Demand Reduction. */
export function realTimeView(run: RealTimeRun, i: number, span: Span, emergency?: boolean): UnitView {
  const view = withOwnSchedule(run, i, span, viewOf(run.conditions, i, span, emergency));
  if (view.generator.kind !== 'demand-side') return view;
  const minMw = clamp(dayAheadHourAt(run, span.start).units[i].outputMw, view.minMw, view.upperMw);
  return { ...view, minMw, upperMw: keepsDayAheadSchedule(view.generator, view.offer) ? minMw : view.upperMw };
}

/** The latest RTC's word on a moment. Beyond its horizon, its last quarter stands. */
export function quarterAt({ rtc }: RealTimeRun, at: Instant): RtcResult['quarters'][number] | undefined {
  return rtc?.quarters.findLast(({ start }) => start <= at);
}

/** The dispatch that the latest RTC expects at a moment, or before any has posted, the day-ahead market. */
export function expectedAt(run: RealTimeRun, at: Instant): Expected {
  const { units, transactions } = dayAheadHourAt(run, at);
  return {
    outputsMw: quarterAt(run, at)?.outputsMw ?? units.map(({ outputMw }) => outputMw),
    transactionsMw: Object.fromEntries(
      transactions.map(({ transaction, scheduledMw }) => [transaction.id, scheduledMw]),
    ),
  };
}

function scheduledStoredMwh(run: RealTimeRun, i: number, at: Instant): number {
  const hour = dayAheadHourAt(run, at);
  const isFirst = contains(run.dayAhead[0].hours[0], at);
  const before = (isFirst ? run.dayAhead[0].opening[i] : dayAheadHourAt(run, at - HOUR).units[i]).storedMwh ?? 0;
  return before + ((hour.units[i].storedMwh ?? 0) - before) * clamp((at - hour.start) / HOUR, 0, 1);
}

/** What a reservoir gains from now until then, if it does as the last RTC planned. Infinity where there is no plan. */
function plannedGainMwh(run: RealTimeRun, i: number, roundTripEfficiency: number, until: Instant): number {
  const { conditions, state } = run;
  return sumOf(split({ start: state.at, end: until }, QUARTER_HOUR), (quarter) => {
    const mw = quarterAt(run, quarter.start)?.outputsMw[i] ?? -Infinity;
    const inflowMw = conditions.mw('inflow', conditions.system.generators[i].id, quarter) ?? 0;
    return ((inflowMw - (mw < 0 ? mw * roundTripEfficiency : mw)) * (quarter.end - quarter.start)) / HOUR;
  });
}

/** Real time may stray from the day-ahead plan for stored energy when prices differ from its value by this share, or $1. */
const STORED_ENERGY_BAND = 0.25;

/** A reservoir over a real-time horizon: it aims for the day-ahead level, at about the day-ahead value of its energy. */
export function reservoirOver(
  run: RealTimeRun,
  i: number,
  horizon: Span,
  bindingUntil?: Instant,
): UnitProblem['reservoir'] {
  const { reservoir } = run.conditions.system.generators[i];
  if (!reservoir) return undefined;
  const { capacityMwh, roundTripEfficiency } = reservoir;
  const scheduledGainMwh = scheduledStoredMwh(run, i, horizon.start) - scheduledStoredMwh(run, i, run.state.at);
  // What the last RTC meant to use before this horizon begins cannot be counted on again.
  const untilStartMwh = Math.min(scheduledGainMwh, plannedGainMwh(run, i, roundTripEfficiency, horizon.start));
  const value = dayAheadHourAt(run, horizon.end - 1).units[i].storedEnergyPrice ?? 0;
  const band = Math.max(STORED_ENERGY_BAND * Math.abs(value), 1);
  return {
    initialMwh: clamp((run.state.units[i].storedMwh ?? 0) + untilStartMwh, 0, capacityMwh),
    capacityMwh,
    roundTripEfficiency,
    targetMwh: scheduledStoredMwh(run, i, horizon.end),
    shortPrice: value + band,
    surplusPrice: value >= 0 ? Math.max(value - band, 0) : value - band,
    scheduledMwh: bindingUntil === undefined ? undefined : scheduledStoredMwh(run, i, bindingUntil),
  };
}
