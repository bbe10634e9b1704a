// How RTS-GMLC's time and memory grow: with the days of a run, or with linked copies of the system.
// usage: node dist/bench/growth.js days|copies [SHARED_FOLDER]
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { table } from '../cli/text/format.js';
import { readCase } from '../formats/case-folder/read-case.js';
import { writeCase } from '../formats/case-folder/write.js';
import { addDays, dispatchDay } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import { sum } from '../market/numbers.js';
import { amount } from '../market/words.js';
import type { Attempt } from '../record/journal.js';
import { linkedCopies } from './linked-copies.js';
import { attemptsOf, execute, inScratchFolder, type Measured, measureRun, RUN_ID, storeIn } from './measure.js';

const CONSOLE_BENCH = fileURLToPath(new URL('./console.js', import.meta.url));
const [MONTH, DAYS] = ['2020-07-01', 31];
/** Memory is flat if the second half's peak is within this many times the first's. */
const FLAT = 1.15;
const [DATE, COPIES] = ['2020-07-10', 10];

const [what, shared = '../shared'] = process.argv.slice(2);
const source = resolve(shared, 'data/rts-gmlc');

function oneDay(kase: string, date: string): Promise<Measured> {
  return inScratchFolder((folder) => measureRun(folder, kase, '--from', date, '--batch'));
}

async function slowestSteps(folder: string): Promise<string[][]> {
  const slowest = new Map<string, Attempt>();
  for (let k = 0; k < DAYS; k++) {
    for (const attempt of await attemptsOf(folder, addDays(MONTH, k)))
      if (attempt.durationMs > (slowest.get(attempt.step)?.durationMs ?? 0)) slowest.set(attempt.step, attempt);
  }
  return [...slowest].map(([step, { date, durationMs }]) => [step, date, `${amount(durationMs / 1000, 1)} s`]);
}

async function byDays(): Promise<boolean> {
  const month = await inScratchFolder(async (folder) => {
    const measured = await measureRun(folder, source, '--from', MONTH, '--days', `${DAYS}`, '--batch');
    const slowest = await slowestSteps(folder);
    console.log(`The month's slowest steps:\n${table('llr', slowest)}`);
    const pages = await execute(process.execPath, [CONSOLE_BENCH, RUN_ID, storeIn(folder)], { cwd: folder }).catch(
      (error) => {
        process.exitCode = 1;
        return error;
      },
    );
    console.log(`The console, on this run:\n${pages.stdout}`);
    return measured;
  });
  const { seconds, samplesMb, storedMb } = month;
  const peaks = [0, 1, 2, 3].map((k) =>
    Math.max(...samplesMb.slice((k * samplesMb.length) / 4, ((k + 1) * samplesMb.length) / 4)),
  );
  console.log(`Seconds a day in the month: ${amount(seconds / DAYS, 1)}.`);
  console.log(`Peak MB in each quarter of the month: ${peaks.map((mb) => amount(mb)).join('; ')}.`);
  console.log(`Stored: ${amount(storedMb / DAYS, 1)} MB a day.`);
  const singleSeconds: number[] = [];
  for (let k = 0; k < DAYS; k++) {
    singleSeconds.push((await oneDay(source, addDays(MONTH, k))).seconds);
    console.log(`${addDays(MONTH, k)} alone: ${amount(singleSeconds[k], 1)} s`);
  }
  console.log(`Seconds a day singly: ${amount(sum(singleSeconds) / DAYS, 1)}.`);
  const isFlat = Math.max(...peaks.slice(2)) <= FLAT * Math.max(...peaks.slice(0, 2));
  return seconds <= sum(singleSeconds) && isFlat && storedMb / DAYS < 25;
}

/** With only the data that the day and its look-ahead read, since the series of all the copies would be a large file. */
function forOneDay(kase: Case): Case {
  const [{ start }, { end }] = [dispatchDay(DATE), dispatchDay(addDays(DATE, 1))];
  const series = kase.timeline.series.map((own) => {
    const kept = own.stamps.map((stamp) => stamp >= start && stamp < end);
    return { ...own, stamps: own.stamps.filter((_, k) => kept[k]), values: own.values.filter((_, k) => kept[k]), end };
  });
  return { ...kase, timeline: { ...kase.timeline, series } };
}

async function byCopies(): Promise<boolean> {
  const kase = forOneDay(await readCase(source, []));
  const measure = (system: Case): Promise<Measured> =>
    inScratchFolder(async (folder) => {
      await writeCase(system, join(folder, 'case'));
      return measureRun(folder, 'case', '--from', DATE, '--batch');
    });
  const [one, many] = [await measure(kase), await measure(linkedCopies(kase, COPIES))];
  const row = (name: string, field: 'seconds' | 'peakMb' | 'realTimeCost'): string[] => [
    name,
    amount(one[field]),
    amount(many[field]),
    amount(many[field] / one[field], 1),
  ];
  console.log(
    table('lrrr', [
      ['', 'One', `${COPIES} copies`, 'Ratio'],
      row('Seconds', 'seconds'),
      row('Peak MB', 'peakMb'),
      row('Real-time cost', 'realTimeCost'),
    ]),
  );
  return many.seconds <= 20 * one.seconds && many.peakMb <= 10 * one.peakMb;
}

if (what !== 'days' && what !== 'copies')
  throw new Error('usage: node dist/bench/growth.js days|copies [SHARED_FOLDER]');
if (!(await (what === 'days' ? byDays() : byCopies()))) process.exitCode = 1;
