import type { VNode } from 'preact';
import { clockOf, figure } from '../../market/explain/words.js';
import { sumOf } from '../../market/numbers.js';
import { dollars } from '../../market/words.js';
import type { Params } from '../views/address.js';
import type { DaySummary, Extreme } from '../views/day.js';
import { Link } from './links.js';
import { Stat } from './ui.js';

export function explaining(run: string, { zone, time }: Extreme): Params {
  return { run, time, location: zone, kind: 'zone' };
}

function ExtremeStat({
  label,
  run,
  extreme,
  dated,
}: {
  label: string;
  run: string;
  extreme?: Extreme;
  dated: boolean;
}): VNode {
  if (!extreme)
    return (
      <Stat label={label} value="–">
        No interval is posted yet
      </Stat>
    );
  const { lbmp, zone, time } = extreme;
  return (
    <Stat label={label} value={dollars(lbmp, 2)}>
      <Link page="interval" params={explaining(run, extreme)}>
        {zone}, {dated && `${time.slice(5, 10)} `}
        {clockOf(time)}: why?
      </Link>
    </Stat>
  );
}

/** The figures that a reader wants first, for one day or for several. */
export function Headlines({ run, days }: { run: string; days: DaySummary[] }): VNode {
  const total = (read: (day: DaySummary) => number | undefined): number => sumOf(days, (day) => read(day) ?? 0);
  const mean = (cost: number, mwh: number): string => (mwh > 0 ? dollars(cost / mwh, 2) : '–');
  const money = (usd: number): string => (Math.abs(usd) >= 1e6 ? `${dollars(usd / 1e6, 2)}M` : dollars(usd));
  const [highest] = days.flatMap((day) => day.highest ?? []).sort((a, b) => b.lbmp - a.lbmp);
  const [lowest] = days.flatMap((day) => day.lowest ?? []).sort((a, b) => a.lbmp - b.lbmp);
  const [realTime, dayAhead] = (['realTime', 'dayAhead'] as const).map((market) => ({
    lbmp: mean(
      total((day) => (day[market].lbmp ?? 0) * day[market].mwh),
      total((day) => day[market].mwh),
    ),
    cost: money(total((day) => day[market].cost)),
    mwh: figure(
      total((day) => day[market].mwh),
      0,
    ),
  }));
  const peakMw = Math.max(0, ...days.map(({ peakLoadMw }) => peakLoadMw));
  return (
    <div class="stats">
      <ExtremeStat label="Highest zonal LBMP" run={run} extreme={highest} dated={days.length > 1} />
      <ExtremeStat label="Lowest zonal LBMP" run={run} extreme={lowest} dated={days.length > 1} />
      <Stat label="Real-time LBMP, by load" value={realTime.lbmp}>
        {dayAhead.lbmp} day-ahead
      </Stat>
      <Stat label="Real-time production cost" value={realTime.cost}>
        {dayAhead.cost} day-ahead
      </Stat>
      <Stat label="Peak load" value={`${figure(peakMw, 0)} MW`}>
        {realTime.mwh} MWh served
      </Stat>
    </div>
  );
}
