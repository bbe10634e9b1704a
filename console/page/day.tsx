import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockOf } from '../../market/explain/words.js';
import type { Params } from '../views/address.js';
import type { Standing } from '../views/runs.js';
import { report, useView } from './data.js';
import { busiest, type DayProps, FuelChart, InterfaceChart, PriceChart, ReserveChart } from './day-charts.js';
import { ConstraintTable, ZoneTable } from './day-tables.js';
import { Headlines } from './headlines.js';
import { adjust, Link } from './links.js';
import { Timeline } from './marks.js';
import { Network } from './network.js';
import { Card, Choice, Empty, Heading, Loaded, longDate, Notices } from './ui.js';

interface PartProps extends DayProps {
  params: Params;
}

function Prices({ run, day, params }: PartProps): VNode {
  const zone = day.zones.find((id) => id === params.zone) ?? day.summary.highest?.zone ?? day.zones[0];
  const compress = params.scale !== 'linear';
  const controls = (
    <>
      <label class="choice">
        <input
          type="checkbox"
          checked={compress}
          onChange={() => adjust('day', { ...params, scale: compress ? 'linear' : undefined })}
        />
        Log scale for spikes
      </label>
      <Link page="interval" params={{ run, time: day.clock[0], market: 'day-ahead' }} class="button optional">
        Day-ahead hours
      </Link>
    </>
  );
  return (
    <Card
      title="Prices by zone"
      hint={`Other zones are grey.${report ? '' : ' Click any chart to open that interval.'}`}
      controls={controls}
    >
      <div class="beside">
        <div>
          <PriceChart {...{ run, day, zone, compress }} />
          <Timeline run={run} day={day} />
        </div>
        <ZoneTable {...{ run, day, zone, params }} />
      </div>
    </Card>
  );
}

function Limits({ run, day, params, list }: PartProps & { list: 'reserves' | 'interfaces' }): VNode {
  const isReserves = list === 'reserves';
  const [names, Chart, what] = isReserves
    ? [day.requirements, ReserveChart, 'requirement']
    : [day.interfaces, InterfaceChart, 'interface'];
  const value = names.find((name) => name === params[what]) ?? names[busiest(day, list)];
  const choice = (
    <Choice
      label="Show"
      options={names}
      value={value}
      onChoose={(name) => adjust('day', { ...params, [what]: name })}
    />
  );
  return (
    <Card title={isReserves ? 'Reserves and regulation' : 'Interface flows'} controls={names.length > 0 && choice}>
      {names.length === 0 ? (
        <Empty>This case has no {what}s.</Empty>
      ) : (
        <Chart run={run} day={day} index={names.indexOf(value)} />
      )}
    </Card>
  );
}

/** The slider reaches every interval from the keyboard. The URL follows when it is let go. */
function NetworkThrough({ run, day, params }: PartProps): VNode {
  const [dragged, setDragged] = useState<string>();
  const times = day.intervals.map(({ time }) => time);
  const time = [dragged, params.time, day.summary.highest?.time].find((one) => times.includes(one ?? '')) ?? times[0];
  const controls = (
    <>
      {!report && (
        <input
          type="range"
          max={times.length - 1}
          value={times.indexOf(time)}
          aria-label="Interval"
          aria-valuetext={clockOf(time)}
          onInput={(event) => setDragged(times[Number(event.currentTarget.value)])}
          onChange={(event) => adjust('day', { ...params, time: times[Number(event.currentTarget.value)] })}
        />
      )}
      <Link page="interval" params={{ run, time }} class="button">
        Open {clockOf(time)}
      </Link>
    </>
  );
  return (
    <Card title="Network" controls={controls}>
      <Network run={run} time={time} />
    </Card>
  );
}

function Dispatch(props: PartProps): VNode {
  const { run, day } = props;
  return (
    <div class="halves">
      <div class="stack">
        <Card title="Generation by fuel">
          <FuelChart run={run} day={day} />
        </Card>
        <Limits {...props} list="reserves" />
        <Limits {...props} list="interfaces" />
      </div>
      <div class="stack">
        <NetworkThrough {...props} />
        <Card title="Binding constraints" hint="Hours binding, and the highest shadow price">
          <ConstraintTable run={run} day={day} />
        </Card>
      </div>
    </div>
  );
}

export function DayPage({
  standing: { run, dates, caseName, tariff },
  params,
}: {
  standing: Standing;
  params: Params;
}): VNode {
  const { date = '' } = params;
  const k = dates.indexOf(date);
  const step = (other: string | undefined, text: string): VNode | false =>
    k >= 0 &&
    other !== undefined && (
      <Link page="day" params={{ ...params, date: other, time: undefined }} class="button optional">
        {text}
      </Link>
    );
  return (
    <>
      <Heading title={k < 0 ? date : longDate(date)} sub={`${caseName} · ${tariff} tariff · New York time`}>
        {step(dates[k - 1], '← Day before')}
        {step(dates[k + 1], 'Day after →')}
      </Heading>
      <Loaded view={useView('day', { run, date })}>
        {(day) =>
          day.hours.length === 0 ? (
            <Card title="Prices by zone">
              <Empty>
                This day's day-ahead market has not been posted yet.{' '}
                <Link page="interval" params={{ run, time: day.clock[0], market: 'day-ahead' }}>
                  See its history
                </Link>
              </Empty>
            </Card>
          ) : (
            <>
              <Headlines run={run} days={[day.summary]} />
              <Prices {...{ run, day, params }} />
              {day.intervals.length > 0 ? (
                <Dispatch {...{ run, day, params }} />
              ) : (
                <Empty>Real time has not begun.</Empty>
              )}
              <Notices lines={day.notices.map((notice) => `Day-ahead: ${notice}`)} />
            </>
          )
        }
      </Loaded>
    </>
  );
}
