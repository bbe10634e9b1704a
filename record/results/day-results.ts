import type { SettledDay } from '../../formats/exports/files.js';
import type { DispatchDate } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import type { DaySettlement } from '../../market/settlement/ledger/ledger.js';
import type { DayIndex } from '../day-index.js';
import type { DayInputs } from '../day-inputs.js';
import type { RunRecord } from '../run-record.js';

export interface DayResults extends SettledDay {
  index: DayIndex;
}

/** All that a settled day posted. */
export async function readDayResults(record: RunRecord, date: DispatchDate): Promise<DayResults> {
  const { artifacts } = record;
  const index = await record.day(date);
  if (!index.dayAhead?.posted || !index.settlement?.posted) throw new Error(`Run ${record.id} has not settled ${date}`);
  const inputs = await artifacts.get<DayInputs>('day-inputs', (await record.plan(date)).inputs);
  const refs = index.rtd.flatMap(({ posted }) => (posted ? [posted.interval] : []));
  const [system, dayAhead, settlement, intervals] = await Promise.all([
    artifacts.get<System>('system', inputs.system),
    artifacts.get<DayAheadResult>('day-ahead', index.dayAhead.posted.ref),
    artifacts.get<DaySettlement>('settlement', index.settlement.posted.ref),
    Promise.all(refs.map((ref) => artifacts.get<IntervalResult>('interval', ref))),
  ]);
  return { index, system, dayAhead, intervals, settlement };
}
