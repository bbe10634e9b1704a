// RTS-GMLC's day-ahead market for 5 to 18 July beside PLEXOS's published results.
// usage: node dist/bench/plexos.js RTS_GMLC_FOLDER [DAYS] [new-york-reserves]
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { amount, dollars, table } from '../cli/text/format.js';
import { localStore } from '../infra/store/local.js';
import { compareWithPlexos, correlation, type Figures, mean } from './plexos-comparison.js';

const [folder = '../shared/data/rts-gmlc', days = '14', reserves] = process.argv.slice(2);
const scratch = await mkdtemp(join(tmpdir(), 'lbmp-plexos-'));
const { ours, plexos } = await compareWithPlexos(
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
const differences = a.map((price, t) => price - b[t]);
const extreme = (t: number): boolean => [a[t], b[t]].some((price) => price < 1 || price > 40);
const ordinary = differences.filter((_, t) => !extreme(t));
console.log(
  `\nHourly mean prices: correlation ${amount(correlation(a, b), 2)}, median distance ${dollars(median(differences.map(Math.abs)), 2)}.`,
);
console.log(
  `In the ${ordinary.length} hours with both from $1 to $40, ours is higher by ${dollars(mean(ordinary), 2)} on average.`,
);
