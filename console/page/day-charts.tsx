import type { VNode } from 'preact';
import { clockOf } from '../../market/explain/words.js';
import { sumOf } from '../../market/numbers.js';
import type { Params } from '../views/address.js';
import type { DayView } from '../views/day.js';
import { COLOURS, type Series, TimeChart } from './chart.js';
import { report } from './data.js';
import { open } from './links.js';

const HOUR = 3600;

export interface DayProps {
  run: string;
  day: DayView;
}

interface DayChartProps extends DayProps {
  label: string;
  height?: number;
  units: [string, string?];
  series: Series[];
  compress?: boolean;
  left?: number;
  /** What a click asks of the interval under it. */
  asking?: Params;
}

function DayChart({ run, day, asking, height = 270, ...rest }: DayChartProps): VNode {
  const pointAt = (at: number): { time: string } | undefined =>
    [...day.intervals, ...day.hours].find(({ start, end }) => start <= at && at < end);
  const pick = (at: number): void => {
    const posted = day.intervals.some(({ end }) => at < end);
    open('interval', { run, time: pointAt(at)?.time, market: posted ? undefined : 'day-ahead', ...asking });
  };
  return (
    <TimeChart
      {...{ ...rest, height, from: day.start, to: day.end, tickSeconds: 3 * HOUR }}
      tickLabel={(at) => day.clock[Math.round((at - day.start) / HOUR)]?.slice(11, 16) ?? '24:00'}
      timeLabel={(at) => clockOf(pointAt(at)?.time ?? '')}
      onPick={report ? undefined : pick}
    />
  );
}

export function PriceChart({ run, day, zone, compress }: DayProps & { zone: string; compress: boolean }): VNode {
  const { zones, intervals, hours } = day;
  const of = (periods: DayView['hours'], id: string): Pick<Series, 'periods' | 'values'> => ({
    periods: periods.map(({ start, end }) => ({ start, end })),
    values: periods.map(({ zoneLbmps }) => zoneLbmps[zones.indexOf(id)]),
  });
  const series: Series[] = [
    ...zones
      .filter((id) => id !== zone)
      .map((id): Series => ({ name: `Zone ${id}`, colour: COLOURS.faint, style: 'backdrop', ...of(intervals, id) })),
    { name: `${zone} real-time`, colour: COLOURS.realTime, ...of(intervals, zone) },
    { name: `${zone} day-ahead`, colour: COLOURS.dayAhead, style: 'dashed', ...of(hours, zone) },
  ];
  const label = `Real-time and day-ahead LBMPs in zone ${zone}`;
  return (
    <DayChart
      {...{ run, day, series, compress, label }}
      height={290}
      left={96}
      units={['$/MWh']}
      asking={{ location: zone, kind: 'zone' }}
    />
  );
}

const FUEL_COLOURS: [RegExp, string][] = [
  [/nuc|uran/i, '#7b62b8'],
  [/coal|lignite/i, '#55504c'],
  [/stor|batt|pump/i, '#d6679f'],
  [/hydro|water/i, '#3f8fd2'],
  [/wind/i, '#4fb286'],
  [/solar|pv|sun/i, '#f2c94c'],
  [/dual/i, '#c9733a'],
  [/gas|^ng$/i, '#f0a062'],
  [/oil|kero|diesel/i, '#b5413c'],
];
const OTHER_COLOURS = ['#8aa05a', '#5fb3b8', '#a58a6f', '#8894c9', '#c7a3c9'];

export function FuelChart({ run, day }: DayProps): VNode {
  const { fuels, intervals } = day;
  const periods = intervals.map(({ start, end }) => ({ start, end }));
  const ranked = fuels.map((name, k) => ({ name, k, rank: FUEL_COLOURS.findIndex(([pattern]) => pattern.test(name)) }));
  const stacked = [
    ...ranked
      .sort((a, b) => (a.rank < 0 ? 99 : a.rank) - (b.rank < 0 ? 99 : b.rank))
      .map(({ name, k, rank }, n) => ({
        name,
        colour:
          rank < 0 || ranked[n - 1]?.rank === rank ? OTHER_COLOURS[n % OTHER_COLOURS.length] : FUEL_COLOURS[rank][1],
        values: intervals.map(({ fuelsMw }) => fuelsMw[k]),
      })),
    { name: 'Net imports', colour: '#a9b4c4', values: intervals.map(({ netImportMw }) => netImportMw) },
  ].filter(({ values }) => values.some((mw) => mw !== 0));
  const series: Series[] = [
    ...stacked.map((one): Series => ({ ...one, periods, style: 'stacked' })),
    { name: 'Load', colour: '#16202e', periods, values: intervals.map(({ loadMw }) => loadMw) },
  ];
  return <DayChart {...{ run, day, series }} label="Generation by fuel, and load" units={['MW']} height={300} />;
}

/** Of several requirements or interfaces, the position of the one whose shadow prices came to most. */
export function busiest({ intervals }: DayView, list: 'reserves' | 'interfaces'): number {
  const totals = (intervals[0]?.[list] ?? []).map((_, k) => sumOf(intervals, (point) => point[list][k].at(-1) ?? 0));
  return Math.max(0, totals.indexOf(Math.max(...totals)));
}

/** A quantity against its limit, with the limit's shadow price where it ever had one. */
function LimitChart(
  props: DayProps & { label: string; priceUnit: string; lines: [string, (number | null)[]][]; prices: number[] },
): VNode {
  const { run, day, label, priceUnit, lines, prices } = props;
  const periods = day.intervals.map(({ start, end }) => ({ start, end }));
  const series = lines.map(
    ([name, values], k): Series => ({
      name,
      values,
      periods,
      colour: k === 0 ? COLOURS.realTime : COLOURS.limit,
      style: k === 0 ? 'area' : 'dashed',
    }),
  );
  series.push({ name: 'Shadow price', colour: COLOURS.price, right: true, periods, values: prices });
  return <DayChart {...{ run, day, label, series }} units={['MW', priceUnit]} />;
}

export function ReserveChart({ run, day, index }: DayProps & { index: number }): VNode {
  const [held, required, prices] = [0, 1, 2].map((k) => day.intervals.map(({ reserves }) => reserves[index][k]));
  const label = `${day.requirements[index]} against its requirement`;
  return (
    <LimitChart
      {...{ run, day, label, prices }}
      priceUnit="$/MW"
      lines={[
        ['Scheduled', held],
        ['Required', required],
      ]}
    />
  );
}

export function InterfaceChart({ run, day, index }: DayProps & { index: number }): VNode {
  const points = day.intervals.map(({ interfaces }) => interfaces[index]);
  const lines: [string, (number | null)[]][] = [
    ['Flow', points.map(([flowMw]) => flowMw)],
    ['Limit', points.map(([, forwardMw]) => forwardMw)],
  ];
  if (points.some(([flowMw]) => flowMw < 0))
    lines.push(['Reverse limit', points.map(([, , reverseMw]) => reverseMw && -reverseMw)]);
  const label = `Flow on ${day.interfaces[index]} against its limit`;
  return <LimitChart {...{ run, day, label, lines }} priceUnit="$/MWh" prices={points.map((point) => point[3])} />;
}
