import { contains, type Instant } from '../../market/calendar/time.js';
import type { DayAheadPassResult } from '../../market/day-ahead/passes.js';
import { closesAt } from '../../market/day-ahead/run.js';
import type { Period } from '../../market/explain/period.js';
import type { Cut } from '../../market/explain/transaction.js';
import { solvedRtdPass } from '../../market/real-time/rtd.js';
import { type Relief, rtdRunOf } from '../../market/real-time/rtd-run.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalResult, RtdPassResult } from '../../market/results/real-time.js';
import type { DayIndex } from '../day-index.js';
import type { DayInputs } from '../day-inputs.js';
import type { RunRecord } from '../run-record.js';
import { loadAll, loadConditions, loadRealTimeRun, realTimeKey, sourceOf } from '../sources.js';
import type { DayAheadPass, RtdPass } from '../steps.js';
import type { Artifacts, Ref } from '../store.js';

/** One day of a run, as far as it has come. */
export interface StoredDay {
  artifacts: Artifacts;
  /** As they now stand. An entry of the index names those that it was solved from. */
  inputs: Ref;
  index: DayIndex;
}

export async function openDay(record: RunRecord, date: string): Promise<StoredDay> {
  const { inputs } = await record.plan(date);
  return { artifacts: record.artifacts, inputs, index: await record.day(date) };
}

function hourAt({ hours }: DayAheadResult, at: Instant): number {
  return hours.findIndex((hour) => contains(hour, at));
}

/** The interval that holds a moment, or undefined until it has been posted. */
export async function readInterval({ artifacts, index }: StoredDay, at: Instant): Promise<Period | undefined> {
  const entry = index.rtd.find((interval) => contains(interval, at));
  if (!entry?.posted || !index.dayAhead?.posted) return undefined;
  const { start, end, cam, inputs } = entry;
  const from = { inputs, dayAhead: index.dayAhead.posted.ref, state: entry.stateBefore, rtc: entry.rtc };
  const base = await loadRealTimeRun(artifacts, await realTimeKey(artifacts, from, start));
  const relief = entry.relief ? await artifacts.get<Relief>('relief', entry.relief) : undefined;
  const { conditions, samples } = rtdRunOf(base, { start, end, cam }, relief);
  const passes = await loadAll<RtdPass, RtdPassResult>(artifacts, 'rtd-pass', entry.passes);
  const result = await artifacts.get<IntervalResult>('interval', entry.posted.interval);
  return {
    ...{ start, end, conditions, sample: samples[0], prices: result.prices, mitigation: result.mitigation },
    pricing: solvedRtdPass(passes, 'pricing').binding,
    physical: solvedRtdPass(passes, 'physical').binding,
    dayAhead: base.dayAhead[0].hours[hourAt(base.dayAhead[0], start)],
    realTime: {
      result,
      rtc: base.rtc,
      before: base.state,
      released: passes[passes.pricing?.reusedFrom ?? 'pricing']?.released,
    },
  };
}

/** Reads no other pass, since each is large. */
export async function readDayAheadPass(
  { artifacts, index }: StoredDay,
  pass: DayAheadPass,
): Promise<NonNullable<DayAheadPassResult['solved']>> {
  const read = (name: DayAheadPass): Promise<DayAheadPassResult> =>
    artifacts.get('day-ahead-pass', index.dayAhead?.passes[name] as Ref);
  const own = await read(pass);
  const { solved } = own.reusedFrom ? await read(own.reusedFrom) : own;
  if (!solved) throw new Error(`Day-ahead pass ${pass} of ${index.date} has no result.`);
  return solved;
}

/** The day-ahead hour that holds a moment, or undefined until the market has been posted. */
export async function readHour(day: StoredDay, at: Instant): Promise<Period | undefined> {
  const { artifacts, index } = day;
  if (!index.dayAhead?.posted) return undefined;
  const inputs = await artifacts.get<DayInputs>('day-inputs', index.dayAhead.inputs);
  const result = await artifacts.get<DayAheadResult>('day-ahead', index.dayAhead.posted.ref);
  const t = hourAt(result, at);
  const hour = result.hours[t];
  const span = { start: hour.start, end: hour.end };
  const source = sourceOf(inputs, [inputs.dayAhead]);
  return {
    ...{ ...span, sample: span, prices: hour.prices, dayAhead: hour },
    conditions: await loadConditions(artifacts, source, closesAt(index.date), result.mitigation),
    pricing: (await readDayAheadPass(day, '5')).clearings[t],
    physical: (await readDayAheadPass(day, '6')).clearings[t],
    mitigation: result.mitigation.filter((bid) => contains(bid, at)),
  };
}

/** The acts behind a transaction's curtailment at a moment: those then, and back to when it last flowed in full. */
export async function readCuts({ artifacts, index }: StoredDay, id: string, at: Instant): Promise<Cut[]> {
  const cuts: Cut[] = [];
  for (const { posted, start } of index.rtd.filter((entry) => entry.start <= at).reverse()) {
    if (!posted?.flags.includes('curtailment')) break;
    const { relief = [], transactions } = await artifacts.get<IntervalResult>('interval', posted.interval);
    cuts.unshift(...relief.filter(({ target }) => target === id).map((action) => ({ ...action, at: start })));
    if (!transactions.some(({ transaction, curtailedMw }) => transaction.id === id && curtailedMw > 0)) break;
  }
  return cuts;
}
