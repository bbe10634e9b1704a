import { option } from '../formats/wording.js';
import { dateOf, dispatchDay, type Instant, isDispatchDate, isoTime } from '../market/calendar/time.js';
import { intervalAt } from '../market/calendar/timetable.js';
import { draftAmendment } from '../record/changes/amend.js';
import { branchPosition } from '../record/changes/branch.js';
import { positionOf, resumption } from '../record/resumption.js';
import type { RunRecord } from '../record/run-record.js';
import { rereadCase, storeChange } from './changes.js';
import { UsageError } from './errors.js';
import { makeOutFolder } from './find.js';
import type { SettingOptions } from './load-case.js';
import { parseMoment } from './moment.js';
import { idTakenError, newRunId, placeRun, type StartOptions } from './start.js';

/** The start of the interval that `from` names. The run must have got that far. */
async function branchingPoint(parent: RunRecord, from: string): Promise<Instant> {
  const dates = (await parent.manifest()).days.map(({ date }) => date);
  const moment = parseMoment(isDispatchDate(from) ? `${from}T00:00` : from, dates);
  const { start } = intervalAt(moment, (await parent.plan(dateOf(moment))).camCalls);
  const reached = positionOf(await resumption(parent));
  const isUnsettled = start === dispatchDay(reached.date).end;
  if (start <= reached.at && !isUnsettled) return start;
  throw new UsageError(`Run ${parent.id} has come only to ${isoTime(reached.at)}. Give an earlier ${option('from')}.`);
}

/** Stores a new run that keeps all that its parent did before `at`. `attendRuns` then runs it. */
export async function branchRun(
  parent: RunRecord,
  path: string | undefined,
  options: SettingOptions & Pick<StartOptions, 'id' | 'out'> & { from: string },
): Promise<{ record: RunRecord; at: Instant }> {
  const run = parent.id;
  const at = await branchingPoint(parent, options.from);
  const record = await placeRun(options.id ?? newRunId(run), { store: parent.blobs.location });
  if (options.out !== undefined) makeOutFolder(options.out);
  const change = await storeChange(parent, { kind: 'rerun', ...(await rereadCase(parent, dateOf(at), path, options)) });
  await draftAmendment(parent, change, branchPosition(at));

  const origin = {
    branch: { run, at, change },
    live: undefined,
    study: undefined,
    createdAt: new Date().toISOString(),
  };
  if (!(await record.create({ ...(await parent.asStarted()), ...origin }))) throw idTakenError(record.id);
  return { record, at };
}
