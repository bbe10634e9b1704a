import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, inject } from 'vitest';
import { openRecord } from '../../infra/store/open.js';
import { exported, Workspace } from './cli.js';

export const THREE_BUS = resolve('examples/three-bus');
/** The one day of the three-bus example. */
export const DAY = '2019-07-16';
export const iso = (clock: string) => `${DAY}T${clock.length === 5 ? `${clock}:00` : clock}-04:00`;

export function writeFile(path: string, lines: string[]) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

/** A copy of the three-bus example in the workspace, with these files added or replaced. */
export function threeBus(workspace: Workspace, files: Record<string, string[]> = {}, name = 'case') {
  cpSync(THREE_BUS, workspace.path(name), { recursive: true });
  for (const [file, lines] of Object.entries(files)) writeFile(workspace.path(name, file), lines);
  return workspace.path(name);
}

/** Hourly load for the three-bus city, from a moment given in UTC. */
export function cityLoad(fromUtc: string, hours: number, mw: (hour: number) => number = () => 240) {
  const stamp = (hour: number) => new Date(Date.parse(fromUtc) + hour * 3_600_000).toISOString();
  return ['time,CITY', ...Array.from({ length: hours }, (_, hour) => `${stamp(hour)},${mw(hour)}`)];
}

export const recordIn = (workspace: Workspace, id: string) => openRecord(workspace.path('.lbmp', 'store'), id);

export async function until<T>(look: () => Promise<T> | T, seconds = 240): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; await sleep(150)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Still not so after ${seconds} s: ${look}`);
}

/** The three-bus day, a workflow for each interval. The first test that asks makes it, and all compare with it. */
export async function undisturbed() {
  const [id, dir] = ['undisturbed', join(inject('scratchRoot'), 'undisturbed')];
  const isFirst = mkdirSync(dir, { recursive: true }) !== undefined;
  const workspace = new Workspace({}, dir);
  if (isFirst) await workspace.run(THREE_BUS, '--id', id).finally(() => writeFileSync(workspace.path('done'), ''));
  await until(() => existsSync(workspace.path('done')), 600);
  return { id, workspace, ...exported(workspace.path('.lbmp/results', id)) };
}

export async function untilPosted(workspace: Workspace, id: string, intervals: number, date = DAY) {
  const { journal } = await recordIn(workspace, id);
  const posted = async () => (await journal.marks(date)).filter((m) => m.stage === 'rtd' && m.outcome === 'posted');
  await until(async () => new Set((await posted()).map(({ at }) => at)).size >= intervals);
}

/** The environment in which HiGHS obeys the tokens that `add` leaves. */
export function solverFaults(folder: string) {
  mkdirSync(folder, { recursive: true });
  let count = 0;
  return {
    env: { SOLVER_FAULTS: folder, NODE_OPTIONS: `--require "${resolve('tests/support/solver-faults.cjs')}"` },
    add(...faults: ('crash' | 'exit' | 'hang')[]) {
      for (const fault of faults) writeFileSync(join(folder, `${fault}-${count++}`), '');
    },
  };
}

/** A zone's or bus's real-time LBMP in the interval that begins then. */
export function lbmpAt(rows: Record<string, string>[], location: string, start: string) {
  return Number(rows.find((row) => row.location === location && row.start === start)?.lbmp);
}

/** What a command that refuses its input ends with. */
export const refused = (text: string) => ({ code: 2, stderr: expect.stringContaining(text) });

/** When each of the city's real-time intervals starts, and when each would if the hours were covered exactly. */
export function cityStarts(rows: Record<string, string>[], fromUtc: string, hours: number) {
  const starts = rows.filter(({ location }) => location === 'CITY').map(({ start }) => Date.parse(start));
  return { starts, everyFiveMinutes: Array.from({ length: 12 * hours }, (_, k) => Date.parse(fromUtc) + k * 300_000) };
}
