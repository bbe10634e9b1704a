// RTS-GMLC's day-ahead market for 5 to 18 July beside PLEXOS's published results.
// usage: node dist/bench/plexos.js RTS_GMLC_FOLDER [DAYS] [new-york-reserves]
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { table } from '../cli/text/format.js';
import { localStore } from '../infra/store/local.js';
import { isoTime } from '../market/calendar/time.js';
import { amount, dollars } from '../market/words.js';
import { compareWithPlexos, correlation, type Figures, mean } from './plexos-comparison.js';

/** The first step of New York's demand curves, $/MW. */
const CHEAPEST_SHORTAGE = 25;

const [folder = '../shared/data/rts-gmlc', days = '14', reserves] = process.argv.slice(2);
const scratch = await mkdtemp(join(tmpdir(), 'lbmp-plexos-'));
const { ours, plexos, hours } = await compareWithPlexos(
  folder,
  Number(days),
  localStore(scratch),
  reserves === 'new-york-reserves',
).finally(() => rm(scratch, { recursive: true }));

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const hoursWhere = ({ prices }: Figures, test: (buses: number[]) => boolean): string =>
  amount(prices.filter(test).length);
const measures: Record<string, (figures: Figures) => string> = {
  Cost: (f) => dollars(f.runningCost + f.startAndStopCost),
  'Of running': (f) => dollars(f.runningCost),
  'Of starts and stops': (f) => dollars(f.startAndStopCost),
  Starts: (f) => amount(f.starts),
  'Mean price': (f) => dollars(mean(f.prices.flat()), 2),
  'Median price': (f) => dollars(median(f.prices.flat()), 2),
  'Hours under $1 on average': (f) => hoursWhere(f, (buses) => mean(buses) < 1),
  'Hours over $40 on average': (f) => hoursWhere(f, (buses) => mean(buses) > 40),
  'Congested hours': (f) => hoursWhere(f, (buses) => Math.max(...buses) - Math.min(...buses) > 0.01),
};
const rows = Object.entries(measures).map(([name, of]) => [name, of(ours), of(plexos)]);
console.log(table('lrr', [['', 'lbmp', 'PLEXOS'], ...rows]));

const [a, b] = [ours, plexos].map(({ prices }) => prices.map(mean));
const servicePrices = hours.map(({ prices }) =>
  Math.max(...prices.ancillary.flatMap(({ regulation, spinning }) => [regulation, spinning])),
);
const isScarce = (t: number): boolean => servicePrices[t] >= CHEAPEST_SHORTAGE;
const highHours = [...a.keys()].filter((t) => a[t] > 40);
const highRows = highHours.map((t) => [
  isoTime(hours[t].start),
  ...[a[t], b[t], servicePrices[t]].map((price) => dollars(price, 2)),
]);
console.log(`\n${table('lrrr', [['Our hours over $40', 'lbmp', 'PLEXOS', 'Highest reserve price'], ...highRows])}\n`);
for (const [name, kept] of [
  ['All hours', () => true],
  ['Hours with no reserve at a shortage price', (t: number) => !isScarce(t)],
] as const) {
  const [x, y] = [a, b].map((prices) => prices.filter((_, t) => kept(t)));
  const distance = median(x.map((price, t) => Math.abs(price - y[t])));
  console.log(
    `${name} (${x.length}): means ${dollars(mean(x), 2)} and ${dollars(mean(y), 2)}, correlation ${amount(correlation(x, y), 2)}, median distance ${dollars(distance, 2)}.`,
  );
}
