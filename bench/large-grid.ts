// One day of ACTIVSg2000 with N-1 and losses: imported, run with --batch, and audited.
// usage: node dist/bench/large-grid.js [SHARED_FOLDER] [DATE]
import { join, resolve } from 'node:path';
import { table } from '../cli/text/format.js';
import { sum } from '../market/numbers.js';
import { amount } from '../market/words.js';
import { stageOf } from '../record/journal.js';
import { attemptsOf, inScratchFolder, lbmp, measureRun, RUN_ID } from './measure.js';

const [shared = '../shared', date = '2016-08-11'] = process.argv.slice(2);
const data = (name: string): string => join(resolve(shared, 'data/activsg2000'), name);

await inScratchFolder(async (folder) => {
  const tables = ['--load', data('area-load.csv'), '--contingencies', data('contab_ACTIVSg2000.m')];
  await lbmp(folder, ['import', data('case_ACTIVSg2000.m'), ...tables, '--out', 'case']);
  const { seconds, peakMb, storedMb } = await measureRun(folder, 'case', '--from', date, '--batch');
  const attempts = await attemptsOf(folder, date);
  /** Each run of a stage, with all its passes. */
  const secondsOf = (stage: string): number[] => {
    const byTime = new Map<number | undefined, number>();
    for (const { at, durationMs } of attempts.filter((attempt) => stageOf(attempt) === stage))
      byTime.set(at, (byTime.get(at) ?? 0) + durationMs / 1000);
    return [...byTime.values()];
  };
  const figures: [string, number, number?][] = [
    ['Seconds', seconds, 900],
    ['Peak MB', peakMb, 4000],
    ['Stored MB', storedMb],
    ['Day-ahead market, seconds', sum(secondsOf('day-ahead'))],
    ['Mean RTC, seconds', sum(secondsOf('rtc')) / secondsOf('rtc').length],
    ['Longest RTC, seconds', Math.max(...secondsOf('rtc')), 30],
    ['Mean RTD, seconds', sum(secondsOf('rtd')) / secondsOf('rtd').length],
    ['Longest RTD, seconds', Math.max(...secondsOf('rtd')), 5],
  ];
  const rows = figures.map(([name, value, limit]) => [name, amount(value, 1), limit ? amount(limit) : '']);
  console.log(table('lrr', [['', 'Measured', 'Limit'], ...rows]));
  if (figures.some(([, value, limit = Infinity]) => value > limit)) process.exitCode = 1;
  // A failed audit ends this with its findings.
  console.log(await lbmp(folder, ['audit', RUN_ID]));
});
