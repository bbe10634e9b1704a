import { resolve } from 'node:path';
import { quote, suggest } from '../formats/suggest.js';
import { operation, option } from '../formats/wording.js';
import { type DispatchDate, isoTime } from '../market/calendar/time.js';
import { CAM_MODES } from '../market/calendar/timetable.js';
import type { Change } from '../record/changes/change.js';
import type { RunRecord } from '../record/run-record.js';
import { type Delivery, type Receipt, readData, storeChange, systemOf } from './changes.js';
import { deliverChange, type Waiting } from './deliver-change.js';
import { UsageError } from './errors.js';
import { parseMoment } from './moment.js';
import { type OnServerNote, withSession } from './session.js';

function checkKnown(what: string, named: string[], known: { id: string }[]): void {
  const ids = new Set(known.map(({ id }) => id));
  const unknown = named.find((id) => !ids.has(id));
  if (unknown !== undefined)
    throw new UsageError(`There is no ${what} called ${quote(unknown)}. ${suggest(unknown, ids)}`);
}

async function callOf(record: RunRecord, dates: DispatchDate[], options: Delivery): Promise<Change['call']> {
  const { cam: mode, at, zones = [], commit = [], raiseSignals = false } = options;
  if (mode === undefined) {
    if (at === undefined && zones.length + commit.length === 0 && !raiseSignals) return undefined;
    throw new UsageError(
      `${option('at')}, ${option('zones')}, ${option('commit')} and ${option('raiseSignals')} belong to a call. Add ${option('cam')} MODE.`,
    );
  }
  checkKnown(
    'RTD-CAM mode',
    [mode],
    CAM_MODES.map((id) => ({ id })),
  );
  const system = await systemOf(record, dates[0]);
  checkKnown('zone', zones, system.zones);
  checkKnown('generator', commit, system.generators);
  return { mode, at: at === undefined ? undefined : parseMoment(at, dates), zones, commit, raiseSignals };
}

/** Gives a run that is not over new data or an RTD-CAM call, and waits until it has taken them. */
export async function sendToRun(
  record: RunRecord,
  options: Delivery & Waiting,
  onServerNote: OnServerNote,
): Promise<Receipt> {
  const path = options.data;
  if (path === undefined && !options.cam)
    throw new UsageError(`Name a table or a folder to send, or give ${option('cam')} MODE.`);
  const closed = await record.closedDates();
  const dates = (await record.manifest()).days.map(({ date }) => date).filter((date) => !closed.includes(date));
  if (dates.length === 0) {
    throw new UsageError(`Run ${record.id} has completed. To change it: ${operation('rerun', record.id)}`);
  }
  const call = await callOf(record, dates, options);
  const data = path === undefined ? undefined : await readData(record, dates[0], path);
  const parts = [path !== undefined && `Read ${resolve(path)}`, call && `RTD-CAM (${call.mode})`];
  const change = await storeChange(record, { kind: 'send', note: parts.filter(Boolean).join(', '), data, call });
  const { open, callAt } = await withSession(onServerNote, (session) =>
    deliverChange(session, record, change, options),
  );
  return { from: isoTime(open.realTime), callAt: callAt === undefined ? undefined : isoTime(callAt) };
}
