import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { operation, option } from '../formats/wording.js';
import { dateOf, type Instant } from '../market/calendar/time.js';
import { intervalAt } from '../market/calendar/timetable.js';
import { draftAmendment } from '../record/changes/amend.js';
import { RefusedChangeError } from '../record/changes/change.js';
import { currentDate, type Position, positionOf, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { BadDataError, screenReadings } from '../record/screen-readings.js';
import type { DayPlan } from '../record/steps.js';
import type { Ref } from '../record/store.js';
import { readData, rereadCase, storeChange } from './changes.js';
import { UsageError } from './errors.js';
import type { SettingOptions } from './load-case.js';

/** The run must be able to take it, and the readings of the interval where it waits must pass. */
async function checkCorrection(record: RunRecord, change: Ref, position: Position): Promise<void> {
  const { days } = await draftAmendment(record, change, position);
  if (!position.begun || dateOf(position.at) !== position.date) return;
  const today = days.find(({ date }) => date === position.date);
  const plan = await (today ? record.artifacts.get<DayPlan>('day-plan', today.plan) : record.plan(position.date));
  await screenReadings(record.artifacts, plan.inputs, intervalAt(position.at, plan.camCalls)).catch((error) => {
    throw error instanceof BadDataError ? new RefusedChangeError(error.message) : error;
  });
}

/** Checks and stores a correction, from one table or from a case that is read again. `attendRuns` then applies it. */
export async function prepareFix(
  record: RunRecord,
  path: string | undefined,
  options: SettingOptions,
): Promise<{ correction: Ref; from: Instant }> {
  const { state } = await record.state();
  if (state === 'running' || state === 'completed') {
    const instead = operation(state === 'running' ? 'send' : 'rerun', record.id);
    throw new UsageError(`Run ${record.id} does not wait for repair. To change its data: ${instead}`);
  }
  const date = await currentDate(record);
  const isTable = path !== undefined && !/\.ya?ml$/i.test(path) && statSync(path, { throwIfNoEntry: false })?.isFile();
  if (isTable && options.set)
    throw new UsageError(
      `${option('settings')} goes with a whole case. Leave out the table, or ${option('settings')}.`,
    );
  const correction = isTable
    ? { note: `Read ${resolve(path)}`, data: await readData(record, date, path) }
    : await rereadCase(record, date, path, options);
  // Only now, since reading the case again restores a damaged plan.
  const position = positionOf(await resumption(record));
  const change = await storeChange(record, { kind: 'fix', ...correction });
  await checkCorrection(record, change, position);
  return { correction: change, from: position.at };
}
