import { HOUR, type Instant } from '../market/calendar/time.js';
import { REAL_TIME_REACH_SECONDS } from '../market/calendar/timetable.js';
import { Conditions } from '../market/case/conditions.js';
import type { Settings } from '../market/case/settings.js';
import type { Slice } from '../market/case/slice.js';
import type { System } from '../market/case/system.js';
import type { MitigatedBid } from '../market/case/timeline.js';
import { EDITIONS } from '../market/editions.js';
import type { RealTimeRun } from '../market/real-time/run.js';
import type { RealTimeState } from '../market/real-time/state.js';
import type { DayAheadResult } from '../market/results/day-ahead.js';
import type { RtcResult } from '../market/results/rtc.js';
import type { DayInputs } from './day-inputs.js';
import type { RealTimeInput } from './steps.js';
import type { Artifacts, Ref } from './store.js';

/** The part of a day's inputs that one step reads. Steps load from their key alone, so that none can depend on more. */
export interface Source extends Pick<Settings, 'tariff' | 'network'> {
  system: Ref;
  timelines: Ref[];
}

export function sourceOf({ tariff, settings, system }: DayInputs, timelines: Ref[]): Source {
  return { tariff, network: settings.network, system, timelines };
}

/** The hours that a real-time run can see, when it starts from one moment and posts at another. */
export function realTimeSource(day: DayInputs, from: Instant, postsAt: Instant): Source {
  const hours = day.hours.filter(({ start }) => start + HOUR > from && start < postsAt + REAL_TIME_REACH_SECONDS);
  return sourceOf(
    day,
    hours.map(({ timeline }) => timeline),
  );
}

export async function loadConditions(
  artifacts: Artifacts,
  source: Source,
  knownAt: Instant,
  mitigation: MitigatedBid[] = [],
): Promise<Conditions> {
  const system = await artifacts.get<System>('system', source.system);
  const slices = await Promise.all(source.timelines.map((ref) => artifacts.get<Slice>('timeline', ref)));
  const edition = EDITIONS[source.tariff];
  return new Conditions({ system, edition, network: source.network, slices, knownAt, mitigation });
}

export async function loadAll<Name extends string, T>(
  artifacts: Artifacts,
  kind: string,
  refs: Partial<Record<Name, Ref>>,
): Promise<Partial<Record<Name, T>>> {
  const loaded: Partial<Record<Name, T>> = {};
  for (const [name, ref] of Object.entries(refs) as [Name, Ref][]) loaded[name] = await artifacts.get<T>(kind, ref);
  return loaded;
}

export interface RealTimeKey {
  source: Source;
  settings: RealTimeRun['settings'];
  dayAhead: Ref[];
  state: Ref;
  rtc?: Ref;
  mitigation?: Ref;
}

export async function realTimeKey(artifacts: Artifacts, input: RealTimeInput, postsAt: Instant): Promise<RealTimeKey> {
  const day = await artifacts.get<DayInputs>('day-inputs', input.inputs);
  const { at } = await artifacts.get<RealTimeState>('real-time-state', input.state);
  const { realTime, scarcity, interchange } = day.settings;
  return {
    source: realTimeSource(day, at, postsAt),
    settings: { realTime, scarcity, interchange },
    dayAhead: input.nextDayAhead ? [input.dayAhead, input.nextDayAhead] : [input.dayAhead],
    state: input.state,
    rtc: input.rtc,
  };
}

/** A run under the mitigation in force: the latest RTC's, and whatever RT-AMP has decided since. */
export async function loadRealTimeRun(artifacts: Artifacts, key: RealTimeKey): Promise<RealTimeRun> {
  const state = await artifacts.get<RealTimeState>('real-time-state', key.state);
  const rtc = key.rtc ? await artifacts.get<RtcResult>('rtc', key.rtc) : undefined;
  const decided = key.mitigation ? await artifacts.get<MitigatedBid[]>('mitigation', key.mitigation) : [];
  const conditions = await loadConditions(artifacts, key.source, state.at, [...decided, ...(rtc?.mitigation ?? [])]);
  return {
    conditions: conditions.with({ flowCaps: state.caps.filter(({ kind }) => kind === 'unscheduled-flow') }),
    settings: key.settings,
    state,
    dayAhead: await Promise.all(key.dayAhead.map((ref) => artifacts.get<DayAheadResult>('day-ahead', ref))),
    rtc,
  };
}
