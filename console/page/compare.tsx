import type { VNode } from 'preact';
import { clockOf, figure } from '../../market/explain/words.js';
import { dollars } from '../../market/words.js';
import type { Comparison } from '../../record/results/compare.js';
import type { Change, Pair } from '../../record/results/compare-periods.js';
import type { Params } from '../views/address.js';
import { COLOURS } from './chart.js';
import { useView } from './data.js';
import { HourlyChart } from './hourly-chart.js';
import { adjust, Link } from './links.js';
import { Card, Choice, type Column, cell, dateRange, Empty, Heading, Loaded, Stat, Table } from './ui.js';

const ROWS_SHOWN = 200;

function change({ a, b }: Pair, decimals = 2): VNode {
  if (a === null || b === null) return cell(undefined);
  return (
    <span class={b > a ? 'rise' : b < a ? 'fall' : 'faint'}>
      {b > a && '+'}
      {figure(b - a, decimals)}
    </span>
  );
}

function sides<Row extends Pair>({ a, b }: Comparison, decimals = 2): Column<Row>[] {
  return [
    [`>${a.run}`, (row) => cell(row.a, decimals)],
    [`>${b.run}`, (row) => cell(row.b, decimals)],
    ['>Change', (row) => change(row, decimals)],
  ];
}

function askedOf({ kind, id }: Change): Params {
  if (kind === 'generator' || kind === 'transaction') return { [kind === 'generator' ? 'unit' : kind]: id };
  return kind === 'load' || kind === 'bid' ? {} : { location: id, kind };
}

function Changes(props: {
  title: string;
  hint: string;
  comparison: Comparison;
  changes: Change[];
  market?: string;
}): VNode {
  const { title, hint, comparison, changes, market } = props;
  const at = (row: Change): VNode => {
    const run = (row.largest.b === null ? comparison.a : comparison.b).run;
    const { start: time } = row.largest;
    return (
      <Link page="interval" params={{ run, time, market, ...askedOf(row) }} class="whole">
        {time.slice(5, 10)} {clockOf(time)}
      </Link>
    );
  };
  return (
    <Card
      title={title}
      hint={changes.length > ROWS_SHOWN ? `${hint}. The first ${ROWS_SHOWN} of ${changes.length}` : hint}
    >
      <Table
        tall
        rows={changes.slice(0, ROWS_SHOWN)}
        empty="None differs."
        columns={[
          [
            'Name',
            ({ id, kind, quantity }) => (
              <>
                {id}{' '}
                <span class="hint">{['lbmp', 'energy'].includes(quantity) ? kind : quantity.replaceAll('-', ' ')}</span>
              </>
            ),
          ],
          ...sides<Change>(comparison),
          ['Most at', at],
        ]}
      />
    </Card>
  );
}

function PricesOfBoth({ comparison: { a, b, dates } }: { comparison: Comparison }): VNode {
  const [first, second] = [useView('overview', { run: a.run }), useView('overview', { run: b.run })];
  const data =
    first.data &&
    second.data &&
    [first.data, second.data].map(({ hours }) => hours.filter(({ time }) => dates.includes(time.slice(0, 10))));
  return (
    <Loaded view={{ ...first, data, error: first.error ?? second.error }}>
      {(both) => (
        <HourlyChart
          label="Real-time prices of both runs"
          hours={both[0]}
          lines={[a, b].map(({ run }, k) => ({
            name: run,
            colour: k === 0 ? COLOURS.realTime : COLOURS.price,
            values: both[k].map(({ realTime }) => realTime),
          }))}
        />
      )}
    </Loaded>
  );
}

function Compared({ comparison }: { comparison: Comparison }): VNode {
  const { a, b, dates, partMonths, settings, identical, dayAhead, realTime, bills } = comparison;
  if (dates.length === 0) return <Empty>These runs have settled no day in common.</Empty>;
  const zonesFirst = (changes: Change[]): Change[] => {
    const rank = ({ kind, quantity }: Change): number =>
      kind === 'bus' ? 2 : Number(kind !== 'zone' || quantity !== 'lbmp');
    return changes.toSorted((x, y) => rank(x) - rank(y));
  };
  const differences = settings.map(
    (setting) => `${setting.key} is ${JSON.stringify(setting.a)} against ${JSON.stringify(setting.b)}`,
  );
  if (a.caseName !== b.caseName) differences.unshift(`the case is ${a.caseName} against ${b.caseName}`);
  const markets = [
    ['Real-time', realTime, undefined],
    ['Day-ahead', dayAhead, 'day-ahead'],
  ] as const;
  return (
    <>
      <p class="summary">
        On {dateRange(dates)}, {identical ? 'no price, schedule or bill differs' : 'the runs differ'}.{' '}
        {differences.length > 0 ? `In their settings, ${differences.join('; ')}.` : 'Their settings are the same.'}{' '}
        Bills are settlement version {a.settlement} of {a.run} and version {b.settlement} of {b.run}.
        {partMonths.length > 0 &&
          ` The monthly charges of ${partMonths.join(', ')} are worked out for those days alone.`}
      </p>
      <div class="stats">
        {markets.flatMap(([name, { cost, changedPeriods, periods, first }, market]) => [
          <Stat key={name} label={`${name} production cost, change in $`} value={change(cost, 0)}>
            {dollars(cost.a)} to {dollars(cost.b)}
          </Stat>,
          <Stat
            key={`${name} periods`}
            label={`${name} ${market ? 'hours' : 'intervals'} that differ`}
            value={`${changedPeriods} of ${periods}`}
          >
            {first && (
              <Link page="interval" params={{ run: b.run, time: first.start, market }}>
                First at {first.start.slice(5, 10)} {clockOf(first.start)}
              </Link>
            )}
          </Stat>,
        ])}
      </div>
      <Card title="Real-time prices by the hour" hint="Weighted by load">
        <PricesOfBoth comparison={comparison} />
      </Card>
      <div class="halves even">
        {markets.flatMap(([name, { prices, schedules }, market]) => [
          <Changes
            key={name}
            title={`${name} prices`}
            hint="Mean over time"
            changes={zonesFirst(prices)}
            {...{ comparison, market }}
          />,
          <Changes
            key={`${name} schedules`}
            title={`${name} schedules`}
            hint="MWh"
            changes={schedules}
            {...{ comparison, market }}
          />,
        ])}
      </div>
      <Card title="Bills" hint="Dollars paid to each account on its latest invoices, monthly charges included">
        <Table
          tall
          rows={bills}
          empty="None differs."
          columns={[
            ['Account', ({ account }) => account],
            ...sides<Comparison['bills'][0]>(comparison),
            [
              'Most under',
              ({ charges: [most] }) => (
                <>
                  {most.charge}, {change(most)}
                </>
              ),
            ],
          ]}
        />
      </Card>
    </>
  );
}

function Comparing({ a, b }: Params): VNode {
  return <Loaded view={useView('compare', { a, b })}>{(comparison) => <Compared comparison={comparison} />}</Loaded>;
}

export function ComparePage({ params }: { params: Params }): VNode {
  const view = useView('runs', {});
  const ids = view.data?.runs.map(({ run }) => run) ?? [];
  const a = params.a ?? ids[1];
  const b = params.b ?? ids.find((id) => id !== a);
  return (
    <>
      <Heading title="Compare two runs">
        {ids.length > 1 && (
          <Choice label="From" options={ids} value={a} onChoose={(id) => adjust('compare', { a: id, b })} />
        )}
        {ids.length > 1 && (
          <Choice label="To" options={ids} value={b} onChoose={(id) => adjust('compare', { a, b: id })} />
        )}
      </Heading>
      <Loaded view={view}>
        {() =>
          a && b ? (
            <Comparing key={`${a} ${b}`} a={a} b={b} />
          ) : (
            <Empty>
              It takes two runs. Try the same case with another <code>--tariff</code>.
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
