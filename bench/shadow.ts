import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CONGESTION, LBMP, LOSSES, ZONES } from '../formats/nyiso/columns.js';
import { addDays, dispatchDay, FIVE_MINUTES, HOUR, isoTime, type Span, split } from '../market/calendar/time.js';
import { inScratchFolder, lbmp } from './measure.js';

// `lbmp settle --out` on a made-up month. Half the positions are generators, with a reading and a base point for every
// five minutes, and half are loads with hourly readings. The ISO's bill has a line for each position and day.

const [POSITIONS, DAYS] = [100, 31];
const LIMITS = { seconds: 20, megabytes: 1024 };
const RATES = ['reserves', 'regulation', 'voltage-support', 'uplift', 'residual', 'ntac', 'tsc'];

const positions = Array.from({ length: POSITIONS }, (_, k) => ({ k, id: `Position ${k}`, generates: k % 2 === 0 }));
const local = (at: number): string => isoTime(at).slice(0, 19).replace('T', ' ');

/** From 20 to 100, with no pattern that matters here. */
function figure(k: number, { start }: Span): string {
  return (20 + 80 * (((k + 1) * (start % 100_003) * 0.618_033_988_75) % 1)).toFixed(2);
}

function priceFile(periods: Span[], stamp: keyof Span): string {
  const rows = periods.flatMap((period) => {
    const time = local(period[stamp]).replace(/^(\d+)-(\d+)-(\d+)/, '$2/$3/$1');
    return ZONES.map(({ name, ptid }) => `"${time}","${name}",${ptid},${figure(ptid, period)},1.25,-3.50\n`);
  });
  return `Time Stamp,Name,PTID,${LBMP},${LOSSES},${CONGESTION}\n${rows.join('')}`;
}

function writeMonth(folder: string): void {
  const add = (file: string, rows: string[]): void => appendFileSync(join(folder, file), `${rows.join('\n')}\n`);
  mkdirSync(join(folder, 'prices'), { recursive: true });
  add('positions.csv', [
    'position,kind,location,upper_mw',
    ...positions.map(({ k, id, generates }) => {
      const { name } = ZONES[k % ZONES.length];
      return generates ? `${id},generator,${name},100` : `${id},load,${name},`;
    }),
  ]);
  add('rates.csv', ['charge,usd_per_mwh', ...RATES.map((charge) => `${charge},0.35`)]);
  add('day-ahead.csv', ['position,start,mw']);
  add('real-time.csv', ['position,start,end,mw,base_point_mw']);
  add('billed.csv', ['start,charge,position,usd']);
  for (let day = 0; day < DAYS; day++) {
    const date = addDays('2019-07-01', day);
    const [hours, intervals] = [HOUR, FIVE_MINUTES].map((seconds) => split(dispatchDay(date), seconds));
    const prefix = join(folder, 'prices', date.replaceAll('-', ''));
    writeFileSync(`${prefix}damlbmp_zone.csv`, priceFile(hours, 'start'));
    writeFileSync(`${prefix}realtime_zone.csv`, priceFile(intervals, 'end'));
    for (const { k, id, generates } of positions) {
      const reading = (span: Span): string =>
        `${id},${local(span.start)},${local(span.end)},${figure(k + 1, span)},${generates ? figure(k + 2, span) : ''}`;
      add(
        'day-ahead.csv',
        hours.map((hour) => `${id},${local(hour.start)},${figure(k, hour)}`),
      );
      add('real-time.csv', (generates ? intervals : hours).map(reading));
      add('billed.csv', [`${date},day-ahead-${generates ? 'sale' : 'purchase'},${id},1000`]);
    }
  }
}

const REPORT_USAGE = 'process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))';

await inScratchFolder(async (folder) => {
  writeMonth(join(folder, 'month'));
  const began = performance.now();
  const printed = await lbmp(
    folder,
    ['settle', 'month', '--out', 'bill'],
    ['--import', `data:text/javascript,${REPORT_USAGE}`],
  );
  const seconds = (performance.now() - began) / 1000;
  const usage: NodeJS.ResourceUsage = JSON.parse(printed.trim().split('\n').at(-1) ?? '');
  const [cpuSeconds, megabytes] = [(usage.userCPUTime + usage.systemCPUTime) / 1e6, usage.maxRSS / 1024];
  console.log(
    `${DAYS} days, ${POSITIONS} positions: ${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU), ${megabytes.toFixed(0)} MB at most`,
  );
  if (seconds > LIMITS.seconds || megabytes > LIMITS.megabytes) process.exitCode = 1;
});
