import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { attendRun } from '../cli/attend.js';
import { note, type Outcome, UsageError } from '../cli/command.js';
import type { AttendOptions, CaseOptions } from '../cli/options.js';
import { commandLine } from '../cli/text/format.js';
import { dateOf, dispatchDay, type Instant, isDispatchDate, isoTime } from '../market/calendar/time.js';
import { intervalAt } from '../market/calendar/timetable.js';
import { draftAmendment } from '../record/changes/amend.js';
import { branchPosition } from '../record/changes/branch.js';
import { currentDate, type Position, positionOf, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { screenReadings } from '../record/screen-readings.js';
import type { DayPlan } from '../record/steps.js';
import type { Ref } from '../record/store.js';
import { readData, reread, storeChange } from './changes.js';
import { findRun, makeOutFolder } from './find.js';
import { parseMoment } from './moment.js';
import { newRunId, placeRun } from './start.js';

/** The run must be able to take it, and the readings of the interval where it waits must pass. */
async function checkCorrection(record: RunRecord, change: Ref, position: Position): Promise<void> {
  const { days } = await draftAmendment(record, change, position);
  if (!position.begun || dateOf(position.at) !== position.date) return;
  const today = days.find(({ date }) => date === position.date);
  const plan = await (today ? record.artifacts.get<DayPlan>('day-plan', today.plan) : record.plan(position.date));
  await screenReadings(record.artifacts, plan.inputs, intervalAt(position.at, plan.camCalls));
}

export async function fixRun(
  run: string,
  path: string | undefined,
  options: AttendOptions & CaseOptions,
): Promise<Outcome> {
  const record = await findRun(run, options);
  const { state } = await record.state();
  if (state === 'running' || state === 'completed') {
    const instead = state === 'running' ? `send ${run} FILE` : `rerun ${run} --from TIME`;
    throw new UsageError(`Run ${run} does not wait for repair. To change its data: ${commandLine(instead)}`);
  }
  const date = await currentDate(record);
  const isTable = path !== undefined && !/\.ya?ml$/i.test(path) && statSync(path, { throwIfNoEntry: false })?.isFile();
  if (isTable && options.set) throw new UsageError('--set goes with a whole case. Leave out the table, or --set.');
  const correction = isTable
    ? { note: `Read ${resolve(path)}`, data: await readData(record, date, path) }
    : await reread(record, date, path, options);
  // Only now, since reading the case again mends a damaged plan.
  const position = positionOf(await resumption(record));
  const change = await storeChange(record, { kind: 'fix', ...correction });
  await checkCorrection(record, change, position);
  note(`The correction passes its checks, and holds from ${isoTime(position.at)}.`);
  return attendRun(record, options, change);
}

/** The start of the interval that `--from` names. The run must have got that far. */
async function branchingPoint(parent: RunRecord, from: string): Promise<Instant> {
  const dates = (await parent.manifest()).days.map(({ date }) => date);
  const moment = parseMoment(isDispatchDate(from) ? `${from}T00:00` : from, dates);
  const { start } = intervalAt(moment, (await parent.plan(dateOf(moment))).camCalls);
  const reached = positionOf(await resumption(parent));
  const isUnsettled = start === dispatchDay(reached.date).end;
  if (start <= reached.at && !isUnsettled) return start;
  throw new UsageError(`Run ${parent.id} has come only to ${isoTime(reached.at)}. Give an earlier --from.`);
}

export async function branchRun(
  run: string,
  path: string | undefined,
  options: AttendOptions & CaseOptions & { from: string; id?: string },
): Promise<Outcome> {
  const parent = await findRun(run, options);
  const at = await branchingPoint(parent, options.from);
  const record = await placeRun(options.id ?? newRunId(run), { store: parent.blobs.location });
  if (options.out !== undefined) makeOutFolder(options.out);
  const change = await storeChange(parent, { kind: 'rerun', ...(await reread(parent, dateOf(at), path, options)) });
  await draftAmendment(parent, change, branchPosition(at));

  const origin = {
    branch: { run, at, change },
    live: undefined,
    study: undefined,
    createdAt: new Date().toISOString(),
  };
  if (!(await record.create({ ...(await parent.asStarted()), ...origin }))) {
    const remedy = `Choose another --id, or go on with that one: ${commandLine(`resume ${record.id}`)}`;
    throw new UsageError(`There is already a run ${record.id}.\n${remedy}`);
  }
  note(`Run ${record.id} takes over all that ${run} did before ${isoTime(at)}.`);
  return attendRun(record, options);
}
