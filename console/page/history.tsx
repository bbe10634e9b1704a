import type { VNode } from 'preact';
import { figure } from '../../market/explain/words.js';
import { addressOf, type Params } from '../views/address.js';
import type { Artifact, History } from '../views/history.js';
import { Card, Table } from './ui.js';

function Workflow({ title, workflowId, temporalUrl, events }: History): VNode {
  const first = events[0]?.startedAtMs;
  const spanMs = Math.max(1, ...events.map(({ startedAtMs, durationMs }) => startedAtMs + durationMs - first));
  const percent = (ms: number): string => `${(100 * ms) / spanMs}%`;
  return (
    <section class="workflow">
      <header>
        <h3>{title}</h3>
        <code>{workflowId}</code>
        {temporalUrl && (
          <a href={temporalUrl} target="_blank" rel="noreferrer">
            Open in Temporal ↗
          </a>
        )}
      </header>
      <Table
        rows={events}
        rowClass={({ error }) => !!error && 'failed'}
        columns={[
          [
            'Activity',
            ({ step, name, worker }) => (
              <span title={`On worker ${worker}`}>{name === step ? step : `${step} ${name}`}</span>
            ),
          ],
          ['>Attempt', ({ attempt }) => attempt],
          ['Began, UTC', ({ startedAtMs }) => new Date(startedAtMs).toISOString().slice(11, 23)],
          ['>Took', ({ durationMs }) => (durationMs < 1000 ? `${durationMs} ms` : `${figure(durationMs / 1000, 1)} s`)],
          [
            'When',
            ({ startedAtMs, durationMs }) => (
              <i class="span" style={{ marginLeft: percent(startedAtMs - first), width: percent(durationMs) }} />
            ),
          ],
          [
            'Result',
            ({ error, summary, fallback }) =>
              `${error ? `Failed, ${error.type}: ${error.message}` : summary}${fallback ? ` (with ${fallback})` : ''}`,
          ],
        ]}
      />
    </section>
  );
}

export function Histories({ histories }: { histories: History[] }): VNode {
  const hint = histories.some(({ temporalUrl }) => temporalUrl)
    ? undefined
    : "For links to Temporal's own UI, start the console with --temporal-ui";
  return (
    <Card title="Workflow history" hint={hint}>
      {histories.map((history) => (
        <Workflow key={history.title} {...history} />
      ))}
    </Card>
  );
}

export function Artifacts({ artifacts, moment }: { artifacts: Artifact[]; moment: Params }): VNode {
  return (
    <Card title="Artifacts" hint="Each opens as JSON">
      <Table
        rows={artifacts}
        columns={[
          [
            'Artifact',
            ({ name, ref }) => (
              <a href={`api/${addressOf('artifact', { ...moment, ref })}`} target="_blank" rel="noreferrer">
                {name}
              </a>
            ),
          ],
          ['Kind', ({ kind }) => kind],
          ['SHA-256', ({ ref }) => <code title={ref}>{ref.slice(0, 12)}</code>],
        ]}
      />
    </Card>
  );
}
