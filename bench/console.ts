// How long the console takes to answer for a day or an interval of a stored run. Each must take under 300 ms.
// usage: node dist/bench/console.js RUN [STORE]    from the folder where the run was started, with no run going on
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { addressOf, type Params } from '../console/views/address.js';
import type { Views } from '../console/views/read-view.js';
import { MAIN } from './measure.js';

const LIMIT_MS = 300;
const INTERVALS_A_DAY = 4;

const [run, store] = process.argv.slice(2);
if (!run) throw new Error('usage: node dist/bench/console.js RUN [STORE]');
const args = [MAIN, 'console', '--port', '0', ...(store ? ['--store', store] : [])];
const server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
process.on('exit', () => server.kill());
const [greeting] = await once(createInterface({ input: server.stdout }), 'line');
const url = greeting.match(/http:\S+/)[0];

async function view<Name extends keyof Views>(name: Name, params: Params = {}): Promise<Views[Name]> {
  const response = await fetch(`${url}api/${addressOf(name, { run, ...params })}`);
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Views[Name];
}

const times = new Map<string, number[]>();

async function timed<T>(page: string, load: () => Promise<T>): Promise<T> {
  const began = performance.now();
  const loaded = await load();
  times.set(page, [...(times.get(page) ?? []), performance.now() - began]);
  return loaded;
}

/** Every request that the page makes, in its order. */
async function openInterval(moment: Params): Promise<void> {
  const { histories } = await view('interval', moment);
  if (histories.some(({ temporalUrl }) => temporalUrl)) throw new Error("Stop this folder's Temporal server first.");
  await Promise.all([view('explanation', moment), view('network', moment)]);
}

async function openDay(date: string): Promise<Views['day']> {
  const day = await view('day', { date });
  await view('network', { time: day.summary.highest?.time });
  return day;
}

// Each page is asked for once, of a server that has just started, so none is answered from a cache of its own.
const { dates, daysClosed, caseName } = await view('standing');
for (const [d, date] of dates.slice(0, daysClosed).entries()) {
  const { intervals, hours } = await timed('Day', () => openDay(date));
  for (let k = 0; k < INTERVALS_A_DAY; k++) {
    const { time } = intervals[(37 * d + 71 * k) % intervals.length];
    await timed('Real-time interval', () => openInterval({ time }));
  }
  await timed('Day-ahead hour', () => openInterval({ time: hours[(7 * d) % hours.length].time, market: 'day-ahead' }));
}
if (times.size === 0) throw new Error(`Run ${run} has not closed a day yet.`);

console.log(`${caseName}, days closed: ${daysClosed}`);
for (const [page, list] of times) {
  const sorted = list.toSorted((a, b) => a - b);
  const [median, slowest] = [sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  console.log(`${page}: ${list.length} pages, median ${median.toFixed(0)} ms, slowest ${slowest.toFixed(0)} ms`);
  if (slowest >= LIMIT_MS) process.exitCode = 1;
}
server.kill();
