import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createArtifacts } from '../activities/artifacts.js';
import { prepareDay } from '../activities/prepare.js';
import { createSteps } from '../activities/steps.js';
import { readCase } from '../formats/read-case.js';
import { loadSolver } from '../infra/solver/highs.js';
import { addDays } from '../market/calendar/time.js';
import type { DayAheadResult } from '../market/results/day-ahead.js';
import { INTERFACES, lookUp, readRows, writeBackcastCase } from './backcast-case.js';
import { mean, type Pair, plot, scoreTable } from './backcast-score.js';

// node dist/bench/backcast.js DATA OUT [FIRST-DAY...]: see docs/backcast.md.

const [data = '../shared/data/ny-2019', out = '.lbmp/backcast', ...only] = process.argv.slice(2);
const solver = await loadSolver();
const loadRows = readRows(data, 'load');
const allTimes = [...new Set(loadRows.map(({ time }) => time))].sort();
const ZONES = [...'ABCDEFGHIJK'];

/** Each hour's zonal LBMPs and interface flows, by name, from the day-ahead market. */
async function clearDay(date: string): Promise<Record<string, number>[]> {
  const folder = join(out, 'cases', date);
  writeBackcastCase(
    data,
    allTimes.filter((time) => time.startsWith(date)),
    folder,
  );
  const kase = await readCase(folder);
  const blobs = new Map<string, Uint8Array>();
  const artifacts = createArtifacts({
    location: 'memory',
    get: async (key) => blobs.get(key),
    put: async (key, bytes) => void blobs.set(key, bytes),
    putIfAbsent: async (key, bytes) => !blobs.has(key) && !!blobs.set(key, bytes),
    list: async (prefix) => [...blobs.keys()].filter((key) => key.startsWith(prefix)).sort(),
  });
  const steps = createSteps({ artifacts, solver });
  const input = { inputs: (await prepareDay(artifacts, kase, date)).inputs, passes: {} };
  // No unit has reference levels, so nothing is mitigated.
  for (const pass of ['1A', '2', '4', '5', '6'] as const)
    input.passes = { ...input.passes, [pass]: (await steps.dayAheadPass({ ...input, pass })).ref };
  const { hours } = (await artifacts.get('day-ahead', (await steps.postDayAhead(input)).ref)) as DayAheadResult;
  return hours.map(({ prices, interfaceFlowsMw }) =>
    Object.fromEntries([
      ...kase.system.zones.map(({ id }, k) => [id, prices.zones[k].lbmp]),
      ...kase.system.interfaces.map(({ id }, k) => [id, interfaceFlowsMw[k]]),
    ]),
  );
}

async function backcast(dates: string[]): Promise<string> {
  const hours: Record<string, number>[] = [];
  for (const date of dates) {
    hours.push(...(await clearDay(date)));
    console.error(`Cleared ${date}`);
  }
  const times = allTimes.filter((time) => dates.includes(time.slice(0, 10)));
  const pairs = (names: string[], posted: (time: string, name: string) => number): Pair[] =>
    names.map((name) => ({
      name,
      model: hours.map((hour) => hour[name]),
      posted: times.map((time) => posted(time, name)),
    }));
  const prices = pairs(ZONES, lookUp(readRows(data, 'posted-prices'), ['time', 'zone'], 'lbmp'));
  const flows = pairs(
    Object.keys(INTERFACES),
    lookUp(readRows(data, 'interface-flows'), ['time', 'interface'], 'flow_mw'),
  );
  const load = lookUp(loadRows, ['time', 'zone'], 'load_mw');
  const weights = ZONES.flatMap((zone) => times.map((time) => load(time, zone)));
  const [model, posted] = (['model', 'posted'] as const).map(
    (side) => mean(prices.flatMap((pair) => pair[side]).map((price, k) => price * weights[k])) / mean(weights),
  );
  const image = `backcast-${dates[0]}.svg`;
  writeFileSync(
    join(out, 'images', image),
    plot([
      ...prices
        .filter(({ name }) => 'AFJK'.includes(name))
        .map((pair) => ({ ...pair, name: `Zone ${pair.name}, $/MWh` })),
      ...flows.filter(({ name }) => /CENTRAL|UPNY/.test(name)).map((pair) => ({ ...pair, name: `${pair.name}, MW` })),
    ]),
  );
  return [
    `### ${dates[0]} to ${dates.at(-1)}`,
    `Load-weighted mean: $${model.toFixed(2)}/MWh against $${posted.toFixed(2)} posted (${(100 * (model / posted - 1)).toFixed(0)}%).`,
    scoreTable('Zone, $/MWh', prices),
    scoreTable('Interface, MW', flows),
    `![Hourly prices and flows](images/${image})\n`,
  ].join('\n\n');
}

const windows: string[][] = [];
for (const date of new Set(allTimes.map((time) => time.slice(0, 10)))) {
  const open = windows.find((dates) => dates.at(-1) === addDays(date, -1));
  if (open) open.push(date);
  else windows.push([date]);
}
mkdirSync(join(out, 'images'), { recursive: true });
for (const dates of windows) if (only.length === 0 || only.includes(dates[0])) console.log(await backcast(dates));
