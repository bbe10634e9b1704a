import type { VNode } from 'preact';
import { type Series, TimeChart } from './chart.js';

const HOUR = 3600;

interface HourlyProps<Hour> {
  label: string;
  hours: Hour[];
  lines: Omit<Series, 'periods'>[];
  onPick?(hour: Hour): void;
}

/** Prices by the hour, over any number of days. */
export function HourlyChart<Hour extends { time: string }>({ label, hours, lines, onPick }: HourlyProps<Hour>): VNode {
  const periods = hours.map(({ time }) => ({ start: Date.parse(time) / 1000, end: Date.parse(time) / 1000 + HOUR }));
  const hourAt = (at: number): Hour | undefined => hours[Math.floor((at - periods[0].start) / HOUR)];
  const stamp = (at: number): string => hourAt(at)?.time.slice(5, 16).replace('T', ' ') ?? '';
  const tickHours = hours.length <= 50 ? 6 : hours.length <= 100 ? 12 : 24 * Math.ceil(hours.length / 400);
  return (
    <TimeChart
      {...{
        label,
        height: 300,
        from: periods[0].start,
        to: periods[periods.length - 1].end,
        tickSeconds: tickHours * HOUR,
      }}
      // An hour on, so that a change of the clocks does not show the day before.
      tickLabel={(at) => (tickHours < 24 ? stamp(at) : stamp(at + HOUR).slice(0, 5))}
      timeLabel={(at) => `Hour from ${stamp(at)}`}
      compress
      units={['$/MWh']}
      series={lines.map((line) => ({ ...line, periods }))}
      onPick={onPick && ((at) => onPick(hourAt(at) ?? hours[0]))}
    />
  );
}
