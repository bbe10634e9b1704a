import { createServer } from 'node:http';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { writeCase } from '../../formats/case-folder/write.js';
import { borderDay, TABLE_BUSES } from '../support/border-day.js';
import { aCase, anImport, at, border, DATE, during, mustRun } from '../support/cases.js';
import { exported, freshId, Workspace } from '../support/cli.js';
import { recordIn } from '../support/runs.js';

const stamp = (clock) => `${DATE}T${clock}:00-04:00`;

async function intervalsOf(workspace, id) {
  const record = await recordIn(workspace, id);
  const { rtd } = await record.day(DATE);
  return Promise.all(rtd.map(({ posted }) => record.artifacts.get('interval', posted.interval)));
}

describe('a day of events at the border', () => {
  const workspace = new Workspace();
  let run;
  const price = (clock, location) => run.prices.find((row) => row.start === stamp(clock) && row.location === location);
  const history = async (clock) => (await workspace.lbmp('history', run.id, clock)).stdout;
  beforeAll(async () => {
    await writeCase(borderDay(), workspace.path('case'));
    const { id, rows, summary } = await workspace.run(workspace.path('case'), '--batch', '--id', freshId('border'));
    run = { id, summary, prices: rows('prices-rt.csv'), ledger: rows('ledger.csv') };
  });

  it('reaches each of the seven steps, and shows them in the history', async () => {
    const steps = (await intervalsOf(workspace, run.id)).flatMap(({ relief = [] }) => relief.map(({ step }) => step));
    expect([...new Set(steps)].sort()).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(await history('01:15')).toContain('step 1 N1 50.0 MW');
  });

  it('exports the unscheduled flow that each market used', async () => {
    const { out } = await workspace.json('export', run.id, '--advisory', '--out', workspace.path('advisory'));
    const rows = exported(out).rows('unscheduled-flows.csv');
    const usedMw = (market, clock) => +rows.find((row) => row.market === market && row.start === stamp(clock)).mw;
    expect(rows).toHaveLength(24 + 288);
    expect(['02:00', '03:00', '04:00'].map((clock) => usedMw('day-ahead', clock))).toEqual([0, 30, 0]);
    expect(['02:30', '03:00', '04:30'].map((clock) => usedMw('real-time', clock))).toEqual([0, 30, 0]);
  });

  it('reaches a rule of each table', () => {
    // The limit binds in every run that can move the import, and its $10 bid is then the price. CTS: 50 − 0.5 × 40.
    const reached = TABLE_BUSES.map(({ proxy }) => price('07:30', proxy.id));
    expect(reached.map(({ rule }) => Number(rule.split(' ').at(-1)))).toEqual([4, 9, 12, 51, 18, 26, 30, 36, 44, 48]);
    expect(reached.map(({ lbmp }) => Number(lbmp))).toEqual([10, 10, 10, 30, 10, 10, 10, 10, 10, 10]);
  });

  it("posts an external zone at its proxy bus's price", () => {
    expect(price('00:30', 'PJM')).toEqual({ ...price('00:30', 'P'), location: 'PJM', kind: 'zone' });
  });

  it('fails a checkout after RTC15, and still balances', async () => {
    expect(await history('04:15')).toContain('Failing (0 of 100 MW confirmed)');
    expect(run.summary.days[0].ledgerImbalanceCents).toBe(0);
  });

  it('passes the audit', async () => {
    const { code, stdout } = await workspace.lbmp('audit', run.id);
    expect(code, stdout).toBe(0);
  });
});

describe("checkout with the user's endpoint", () => {
  it('retries a neighbour that errs, and gives up on a silent one at the deadline', async () => {
    const asked = [];
    const server = createServer(async (request, response) => {
      const body = JSON.parse(Buffer.concat(await request.toArray()).toString());
      asked.push({ ...body, authorization: request.headers.authorization });
      const isBack = body.area === 'PJM' && asked.filter(({ area }) => area === 'PJM').length > 1;
      response.statusCode = isBack ? 200 : 503;
      response.end(
        JSON.stringify({ confirmations: [{ transaction: 'South', confirmedMw: 25, withinCustomerControl: true }] }),
      );
    });
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    onTestFinished(() => void server.close());

    const workspace = new Workspace({ LBMP_CHECKOUT_TOKEN: 'sesame' });
    const kase = aCase({
      generators: [mustRun('Steam', [[500, 30]])],
      load: { A: 300 },
      borders: [border('P'), border('Q', { area: 'HQ' })],
      transactions: [
        anImport('South', 'P', 40, 10, during('2:00', '3:00')),
        anImport('North', 'Q', 60, 10, during('2:00', '3:00')),
      ],
      settings: { checkout: { url: `http://127.0.0.1:${server.address().port}/checkout`, deadlineSeconds: 3 } },
    });
    await writeCase(kase, workspace.path('case'));
    const { id } = await workspace.run(workspace.path('case'), '--batch', '--id', freshId('endpoint'));

    expect((await intervalsOf(workspace, id)).find(({ start }) => start === at('2:30')).transactions).toMatchObject([
      { transaction: { id: 'South' }, actualMw: 25, failedMw: 15, withinCustomerControl: true },
      { transaction: { id: 'North' }, actualMw: 0, failedMw: 60, withinCustomerControl: false },
    ]);
    expect(asked.filter(({ area }) => area === 'PJM')).toMatchObject(
      Array(2).fill({
        start: stamp('02:00'),
        authorization: 'Bearer sesame',
        transactions: [{ transaction: 'South', scheduledMw: 40 }],
      }),
    );
    expect(asked.filter(({ area }) => area === 'HQ').length).toBeGreaterThan(1);
  });
});
