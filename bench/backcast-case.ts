import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

// Builds a case folder from the ny-2019 data. docs/backcast.md gives the reason for each repair and assumption.

export type Cells = Record<string, string>;
type Line = Record<string, string | number>;

/** Each interface's branches, from the side that positive flow leaves. */
export const INTERFACES: Record<string, string[]> = {
  'DYSINGER EAST': ['55-53', '54-52', '54-62', '58-62'],
  'MOSES SOUTH': ['48-44', '49-46', '48-47'],
  'CENTRAL EAST - VC': ['38-37', '43-37', '44-40', '45-41'],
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

/** The data set quotes a cell only where it holds a comma. */
export function readRows(data: string, name: string): Cells[] {
  const [header, ...lines] = readFileSync(join(data, `${name}.csv`), 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/));
  return lines.map((cells) => Object.fromEntries(header.map((column, k) => [column, cells[k]])));
}

export function lookUp(rows: Cells[], keys: string[], column: string): (...key: string[]) => number {
  const values = new Map(rows.map((row) => [keys.map((key) => row[key].toLowerCase()).join(), Number(row[column])]));
  return (...key) => {
    const value = values.get(key.join().toLowerCase());
    if (value === undefined) throw new Error(`The data has no ${column} for ${key.join(', ')}.`);
    return value;
  };
}

function fuelUsdPerMmbtu({ fuel, zone, unit_type }: Cells, week: Cells): number {
  const gas = Number(week[zone <= 'E' ? 'gas_a_to_e' : zone <= 'I' ? 'gas_f_to_i' : `gas_${zone.toLowerCase()}`]);
  if (/gas/i.test(fuel)) return gas;
  if (/coal/i.test(fuel)) return Number(week.coal);
  const oil = Number(week[`oil${/6/.test(fuel) ? 6 : 2}_${zone <= 'F' ? 'upstate' : 'downstate'}`]);
  return /steam/i.test(unit_type) ? Math.min(gas, oil) : oil;
}

function thermalUnits(data: string, date: string): Line[] {
  const week = readRows(data, 'fuel-prices').findLast(({ week_start }) => week_start <= date) as Cells;
  return readRows(data, 'thermal-units')
    .filter(({ max_mw }) => Number(max_mw) > 0)
    .map((unit, k) => {
      const doubled = /astoria/i.test(unit.name) && Number(unit.max_mw) > 700 ? 2 : 1;
      const fullLoad =
        Number(unit.heat_slope_mmbtu_per_mwh) + Number(unit.heat_intercept_mmbtu_per_h) / Number(unit.max_mw);
      const heatRate = Math.min(17, Math.max(6.5, fullLoad * doubled));
      return {
        generator: `thermal-${k + 1}`,
        bus: unit.bus,
        mw: Number(unit.max_mw) / doubled,
        usd: heatRate * fuelUsdPerMmbtu(unit, week) + 4,
      };
    });
}

/** Recorded output of all but thermal units, plus net imports, by bus. */
function recordedMw(data: string, times: string[]): Map<string, number[]> {
  const mix = lookUp(readRows(data, 'fuel-mix'), ['time', 'category'], 'gen_mw');
  const flow = lookUp(readRows(data, 'interface-flows'), ['time', 'interface'], 'flow_mw');
  const reactor = lookUp(readRows(data, 'nuclear'), ['date', 'name'], 'gen_mw');
  const units = readRows(data, 'other-units');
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
    .map(({ from_bus, to_bus, x_pu }, k) => ({ branch: `line-${k + 1}`, from_bus, to_bus, reactance_pu: x_pu }));
  const among = (pairs: string[], reversed: boolean): string =>
    branches
      .filter(({ from_bus: a, to_bus: b }) => pairs.includes(reversed ? `${b}-${a}` : `${a}-${b}`))
      .map(({ branch }) => branch)
      .join(';');
  const boundary = (name: string, pairs: string[], forward_mw: string, reverse_mw: string): Line => ({
    interface: name,
    branches: among(pairs, false),
    reversed_branches: among(pairs, true),
    forward_mw,
    reverse_mw,
  });
  return {
    buses: buses.map(({ id, zone, zone_load_share }) => ({ bus: id, zone, load_share: zone_load_share })),
    branches,
    interfaces: [
      ...Object.entries(INTERFACES).map(([name, pairs]) => boundary(name, pairs, '9999', '9999')),
      boundary('LONG ISLAND', ['78-79', '78-80'], '1290', '515'),
    ],
  };
}

/** Writes the case for one day's hours. It never opens the posted prices. */
export function writeBackcastCase(data: string, times: string[], folder: string): void {
  const load = lookUp(readRows(data, 'load'), ['time', 'zone'], 'load_mw');
  const limit = lookUp(readRows(data, 'interface-flows'), ['time', 'interface'], 'positive_limit_mw');
  const recorded = [...recordedMw(data, times)];
  const exporting = recorded.filter(([, mw]) => Math.min(...mw) < 0);
  const buses = readRows(data, 'buses');
  const zoneOf = (bus: string): string => (buses.find(({ id }) => id === bus) as Cells).zone;
  const zones = [...'ABCDEFGHIJK'];
  const units = [
    ...thermalUnits(data, times[0].slice(0, 10)),
    ...recorded.map(([bus, mw]) => ({ generator: `recorded-${bus}`, bus, mw: Math.max(1, ...mw), usd: 0 })),
  ];
  const series = (cells: (time: string, k: number) => (string | number)[][]): Line[] =>
    times.map((time, k) => ({ time, ...Object.fromEntries(cells(time, k)) }));
  const tables: Record<string, Line[]> = {
    ...networkTables(data),
    generators: units.map(({ generator, bus, mw }) => ({ generator, bus, upper_mw: mw })),
    offers: units.map(({ generator, mw, usd }) => ({
      generator,
      mode: 'self-committed-flexible',
      step_1_mw: mw,
      step_1_usd_per_mwh: usd,
    })),
    loads: [
      ...zones.map((zone) => ({ load: zone, zone, bus: '' })),
      ...exporting.map(([bus]) => ({ load: `export-${bus}`, zone: zoneOf(bus), bus })),
    ],
    'day-ahead/load-mw': series((time, k) => [
      ...zones.map((zone) => [zone, load(time, zone)]),
      ...exporting.map(([bus, mw]) => [`export-${bus}`, Math.max(0, -mw[k])]),
    ]),
    'day-ahead/upper-limit-mw': series((_, k) => recorded.map(([bus, mw]) => [`recorded-${bus}`, Math.max(0, mw[k])])),
    'day-ahead/forward-limit-mw': series((time) => Object.keys(INTERFACES).map((name) => [name, limit(time, name)])),
  };
  const cell = (value: string | number): string => (typeof value === 'number' ? value.toFixed(2) : value);
  for (const [name, rows] of Object.entries(tables)) {
    const file = join(folder, `${name}.csv`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))].join('\n'));
  }
  writeFileSync(join(folder, 'case.yaml'), 'network:\n  losses: false\ndayAhead:\n  lookAheadHours: 4\n');
}
