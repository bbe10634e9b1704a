import type { VNode } from 'preact';
import { clockOf } from '../../market/explain/words.js';
import { dollars } from '../../market/words.js';
import type { OverviewView, Standing } from '../views/runs.js';
import { COLOURS } from './chart.js';
import { report, useView } from './data.js';
import { explaining, Headlines } from './headlines.js';
import { HourlyChart } from './hourly-chart.js';
import { Link, open } from './links.js';
import { Marks } from './marks.js';
import { Progress } from './runs.js';
import { Card, cell, dateRange, Empty, Heading, Loaded, Notices, Table } from './ui.js';

function HourlyPrices({ run, hours }: { run: string; hours: OverviewView['hours'] }): VNode {
  if (hours.length === 0) return <Empty>The first day-ahead market is still solving.</Empty>;
  return (
    <HourlyChart
      label="Real-time and day-ahead prices by the hour"
      hours={hours}
      lines={[
        { name: 'Highest in any zone', colour: '#9db9e3', style: 'area', values: hours.map(({ peak }) => peak) },
        { name: 'Real-time, by load', colour: COLOURS.realTime, values: hours.map(({ realTime }) => realTime) },
        {
          name: 'Day-ahead, by load',
          colour: COLOURS.dayAhead,
          style: 'dashed',
          values: hours.map(({ dayAhead }) => dayAhead),
        },
      ]}
      onPick={({ time, peakTime }) =>
        report || !peakTime ? open('day', { run, date: time.slice(0, 10) }) : open('interval', { run, time: peakTime })
      }
    />
  );
}

export function OverviewPage({ standing }: { standing: Standing }): VNode {
  const { run, caseName, dates, tariff, warnings, state } = standing;
  return (
    <>
      <Heading title={`Run ${run}`} sub={`${caseName} · ${dateRange(dates)} · ${tariff} tariff`}>
        {state !== 'completed' && <Progress {...standing} />}
      </Heading>
      <Loaded view={useView('overview', { run })}>
        {({ days, hours }) => (
          <>
            <Headlines run={run} days={days} />
            <Card
              title="Prices by the hour"
              hint={`Click an hour to open ${report ? 'its day' : 'its highest-priced interval'}`}
            >
              <HourlyPrices run={run} hours={hours} />
            </Card>
            <Card title="Days" hint="Prices in $/MWh. Each mark counts its intervals">
              <Table
                rows={days}
                columns={[
                  [
                    'Day',
                    ({ date }) => (
                      <Link page="day" params={{ run, date }} class="strong">
                        {date}
                      </Link>
                    ),
                  ],
                  ['>Day-ahead', ({ dayAhead }) => cell(dayAhead.lbmp)],
                  ['>Real-time', ({ realTime }) => cell(realTime.lbmp)],
                  ['>Highest', ({ highest }) => cell(highest?.lbmp)],
                  [
                    'At',
                    ({ highest }) =>
                      highest && (
                        <Link page="interval" params={explaining(run, highest)} class="whole">
                          {highest.zone}, {clockOf(highest.time)}
                        </Link>
                      ),
                  ],
                  ['>Real-time cost', ({ realTime, highest }) => (highest ? dollars(realTime.cost) : '–')],
                  ['Marks', ({ marks }) => <Marks marks={Object.keys(marks)} counts={marks} />],
                ]}
              />
            </Card>
            <Notices lines={warnings} />
          </>
        )}
      </Loaded>
    </>
  );
}
