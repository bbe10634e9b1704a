import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { clockOf } from '../../market/explain/words.js';
import type { Params } from '../views/address.js';
import type { IntervalView, Posting } from '../views/interval.js';
import { useView } from './data.js';
import { Notes, Parts } from './explanation.js';
import { Artifacts, Histories } from './history.js';
import { Passes, PriceTable, TransactionTable, UnitTable } from './interval-tables.js';
import { Link } from './links.js';
import { Marks } from './marks.js';
import { Network } from './network.js';
import { Card, Empty, Heading, Loaded, longDate, Notices } from './ui.js';

function Posted({ posting, params, moment }: { posting: Posting; params: Params; moment: Params }): VNode {
  const view = useView('explanation', params);
  const { location, kind, unit, transaction } = params;
  const top = useRef<HTMLDivElement>(null);
  const subject = [location, kind, unit, transaction].join();
  const shown = useRef(subject);
  // The link that asks a new question may be far below its answer.
  useEffect(() => {
    if (shown.current !== subject) top.current?.focus();
    shown.current = subject;
  }, [subject]);
  const title =
    unit !== undefined ? 'Why this schedule' : transaction !== undefined ? 'Why this flow' : 'Why this price';
  return (
    <>
      <div ref={top} tabIndex={-1} class="target">
        <Card title={title}>
          <Loaded view={view}>
            {(explanation) => (
              <>
                <p class="summary">{explanation.summary}</p>
                <div class="halves">
                  <div class="stack">
                    <Parts explanation={explanation} />
                    <Notes notes={explanation.notes.slice(1).slice(-1)} />
                  </div>
                  <Notes notes={explanation.notes.slice(0, Math.max(1, explanation.notes.length - 1))} />
                </div>
              </>
            )}
          </Loaded>
        </Card>
      </div>
      <div class="halves even">
        <PriceTable {...{ posting, moment }} location={view.data?.location} kind={view.data?.kind} />
        <Card title="Network">
          <Network {...moment} />
        </Card>
        <Passes {...posting.passes} />
        <UnitTable {...{ posting, moment }} />
      </div>
      <Notices lines={posting.notices} />
    </>
  );
}

function Interval({ interval, params, moment }: { interval: IntervalView; params: Params; moment: Params }): VNode {
  const { time, endTime, previous, next, marks, posting, histories, artifacts } = interval;
  const { run, market } = moment;
  const date = time.slice(0, 10);
  const sub = (
    <>
      <Link page="day" params={{ run, date }}>
        {longDate(date)}
      </Link>{' '}
      · UTC{time.slice(19)} <Marks marks={marks} />
    </>
  );
  return (
    <>
      <Heading
        title={`${market ? 'Day-ahead hour' : 'Real-time interval'} ${clockOf(time)} to ${clockOf(endTime)}`}
        sub={sub}
      >
        <Link page="interval" params={{ ...params, market: market ? undefined : 'day-ahead' }} class="button optional">
          {market ? 'In real time' : 'Its day-ahead hour'}
        </Link>
        {previous && (
          <Link page="interval" params={{ ...params, time: previous }} class="button optional">
            ← Earlier
          </Link>
        )}
        {next && (
          <Link page="interval" params={{ ...params, time: next }} class="button optional">
            Later →
          </Link>
        )}
      </Heading>
      {posting ? (
        <Posted {...{ posting, params, moment }} />
      ) : (
        <Empty>Nothing has been posted for this time yet.</Empty>
      )}
      <div class="halves even">
        {posting && <TransactionTable {...{ posting, moment }} />}
        {artifacts.length > 0 && <Artifacts {...{ artifacts, moment }} />}
      </div>
      {histories.length > 0 && <Histories histories={histories} />}
    </>
  );
}

export function IntervalPage({ params }: { params: Params }): VNode {
  const { run, time, market } = params;
  const moment = { run, time, market };
  return (
    <Loaded view={useView('interval', moment)}>{(interval) => <Interval {...{ interval, params, moment }} />}</Loaded>
  );
}
