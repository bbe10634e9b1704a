import { expect, test } from 'vitest';
import { Workspace } from '../support/cli.js';
import { published, withoutData } from '../support/published.js';

/** Prescient 2.2.3's real-time cost of the day, as docs/performance.md gives it. */
const PRESCIENT_USD = 1_873_454;

test.skipIf(withoutData)("RTS-GMLC's day clears, balances and costs within 1% of Prescient's", async () => {
  const { summary, rows } = await new Workspace().run(published('rts-gmlc'), '--from', '2020-07-10', '--batch');
  const [day] = summary.days;
  expect(day).toMatchObject({ hours: 24, rtcRuns: 96, intervals: 288, shedMwh: 0, ledgerImbalanceCents: 0 });
  expect(Math.abs(day.realTimeCost / PRESCIENT_USD - 1)).toBeLessThan(0.01);
  expect(rows('ledger.csv').reduce((cents, { amount }) => cents + Math.round(100 * Number(amount)), 0)).toBe(0);
  const prices = [...rows('prices-da.csv'), ...rows('prices-rt.csv')];
  expect(prices).toHaveLength((24 + 288) * (73 + 3));
  const apart = ({ lbmp, energy, losses, congestion }) => Math.abs(lbmp - energy - losses - congestion) > 1e-6;
  expect(prices.filter(apart)).toEqual([]);
});
