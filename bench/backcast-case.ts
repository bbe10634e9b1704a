import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { addDays, type DispatchDate } from '../market/calendar/time.js';
import { type Cells, hoursOf, lookUp, readRows, ZONES } from './backcast-data.js';
import { type Line, thermalUnit } from './backcast-units.js';

// Builds a case folder from the ny-2019 data. docs/backcast.md gives the reason for each repair and assumption.

const CENTRAL_EAST = 'CENTRAL EAST - VC';
/** Recorded flows stop this far short of the posted limit. */
const CENTRAL_EAST_MARGIN_MW = 100;
/** NYgrid's limit on Central East and Marcy South together. */
const EASTWARD_MW = 5650;
/** Above this, a limit is a faulty record, and the hour before's stands. */
const CENTRAL_EAST_AT_MOST_MW = 3500;
const SETTINGS = "tariff: '2018'\nnetwork:\n  losses: no\n";

/** Each interface's branches, from the side that positive flow leaves. */
export const INTERFACES: Record<string, string[]> = {
  'DYSINGER EAST': ['55-53', '54-52', '54-62', '58-62'],
  'MOSES SOUTH': ['48-44', '49-46', '48-47'],
  [CENTRAL_EAST]: ['38-37', '43-37', '44-40', '45-41'],
  'TOTAL EAST': ['38-37', '43-37', '44-40', '45-41', '38-77'],
  'UPNY CONED': ['73-74', '77-74'],
  'SPR/DUN-SOUTH': ['78-81', '78-82'],
};
/** The buses at which each external schedule lands, in equal parts. */
const LANDINGS: Record<string, string[]> = {
  'OH - NY': ['54'],
  'NE - NY': ['37', '73'],
  'PJ - NY': ['60', '66', '67', '75', '81'],
  NPX_CSC: ['80'],
  NPX_1385: ['80'],
  PJM_NEPTUNE: ['79'],
  PJM_HTP: ['81'],
  PJM_VFT: ['81'],
  'HQ - NY': ['48'],
  HQ_CEDARS: ['48'],
};

/** Each unit's standing offer is that of the first day's fuel prices, and later weeks replace it. */
function thermalTables(data: string, dates: DispatchDate[]): Record<'generators' | 'offers', Line[]> {
  const weeks = readRows(data, 'fuel-prices');
  const first = weeks.findLastIndex(({ week_start }) => week_start <= dates[0]);
  if (first < 0) throw new Error(`fuel-prices.csv has no week for ${dates[0]}.`);
  const later = weeks.slice(first + 1).filter(({ week_start }) => dates.includes(week_start));
  const units = readRows(data, 'thermal-units')
    .filter(({ max_mw }) => Number(max_mw) > 0)
    .map(thermalUnit);
  const end = addDays(dates[dates.length - 1], 2);
  return {
    generators: units.map(({ row }) => row),
    offers: [
      ...units.map(({ offer }) => offer(weeks[first])),
      ...later.flatMap((week, k) =>
        units.map(({ offer }) => ({ ...offer(week), start: week.week_start, end: later[k + 1]?.week_start ?? end })),
      ),
    ],
  };
}

/** Recorded output of all but thermal units, plus net imports, by bus. */
function recordedMw(data: string, times: string[]): Map<string, number[]> {
  const mix = lookUp(data, 'fuel-mix', ['time', 'category'], 'gen_mw');
  const flow = lookUp(data, 'interface-flows', ['time', 'interface'], 'flow_mw');
  const reactor = lookUp(data, 'nuclear', ['date', 'name'], 'gen_mw');
  const units = readRows(data, 'other-units').filter(({ kind, zone }) => kind !== 'wind' || zone !== 'K');
  const byBus = new Map<string, number[]>();
  const add = (bus: string, mw: (time: string) => number): unknown =>
    byBus.set(
      bus,
      times.map((time, k) => (byBus.get(bus)?.[k] ?? 0) + mw(time)),
    );
  for (const { name, kind, bus, capacity_mw } of units) {
    const total = units.reduce((sum, unit) => sum + (unit.kind === kind ? Number(unit.capacity_mw) : 0), 0);
    add(bus, (time) =>
      kind === 'nuclear' ? reactor(time.slice(0, 10), name) : (mix(time, kind) * Number(capacity_mw)) / total,
    );
  }
  for (const [name, buses] of Object.entries(LANDINGS))
    for (const bus of buses) add(bus, (time) => flow(time, `SCH - ${name}`) / buses.length);
  return byBus;
}

function networkTables(data: string): Record<string, Line[]> {
  const buses = readRows(data, 'buses').filter(({ zone }) => zone);
  const inside = new Set(buses.map(({ id }) => id));
  const branches = readRows(data, 'branches')
    .filter(({ from_bus, to_bus }) => inside.has(from_bus) && inside.has(to_bus))
    .map(({ from_bus, to_bus, x_pu }, k) => ({
      branch: `line-${k + 1}`,
      from_bus,
      to_bus,
      reactance_pu: x_pu,
    }));
  const among = (pairs: string[], reversed: boolean): string =>
    branches
      .filter(({ from_bus: a, to_bus: b }) => pairs.includes(reversed ? `${b}-${a}` : `${a}-${b}`))
      .map(({ branch }) => branch)
      .join(';');
  const boundary = (name: string, pairs: string[], forward_mw = '', reverse_mw = ''): Line => ({
    interface: name,
    branches: among(pairs, false),
    reversed_branches: among(pairs, true),
    forward_mw,
    reverse_mw,
    margin_mw: name === CENTRAL_EAST ? CENTRAL_EAST_MARGIN_MW : '',
  });
  return {
    buses: buses.map(({ id, zone, zone_load_share }) => ({ bus: id, zone, load_share: zone_load_share })),
    branches,
    interfaces: [
      ...Object.entries(INTERFACES).map(([name, pairs]) => boundary(name, pairs)),
      boundary('MARCY SOUTH', ['38-77'], '', '1600'),
      boundary('LONG ISLAND', ['78-79', '78-80'], '1290', '515'),
    ],
  };
}

/** Writes the case for one window. It never opens the posted prices. */
export function writeBackcastCase(data: string, dates: DispatchDate[], folder: string): void {
  const times = hoursOf(dates);
  const load = lookUp(data, 'load', ['time', 'zone'], 'load_mw');
  const posted = lookUp(data, 'interface-flows', ['time', 'interface'], 'positive_limit_mw');
  const limit = (k: number, name: string): number => {
    const mw = posted(times[k], name);
    return name === CENTRAL_EAST && mw > CENTRAL_EAST_AT_MOST_MW && k > 0 ? limit(k - 1, name) : mw;
  };
  const recorded = [...recordedMw(data, times)];
  const exporting = recorded.filter(([, mw]) => Math.min(...mw) < 0);
  const buses = readRows(data, 'buses');
  const zoneOf = (bus: string): string => (buses.find(({ id }) => id === bus) as Cells).zone;
  const thermal = thermalTables(data, dates);
  const series = (cells: (time: string, k: number) => (string | number)[][]): Line[] =>
    times.map((time, k) => ({ time, ...Object.fromEntries(cells(time, k)) }));
  const tables: Record<string, Line[]> = {
    ...networkTables(data),
    generators: [
      ...thermal.generators,
      ...recorded.map(([bus, mw]) => ({ generator: `recorded-${bus}`, bus, upper_mw: Math.max(1, ...mw) })),
    ],
    offers: [
      ...thermal.offers,
      ...recorded.map(([bus]) => ({
        generator: `recorded-${bus}`,
        mode: 'self-committed-flexible',
        step_1_usd_per_mwh: 0,
      })),
    ],
    loads: [
      ...ZONES.map((zone) => ({ load: zone, zone, bus: '' })),
      ...exporting.map(([bus]) => ({ load: `export-${bus}`, zone: zoneOf(bus), bus })),
    ],
    'day-ahead/load-mw': series((time, k) => [
      ...ZONES.map((zone) => [zone, load(time, zone)]),
      ...exporting.map(([bus, mw]) => [`export-${bus}`, Math.max(0, -mw[k])]),
    ]),
    'day-ahead/upper-limit-mw': series((_, k) => recorded.map(([bus, mw]) => [`recorded-${bus}`, Math.max(0, mw[k])])),
    'day-ahead/forward-limit-mw': series((_, k) => [
      ...Object.keys(INTERFACES).map((name) => [name, limit(k, name)]),
      ['MARCY SOUTH', Math.max(0, EASTWARD_MW - limit(k, CENTRAL_EAST))],
    ]),
  };
  for (const [name, rows] of Object.entries(tables)) {
    const file = join(folder, `${name}.csv`);
    const columns = [...new Set(rows.flatMap(Object.keys))];
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, stringify(rows, { header: true, columns, cast: { number: (value) => value.toFixed(2) } }));
  }
  writeFileSync(join(folder, 'case.yaml'), SETTINGS);
}
