import { beforeAll, describe, expect, test } from 'vitest';
import { explainTransaction, transactionsOf } from '../../market/explain/transaction.js';
import { explainUnit } from '../../market/explain/unit.js';
import { readInterval } from '../../record/results/periods.js';
import { answer } from '../../record/results/questions.js';
import { expectEveryPriceToAddUp, expectToAddUp, explaining, said } from '../support/explained.js';
import { expectToClearRightly, runNewYork, sheddingIn, THREE_DAYS_MS } from '../support/new-york-days.js';

// The editions are split between two files, so that two workers share them.

describe('three days of New York under 2013', () => {
  let run;
  beforeAll(async () => {
    run = await runNewYork('2013');
    return () => {
      run = undefined;
    };
  }, THREE_DAYS_MS);

  test('pass the audit', () => expectToClearRightly(run));

  test('shed nothing on the ordinary day', () => {
    const [{ dayAhead, intervals }] = run.days;
    expect(dayAhead.notices.filter(({ kind }) => kind === 'load-shed')).toEqual([]);
    expect(sheddingIn(intervals)).toEqual([]);
  });

  test('explain PJM as the external zone, at its posted price, and not as the bus of that name', async () => {
    const { proxies, buses } = run.kase.system;
    const proxy = proxies.findIndex(({ id }) => id === 'PJM_GEN_KEYSTONE');
    const bus = buses.findIndex(({ id }) => id === 'PJM');
    const { day, stored } = explaining(run.days[0]);
    const { start, prices } = day.intervals.find(({ prices }) => prices.proxies[proxy].lbmp !== prices.buses[bus].lbmp);
    const explanation = await answer(stored, await readInterval(stored, start), { location: 'PJM' });
    expect(explanation.total.amount).toBe(prices.proxies[proxy].lbmp);
    expectToAddUp(explanation, prices.proxies[proxy].lbmp);
    expect(said(explanation)).toContain(
      'PJM is an external zone, and is posted at the price of proxy bus PJM_GEN_KEYSTONE.',
    );
    expect(said(explanation)).toContain('PJM also names bus PJM');
  });

  test('explain every price, base point and flow of the stressed day as the sum of its parts', async () => {
    const { day, periods } = explaining(run.days[2]);
    const kinds = new Set();
    const withNoMargin = [];
    let intervals = 0;
    for await (const period of periods()) {
      const explanations = expectEveryPriceToAddUp(period);
      for (const [i, unit] of (period.realTime?.result ?? period.dayAhead).units.entries()) {
        expectToAddUp(explanations[explanations.push(explainUnit(period, i)) - 1], unit.basePointMw ?? unit.outputMw);
      }
      for (const flow of transactionsOf(period)) {
        expectToAddUp(explanations[explanations.push(explainTransaction(period, flow, [])) - 1], flow.actualMw);
      }
      for (const { parts } of explanations) for (const { kind } of parts) kinds.add(kind);
      expect(JSON.stringify(explanations)).not.toMatch(/undefined|NaN|Infinity/);
      if (said(explanations[0]).includes('No offer or bid is marginal')) withNoMargin.push(explanations[0].title);
      if (period.realTime) intervals++;
    }
    expect(intervals).toBe(day.index.rtd.length);
    expect(withNoMargin).toEqual([]);
    expect([...kinds]).toEqual(expect.arrayContaining(['constraint', 'scarcity', 'checkout', 'curtailment']));
  });

  test('mitigate an offer on the stressed day, as the README says', () => {
    const { dayAhead, intervals } = run.days[2];
    expect([dayAhead, ...intervals].flatMap(({ mitigation }) => mitigation)).not.toEqual([]);
  });
});

test('three days of New York pass the audit under 2018', { timeout: THREE_DAYS_MS }, async () =>
  expectToClearRightly(await runNewYork('2018')),
);
