// Other days of the three PGLib-UC families, made from the four shared files and RTS-GMLC's July forecasts.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../market/numbers.js';

interface Renewable {
  name: string;
  power_output_minimum: number[];
  power_output_maximum: number[];
}

/** The parts of a PGLib-UC file that differ from day to day. */
export interface Day {
  demand: number[];
  reserves: number[];
  renewable_generators: Record<string, Renewable>;
}

const HOURS = 48;
const RTS_RESERVE_SHARE = 0.03;
const RTS_SERIES = { WIND: 'wind', PV: 'pv', RTPV: 'rtpv', Hydro: 'hydro' };

const times = (values: number[], factor: number): number[] => values.map((value) => value * factor);

function plantOf(name: string, mw: number[], mustTake = false): Renewable {
  return { name, power_output_minimum: mustTake ? mw : times(mw, 0), power_output_maximum: mw };
}

/** Each column of a day-ahead file, which begins on 1 July. */
function seriesIn(shared: string, folder: string, name: string): [string, number[]][] {
  const path = join(shared, 'data/rts-gmlc/timeseries_data_files', folder, `DAY_AHEAD_${name}.csv`);
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(',').slice(4));
  return header.map((id, k) => [id, rows.map((row) => Number(row[k]))]);
}

function twoDays(series: number[], dayOfJuly: number): number[] {
  return series.slice(24 * (dayOfJuly - 1)).slice(0, HOURS);
}

/** The day of the family that begins on a day of July. The 6th gives the published file. */
function julyDay(shared: string, published: Day, dayOfJuly: number): Day {
  const areas = seriesIn(shared, 'Load', 'regional_Load').map(([, mw]) => twoDays(mw, dayOfJuly));
  const demand = areas[0].map((_, t) => sum(areas.map((mw) => mw[t])));
  const plants = Object.entries(RTS_SERIES).flatMap(([folder, name]) =>
    seriesIn(shared, folder, name).map(([id, series]): [string, Renewable] => {
      const mw = twoDays(series, dayOfJuly);
      const mustTake = folder === 'RTPV' || folder === 'Hydro';
      return [id, plantOf(id, mw, mustTake)];
    }),
  );
  const reserves = times(demand, RTS_RESERVE_SHARE);
  return { ...published, demand, reserves, renewable_generators: Object.fromEntries(plants) };
}

function withLoad(day: Day, factor: number): Day {
  return { ...day, demand: times(day.demand, factor), reserves: times(day.reserves, factor) };
}

function withWind(day: Day, change: (mw: number[], id: string) => number[]): Day {
  const plants = Object.entries(day.renewable_generators).map(([id, plant]) => [
    id,
    /wind/i.test(id) ? plantOf(id, change(plant.power_output_maximum, id)) : plant,
  ]);
  return { ...day, renewable_generators: Object.fromEntries(plants) };
}

/** By name. */
export function otherDays(shared: string): [string, Day][] {
  const read = (name: string): Day => JSON.parse(readFileSync(join(shared, 'data/pglib-uc', `${name}.json`), 'utf8'));
  const [january, july] = [read('rts_gmlc-2020-01-27'), read('rts_gmlc-2020-07-06')];
  const [ca, ferc] = [read('ca-2015-06-01_reserves_3'), read('ferc-2015-07-01_lw')];
  const farms = new Map(seriesIn(shared, 'WIND', 'wind'));
  /** A July day's wind, multiplied up to what each farm can give. */
  const windy = (day: Day, dayOfJuly: number, factor: number): Day =>
    withWind(day, (_, id) => {
      const series = farms.get(id) ?? [];
      return twoDays(series, dayOfJuly).map((mw) => Math.min(mw * factor, Math.max(...series)));
    });
  const scaled = (day: Day, load: number, wind: number): Day => withWind(withLoad(day, load), (mw) => times(mw, wind));
  const later = (hours: number): Day => withWind(january, (mw) => mw.map((_, t) => mw[(t + HOURS - hours) % HOURS]));
  const caDay = (load: number, reserveShare: number, windFactor = 0): Day => {
    const demand = times(ca.demand, load);
    const windMw = demand.map((_, t) => windFactor * sum([...farms.values()].map((mw) => twoDays(mw, 8)[t])));
    const renewable_generators = { wind: plantOf('wind', windMw) };
    return { ...ca, demand, reserves: times(demand, reserveShare), renewable_generators };
  };
  return Object.entries({
    ...Object.fromEntries([
      ...[1, 9, 17, 25].map((d) => [`rts-july-${d}`, julyDay(shared, july, d)]),
      ...[2, 8, 14, 20].map((d) => [`rts-spring-${d}`, windy(withLoad(julyDay(shared, july, d), 0.72), d, 1.5)]),
      ...[1, 7, 13, 19].map((d) => [`rts-winter-${d}`, windy(january, d, 2)]),
      ...[8, 15].map((d) => [`rts-gale-${d}`, windy(january, d, 5)]),
      ...[12, 24, 36].map((hours) => [`rts-wind-${hours}h-later`, later(hours)]),
    ]),
    'rts-wind-60%': scaled(january, 1, 0.6),
    'rts-wind-80%': scaled(january, 1, 0.8),
    'rts-wind-110%': scaled(january, 1, 1.1),
    'rts-load-80%': scaled(january, 0.8, 1),
    'rts-load-80%-gale': scaled(windy(january, 15, 5), 0.8, 1.1),
    'rts-load-90%': scaled(january, 0.9, 1),
    'rts-load-110%': scaled(january, 1.1, 1),
    'ca-reserves-0': caDay(1, 0),
    'ca-load-85%-reserves-1': caDay(0.85, 0.01),
    'ca-load-115%-reserves-5': caDay(1.15, 0.05),
    'ca-wind-reserves-3': caDay(1, 0.03, 6),
    'ferc-high-wind': scaled(ferc, 1, 15),
    'ferc-load-80%': scaled(ferc, 0.8, 2),
    'ferc-load-80%-high-wind': scaled(ferc, 0.8, 25),
  });
}
