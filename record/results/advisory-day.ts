import type { AdvisoryDay } from '../../formats/exports/advisory.js';
import type { Span } from '../../market/calendar/time.js';
import type { Period } from '../../market/explain/period.js';
import { solvedRtdPass } from '../../market/real-time/rtd.js';
import type { RtdPassResult } from '../../market/results/real-time.js';
import type { RtcResult } from '../../market/results/rtc.js';
import { inBatches } from '../documents.js';
import type { RunRecord } from '../run-record.js';
import { loadAll } from '../sources.js';
import type { RtdPass } from '../steps.js';
import type { DayResults } from './day-results.js';
import { openDay, readDayAheadPass, readHour, readInterval } from './periods.js';

/** A settled day with all that its runs posted as advice. */
export async function readAdvisoryDay(record: RunRecord, results: DayResults): Promise<AdvisoryDay> {
  const { artifacts } = record;
  const { index, system, dayAhead, intervals } = results;
  const day = await openDay(record, index.date);

  async function flowsIn(spans: Span[], read: typeof readHour): Promise<AdvisoryDay['unscheduled']['dayAhead']> {
    return inBatches(system.unscheduledFlows.length > 0 ? spans : [], async ({ start, end }) => {
      const { conditions, sample } = (await read(day, start)) as Period;
      return { start, end, flowsMw: system.unscheduledFlows.map(({ id }) => conditions.unscheduledMw(id, sample)) };
    });
  }

  return {
    ...results,
    rtcs: await inBatches(
      index.rtc.flatMap(({ rtc }) => rtc ?? []),
      (ref) => artifacts.get<RtcResult>('rtc', ref),
    ),
    rtds: await inBatches(index.rtd, async ({ start, passes: refs }) => {
      const passes = await loadAll<RtdPass, RtdPassResult>(artifacts, 'rtd-pass', refs);
      return {
        postsAt: start,
        physical: solvedRtdPass(passes, 'physical').advisory,
        pricing: solvedRtdPass(passes, 'pricing').advisory,
      };
    }),
    forecastDispatch: (await readDayAheadPass(day, '4')).clearings,
    unscheduled: {
      dayAhead: await flowsIn(dayAhead.hours, readHour),
      realTime: await flowsIn(intervals, readInterval),
    },
  };
}
