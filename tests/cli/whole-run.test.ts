import { existsSync } from 'node:fs';
import { Client, Connection } from '@temporalio/client';
import { beforeAll, describe, expect, inject, onTestFinished, test } from 'vitest';
import { freshId, Workspace } from '../support/cli.js';
import { DAY, iso, lbmpAt, recordIn, THREE_BUS, threeBus, undisturbed } from '../support/runs.js';

const cents = (rows) => rows.reduce((sum, { amount }) => sum + Math.round(100 * Number(amount)), 0);

async function temporal() {
  const connection = await Connection.connect({ address: inject('temporalAddress') });
  onTestFinished(() => connection.close());
  return new Client({ connection });
}

describe('the three-bus day', () => {
  let run: Awaited<ReturnType<typeof undisturbed>>;
  let workspace: Workspace;
  beforeAll(async () => {
    run = await undisturbed();
    workspace = run.workspace;
  });

  test('costs and prices what its README works out by hand', async () => {
    expect((await workspace.json('resume', run.id)).days).toMatchObject([
      { intervals: 288, rtcRuns: 96, dayAheadCost: 267_600, realTimeCost: 267_600, ledgerImbalanceCents: 0 },
    ]);
    const prices = run.rows('prices-rt.csv');
    expect(['03:00', '12:00', '17:35'].map((clock) => lbmpAt(prices, 'North', iso(clock)))).toEqual([20, 40, 55]);
    expect(cents(run.rows('ledger.csv'))).toBe(0);
  });

  test('solves RTC while the RTDs before its posting run', async () => {
    const { rtc, rtd } = await (await recordIn(workspace, run.id)).day(DAY);
    const postedAtMs = (start: number) => rtd.find((entry) => entry.start === start).events[2].startedAtMs;
    const beside = rtc.slice(1).filter(({ postsAt, events }) => events[0].startedAtMs < postedAtMs(postsAt - 300));
    expect(beside).toHaveLength(95);
  });

  test('has a workflow for each interval, with an activity for each pass', async () => {
    const history = await workspace.json('history', run.id, '17:37');
    expect(history.workflowId).toBe(`${run.id}/2019-07-16/rtd/17:35-04:00`);
    expect(history.activities.map(({ name }) => name)).toEqual(['physical', 'hybrid', 'pricing']);
    const { events } = await (await temporal()).workflow.getHandle(history.workflowId).fetchHistory();
    expect(events.filter((event) => event.activityTaskCompletedEventAttributes)).toHaveLength(3);
  });

  test('keeps its longest history under 10,000 events and every payload under 50 kB', async () => {
    const client = await temporal();
    for (const id of [run.id, `${run.id}/2019-07-16`, `${run.id}/2019-07-16/settlement`]) {
      const { events } = await client.workflow.getHandle(id).fetchHistory();
      const payloads = (value) =>
        value instanceof Uint8Array
          ? [value.length]
          : Object.values(Object(value)).flatMap((inner) => (typeof inner === 'object' ? payloads(inner) : []));
      expect(events.length).toBeLessThan(10_000);
      expect(Math.max(...payloads(events))).toBeGreaterThan(100);
      expect(Math.max(...payloads(events))).toBeLessThan(50_000);
    }
  });

  test('is not run again when its id is given again, and that id is refused for another case', async () => {
    const before = await workspace.json('history', run.id);
    const again = await workspace.lbmp('run', THREE_BUS, '--id', run.id);
    expect(again).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/CITY +51\.67 +51\.67 +20\.00 +90\.00 +15:00/),
    });
    expect(await workspace.json('history', run.id)).toEqual(before);
    const other = await workspace.lbmp('run', THREE_BUS, '--id', run.id, '--set', 'dayAhead.gap=0.02');
    expect(other).toMatchObject({ code: 2, stderr: expect.stringContaining('already a run') });
  });
});

test('a bad case is refused with all its errors before any workflow starts', async () => {
  const workspace = new Workspace();
  const kase = threeBus(workspace, {
    'generators.csv': ['generator,bus,upper_mw', 'Hydro,Wset,500', 'Steam,North,lots', 'Turbine,City,200'],
  });
  const id = freshId();
  const { code, stdout } = await workspace.lbmp('run', kase, '--id', id, '--json');
  expect(code).toBe(2);
  expect(JSON.parse(stdout).problems).toMatchObject([
    { row: 2, column: 'bus' },
    { row: 3, column: 'upper_mw' },
  ]);
  await expect((await temporal()).workflow.getHandle(id).describe()).rejects.toThrow('not found');
  expect(existsSync(workspace.path('.lbmp'))).toBe(false);
});
