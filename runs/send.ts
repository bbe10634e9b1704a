import { resolve } from 'node:path';
import { note, type Outcome, UsageError } from '../cli/command.js';
import type { StoreOptions } from '../cli/options.js';
import { commandLine } from '../cli/text/format.js';
import { quote, suggest } from '../formats/suggest.js';
import { type DispatchDate, isoTime } from '../market/calendar/time.js';
import type { CamMode } from '../market/calendar/timetable.js';
import type { Change } from '../record/changes/change.js';
import type { RunRecord } from '../record/run-record.js';
import { readData, storeChange, systemOf } from './changes.js';
import { sendChange } from './deliver-change.js';
import { findRun } from './find.js';
import { parseMoment } from './moment.js';
import { withSession } from './session.js';

interface SendOptions extends StoreOptions {
  cam?: CamMode;
  at?: string;
  zone?: string[];
  commit?: string[];
  raiseSignals?: boolean;
}

function checkKnown(what: string, named: string[], known: { id: string }[]): void {
  const ids = new Set(known.map(({ id }) => id));
  const stray = named.find((id) => !ids.has(id));
  if (stray !== undefined) throw new UsageError(`There is no ${what} called ${quote(stray)}. ${suggest(stray, ids)}`);
}

async function callOf(record: RunRecord, dates: DispatchDate[], options: SendOptions): Promise<Change['call']> {
  const { cam: mode, at, zone: zones = [], commit = [], raiseSignals = false } = options;
  if (mode === undefined) {
    if (at === undefined && zones.length + commit.length === 0 && !raiseSignals) return undefined;
    throw new UsageError('--at, --zone, --commit and --raise-signals belong to a call. Add --cam MODE.');
  }
  const system = await systemOf(record, dates[0]);
  checkKnown('zone', zones, system.zones);
  checkKnown('generator', commit, system.generators);
  return { mode, at: at === undefined ? undefined : parseMoment(at, dates), zones, commit, raiseSignals };
}

export async function send(run: string, path: string | undefined, options: SendOptions): Promise<Outcome> {
  if (path === undefined && !options.cam) throw new UsageError('Name a table or a folder to send, or give --cam MODE.');
  const record = await findRun(run, options);
  const closed = await record.closedDates();
  const dates = (await record.manifest()).days.map(({ date }) => date).filter((date) => !closed.includes(date));
  if (dates.length === 0) {
    throw new UsageError(`Run ${run} has completed. To change it: ${commandLine(`rerun ${run} --from TIME`)}`);
  }
  const call = await callOf(record, dates, options);
  const data = path === undefined ? undefined : await readData(record, dates[0], path);
  const parts = [path !== undefined && `Read ${resolve(path)}`, call && `RTD-CAM (${call.mode})`];
  const change = await storeChange(record, { kind: 'send', note: parts.filter(Boolean).join(', '), data, call });

  let told = false;
  const onWait = (): void => {
    if (!told) note(`Waiting for run ${run} to take it, which it does once it is in real time and has a worker.`);
    told = true;
  };
  const taken = await withSession((session) => sendChange(session, record, change, onWait));
  const from = taken.open.realTime;
  const callAt = taken.callAt === undefined ? undefined : isoTime(taken.callAt);
  const lines = [
    data && `Run ${run} follows the new data from ${isoTime(from)}.`,
    call && `Run ${run} runs RTD-CAM (${call.mode}) at ${callAt}.`,
  ];
  return { json: { run, from: isoTime(from), callAt }, text: lines.filter(Boolean).join('\n') };
}
