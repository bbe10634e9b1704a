import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readCase } from '../formats/case-folder/read-case.js';
import { openStore } from '../infra/store/open.js';
import type { DispatchDate } from '../market/calendar/time.js';
import type { DayAheadHour } from '../market/results/day-ahead.js';
import { INTERFACES, writeBackcastCase } from './backcast-case.js';
import { hoursOf, lookUp, windowsIn, ZONES } from './backcast-data.js';
import { plot } from './backcast-plot.js';
import { type Pair, scoreTable, weightedMean } from './backcast-score.js';
import { dayAheadMarkets } from './day-ahead-markets.js';

// node dist/bench/backcast.js DATA OUT [FIRST-DAY...]: see docs/backcast.md.

const [data = '../shared/data/ny-2019', out = '.lbmp/backcast', ...only] = process.argv.slice(2);
// A store that was kept would answer with an older engine's results.
const store = mkdtempSync(join(tmpdir(), 'lbmp-backcast-'));
process.once('exit', () => rmSync(store, { recursive: true, force: true }));
const { artifacts } = await openStore(store);

async function backcast(dates: DispatchDate[]): Promise<string> {
  const folder = join(out, 'cases', dates[0]);
  writeBackcastCase(data, dates, folder);
  const kase = await readCase(folder);
  const hours = (await dayAheadMarkets(kase, dates, artifacts)).flatMap((day) => day.hours);
  const times = hoursOf(dates);
  const pairs = (
    names: string[],
    posted: (time: string, name: string) => number,
    model: (hour: DayAheadHour, name: string) => number,
  ): Pair[] =>
    names.map((name) => ({
      name,
      model: hours.map((hour) => model(hour, name)),
      posted: times.map((time) => posted(time, name)),
    }));
  const { zones, interfaces } = kase.system;
  const prices = pairs(
    ZONES,
    lookUp(data, 'posted-prices', ['time', 'zone'], 'lbmp'),
    (hour, name) => hour.prices.zones[zones.findIndex(({ id }) => id === name)].lbmp,
  );
  const flows = pairs(
    Object.keys(INTERFACES),
    lookUp(data, 'interface-flows', ['time', 'interface'], 'flow_mw'),
    (hour, name) => hour.interfaceFlowsMw[interfaces.findIndex(({ id }) => id === name)],
  );
  const load = lookUp(data, 'load', ['time', 'zone'], 'load_mw');
  const weights = ZONES.flatMap((zone) => times.map((time) => load(time, zone)));
  const [model, posted] = (['model', 'posted'] as const).map((side) =>
    weightedMean(
      prices.flatMap((pair) => pair[side]),
      weights,
    ),
  );

  const image = `backcast-${dates[0]}.svg`;
  const panels = [
    ...prices
      .filter(({ name }) => 'AFJK'.includes(name))
      .map((pair) => ({ ...pair, name: `Zone ${pair.name}, $/MWh` })),
    ...flows.filter(({ name }) => /CENTRAL|UPNY/.test(name)).map((pair) => ({ ...pair, name: `${pair.name}, MW` })),
  ];
  writeFileSync(join(out, 'images', image), plot(panels, times));
  const error = (100 * (model / posted - 1)).toFixed(0);
  return [
    `### ${dates[0]} to ${dates.at(-1)}`,
    `Load-weighted mean: $${model.toFixed(2)}/MWh against $${posted.toFixed(2)} posted (${error}%).`,
    scoreTable('Zone, $/MWh', prices),
    scoreTable('Interface, MW', flows),
    `![Hourly prices and flows](images/${image})\n`,
  ].join('\n\n');
}

const windows = windowsIn(data);
const unknown = only.find((date) => !windows.some(([first]) => first === date));
if (unknown)
  throw new Error(`No window begins on ${unknown}. They begin on ${windows.map(([first]) => first).join(', ')}.`);
mkdirSync(join(out, 'images'), { recursive: true });
for (const dates of windows) if (only.length === 0 || only.includes(dates[0])) console.log(await backcast(dates));
