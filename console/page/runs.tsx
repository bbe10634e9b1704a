import type { VNode } from 'preact';
import { clockOf, figure } from '../../market/explain/words.js';
import type { Standing } from '../views/runs.js';
import { useView } from './data.js';
import { Link } from './links.js';
import { Card, dateRange, Empty, Heading, Loaded, Table } from './ui.js';

export function State({ state }: Standing): VNode {
  return <span class={`state ${state}`}>{state === 'waiting' ? 'waiting for repair' : state}</span>;
}

export function Progress({ run, intervalsPosted, intervals, position }: Standing): VNode {
  const where = position && ` · ${position.date} ${position.time ? clockOf(position.time) : position.stage}`;
  return (
    <span class="progress">
      <progress value={intervalsPosted} max={intervals} aria-label={`Intervals posted in ${run}`} />
      <span class="hint">
        {figure(intervalsPosted, 0)} of {figure(intervals, 0)} intervals{where}
      </span>
    </span>
  );
}

export function Trouble({ run, state, trouble }: Standing): VNode | null {
  if (!trouble) return null;
  return (
    <div class={`banner trouble ${state === 'cancelled' ? 'warn' : 'bad'}`}>
      <p>
        <strong>{run}</strong>: {trouble.problem}
      </p>
      {trouble.remedies.map(({ command, when }) => (
        <p key={command}>
          <code>{command}</code> {when}
        </p>
      ))}
    </div>
  );
}

export function RunsPage(): VNode {
  const view = useView('runs', {}, () => true);
  return (
    <>
      <Heading title="Runs" sub="This list keeps itself up to date." />
      <Loaded view={view}>
        {({ runs, unreadable }) => (
          <>
            {runs.map((standing) => standing.state !== 'cancelled' && <Trouble key={standing.run} {...standing} />)}
            {unreadable.map(({ run, error }) => (
              <div key={run} class="banner warn">
                Run {run} cannot be read. {error}
              </div>
            ))}
            <Card title="All runs">
              {runs.length === 0 ? (
                <Empty>
                  No runs yet. Start one with <code>lbmp run</code> and it will appear here.
                </Empty>
              ) : (
                <Table
                  rows={runs}
                  columns={[
                    [
                      'Run',
                      ({ run }) => (
                        <Link page="overview" params={{ run }} class="strong">
                          {run}
                        </Link>
                      ),
                    ],
                    ['State', State],
                    ['Progress', Progress],
                    ['Case', ({ caseName }) => caseName],
                    ['Days', ({ dates }) => dateRange(dates)],
                    ['Tariff', ({ tariff }) => tariff],
                    [
                      'Started',
                      ({ createdAt }) =>
                        new Date(createdAt).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
                    ],
                  ]}
                />
              )}
            </Card>
          </>
        )}
      </Loaded>
    </>
  );
}
