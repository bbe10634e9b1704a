import { LRUCache } from 'lru-cache';
import { type DispatchDate, floorTo, HOUR } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import {
  type DispatchPoint,
  dispatchPoint,
  fuelsOf,
  type PricePoint,
  pricePoint,
} from '../../market/explain/profile.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import type { DayInputs } from '../day-inputs.js';
import { encodeDocument, readDocument } from '../documents.js';
import type { RunRecord } from '../run-record.js';
import { loadConditions, sourceOf } from '../sources.js';
import type { Artifacts, Ref } from '../store.js';
import { openDay, type StoredDay } from './periods.js';

/** A day as its charts show it, as far as it has come. */
export interface DayProfile {
  zones: string[];
  fuels: string[];
  requirements: string[];
  interfaces: string[];
  hours: PricePoint[];
  intervals: DispatchPoint[];
  /** The day-ahead market's. */
  notices: string[];
}

/** Raise this when a profile changes. A stored one of another version is passed over, and worked out again. */
const PROFILE_VERSION = 1;

/** So that a day that is going on costs only its new intervals each time that it is asked for. */
const points = new LRUCache<string, DispatchPoint>({ max: 2000 });

async function pointOf(artifacts: Artifacts, inputsRef: Ref, ref: Ref): Promise<DispatchPoint> {
  const inputs = await artifacts.get<DayInputs>('day-inputs', inputsRef);
  const result = await artifacts.get<IntervalResult>('interval', ref);
  const hours = inputs.hours.filter(({ start }) => start === floorTo(result.start, HOUR));
  const source = sourceOf(
    inputs,
    hours.map(({ timeline }) => timeline),
  );
  return dispatchPoint(await loadConditions(artifacts, source, result.start), result);
}

async function workOut({ artifacts, index, inputs: inputsRef }: StoredDay): Promise<DayProfile> {
  const inputs = await artifacts.get<DayInputs>('day-inputs', inputsRef);
  const system = await artifacts.get<System>('system', inputs.system);
  const dayAhead =
    index.dayAhead?.posted && (await artifacts.get<DayAheadResult>('day-ahead', index.dayAhead.posted.ref));
  const intervals: DispatchPoint[] = [];
  for (const { posted, inputs: own } of index.rtd) {
    if (!posted) continue;
    const point = points.get(own + posted.interval) ?? (await pointOf(artifacts, own, posted.interval));
    points.set(own + posted.interval, point);
    intervals.push(point);
  }
  const [zones, requirements, interfaces] = [system.zones, system.requirements, system.interfaces].map((list) =>
    list.map(({ id }) => id),
  );
  const hours = dayAhead?.hours.map((hour) => pricePoint(system, hour)) ?? [];
  const notices = dayAhead?.notices.map(({ message }) => message) ?? [];
  return { zones, fuels: fuelsOf(system), requirements, interfaces, hours, intervals, notices };
}

function keyOf(record: RunRecord, date: DispatchDate): string {
  return `runs/${record.id}/profiles/${date}.${PROFILE_VERSION}.json.gz`;
}

/** Saves a reader from opening every interval of a closed day. It is only a shortcut, so a failure stops no run. */
export async function storeProfile(record: RunRecord, date: DispatchDate): Promise<void> {
  const key = keyOf(record, date);
  await openDay(record, date)
    .then(async (day) => record.blobs.put(key, encodeDocument(key, await workOut(day))))
    .catch(() => undefined);
}

export async function readProfile(record: RunRecord, day: StoredDay): Promise<DayProfile> {
  const stored = await readDocument<DayProfile>(record.blobs, keyOf(record, day.index.date)).catch(() => undefined);
  return stored ?? workOut(day);
}
