import type { VNode } from 'preact';
import type { PricePoint } from '../../market/explain/profile.js';
import { clockOf } from '../../market/explain/words.js';
import { sumOf } from '../../market/numbers.js';
import type { Params } from '../views/address.js';
import type { DayProps } from './day-charts.js';
import { Link } from './links.js';
import { cell, Table } from './ui.js';

const hoursOf = ({ start, end }: PricePoint): number => (end - start) / 3600;

function meanOf(points: PricePoint[], zone: number): number | undefined {
  return points.length === 0
    ? undefined
    : sumOf(points, (point) => point.zoneLbmps[zone] * hoursOf(point)) / sumOf(points, hoursOf);
}

export function ZoneTable({ run, day, zone, params }: DayProps & { zone: string; params: Params }): VNode {
  const rows = day.zones.map((id, k) => {
    const [peak] = day.intervals.toSorted((a, b) => b.zoneLbmps[k] - a.zoneLbmps[k]);
    return {
      id,
      dayAhead: meanOf(day.hours, k),
      realTime: meanOf(day.intervals, k),
      highest: peak?.zoneLbmps[k],
      time: peak?.time,
    };
  });
  return (
    <Table
      rows={rows}
      rowClass={({ id }) => id === zone && 'chosen'}
      columns={[
        [
          'Zone',
          ({ id }) => (
            <Link page="day" params={{ ...params, zone: id }} current={id === zone}>
              {id}
            </Link>
          ),
        ],
        ['>Day-ahead', ({ dayAhead }) => cell(dayAhead)],
        ['>Real-time', ({ realTime }) => cell(realTime)],
        ['>Highest', ({ highest }) => cell(highest)],
        [
          'At',
          ({ id, time }) =>
            time && (
              <Link
                page="interval"
                params={{ run, time, location: id, kind: 'zone' }}
                title={`Explain the highest price in ${id}`}
              >
                {clockOf(time)}
              </Link>
            ),
        ],
      ]}
    />
  );
}

export function ConstraintTable({ run, day }: DayProps): VNode {
  const bound = (points: PricePoint[], name: string): (PricePoint & { price: number })[] =>
    points.flatMap((point) =>
      point.constraints.filter((one) => one.name === name).map(({ shadowPrice }) => ({ ...point, price: shadowPrice })),
    );
  const names = new Set(
    [...day.intervals, ...day.hours].flatMap(({ constraints }) => constraints.map(({ name }) => name)),
  );
  const rows = [...names].map((name) => {
    const [realTime, dayAhead] = [bound(day.intervals, name), bound(day.hours, name)];
    const [peak] = (realTime.length > 0 ? realTime : dayAhead).toSorted((a, b) => b.price - a.price);
    return { name, realTime, dayAhead, peak, market: realTime.length > 0 ? undefined : 'day-ahead' };
  });
  return (
    <Table
      tall
      rows={rows.sort((a, b) => b.peak.price - a.peak.price)}
      empty="No transmission limit had a shadow price."
      columns={[
        ['Limit', ({ name }) => name],
        ['>Day-ahead, h', ({ dayAhead }) => cell(dayAhead.length, 0)],
        ['>Real-time, h', ({ realTime }) => cell(sumOf(realTime, hoursOf), 1)],
        ['>Highest, $/MWh', ({ peak }) => cell(peak.price)],
        [
          'At',
          ({ peak: { time }, market }) => (
            <Link page="interval" params={{ run, time, market }} class="whole">
              {clockOf(time)} {market}
            </Link>
          ),
        ],
      ]}
    />
  );
}
