import { randomUUID } from 'node:crypto';
import { Client, Connection } from '@temporalio/client';
import { DefaultLogger, NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { inject } from 'vitest';
import type { RecordActivities, Site, StepActivities } from '../../activities/contract.js';
import { clockLabel } from '../../market/calendar/time.js';
import type { DayPlan } from '../../record/steps.js';
import { taskQueues } from '../../temporal.config.js';

Runtime.install({ logger: new DefaultLogger('ERROR'), shutdownSignals: [] });

export interface Scenario {
  date: string;
  lastDate?: string;
  plan?: Partial<DayPlan>;
  /** The day-ahead passes that call for mitigation. */
  mitigating?: string[];
  /** Runs before each step, and may delay or fail it. */
  before?(label: string): unknown;
}

/** "10 17:35-04:00": the day of the month and the clock. */
const when = (date: string, at?: number) => `${date.slice(8)}${at === undefined ? '' : ` ${clockLabel(at)}`}`;

/**
 * Runs the real workflows on the real server, with steps that solve nothing. Each returns its own label as its
 * artifact, so the inputs recorded under a label say which results that step was handed.
 */
export async function recordedRun(scenario: Scenario) {
  const inputs = new Map<string, Record<string, unknown>>();
  const endings: unknown[] = [];
  let waiting = () => {};
  const waitsForRepair = new Promise<void>((resolve) => {
    waiting = resolve;
  });
  async function call(name: string, site: Site, input: object) {
    const label = `${name} ${when(site.date, site.at)}`;
    inputs.set(label, { ...input });
    await scenario.before?.(label);
    return { ref: label, summary: label };
  }
  const activities: Partial<StepActivities & RecordActivities> = {
    longStartOutlook: (site, input) => call('outlook', site, input),
    dayAheadPass: async (site, input) => ({
      ...(await call(input.pass, site, input)),
      mitigate: scenario.mitigating?.includes(input.pass) ?? false,
    }),
    postDayAhead: async (site, input) => ({
      ...(await call('DA', site, input)),
      cost: 0,
      gap: 0,
      openingState: 'opening',
    }),
    rtc: (site, input) => call('RTC', site, input),
    rtAmp: (site, input) => call('AMP', site, input),
    rtAmpImpact: (site, input) => call('impact', site, input),
    async rtdPass(site, input) {
      const result = await call(input.pass, site, input);
      const state = `state ${clockLabel(input.interval.end)}`;
      return input.pass === 'pricing'
        ? { ...result, posted: { interval: result.ref, state, cost: 0, flags: [] } }
        : result;
    },
    settleDay: async (site, input) => ({ ...(await call('settle', site, input)), ledgerImbalanceCents: 0 }),
    readPlan: async ({ date }) => ({
      date,
      inputs: `inputs ${date}`,
      dayAheadPass3: false,
      longStartOutlook: false,
      rtdPasses: ['pricing'],
      commitmentEveryMinutes: 15,
      ampPostings: [],
      camCalls: [],
      ...scenario.plan,
    }),
    billMonth: async (site) => void (await call('bill', site, {})),
    closeDay: async () => undefined,
    async setState(_site, state) {
      endings.push(state);
      if (state.state === 'waiting') waiting();
    },
  };

  const id = randomUUID();
  const queues = taskQueues(id);
  const address = inject('temporalAddress');
  const [connection, native] = await Promise.all([
    Connection.connect({ address }),
    NativeConnection.connect({ address }),
  ]);
  const workflowBundle = { codePath: 'dist/workflows/bundle.js' };
  const batch = await Worker.create({ connection: native, taskQueue: queues.batch, activities, workflowBundle });
  const solver = await Worker.create({ connection: native, taskQueue: queues.solver, activities });
  const run = { id, store: '', pool: id, batch: true, searchable: false };
  const args = [{ run, date: scenario.date, lastDate: scenario.lastDate ?? scenario.date }];
  const execute = () =>
    Promise.race([
      new Client({ connection }).workflow.execute('marketRun', { workflowId: id, taskQueue: queues.batch, args }),
      waitsForRepair,
    ]);
  const error = await solver.runUntil(() => batch.runUntil(execute)).catch((thrown) => thrown);
  await Promise.all([connection.close(), native.close()]);
  const labels = (prefix: string) => [...inputs.keys()].filter((label) => label.startsWith(prefix));
  return { inputs, labels, endings, error };
}
