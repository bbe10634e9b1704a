import { expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { explainTransaction, transactionsOf } from '../../../market/explain/transaction.js';
import { explainUnit } from '../../../market/explain/unit.js';
import { expectEveryPriceToAddUp, expectToAddUp, explained, said } from '../../support/explained.js';
import { audit, described, forAudit } from '../audit/support.js';

// Parts must add up whatever is committed, so the commitments need not be the best.
const COARSE = ['dayAhead.gap=0.05', 'dayAhead.lookAheadHours=4', 'realTime.gap=0.02'];

test("every price, base point and flow of New York's stressed day is the sum of its parts, and passes the audit", {
  timeout: 1_800_000,
}, async () => {
  const day = await explained(await readCase('examples/new-york', COARSE), { from: '2019-07-18' });
  const kinds = new Set();
  const withNoMargin = [];
  let intervals = 0;
  for await (const period of day.periods()) {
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
  expect(intervals).toBe(day.stored.index.rtd.length);
  expect(day.stored.index.rtd.at(-1).end - day.stored.index.rtd[0].start).toBe(86_400);
  expect(withNoMargin).toEqual([]);
  expect([...kinds]).toEqual(expect.arrayContaining(['constraint', 'scarcity', 'checkout', 'curtailment']));
  // The README's other promises of this day: a trip and mitigation.
  const { intervals: results, dayAhead } = day.day;
  expect(results.some(({ cam }) => cam?.mode === 'large-reserve-pickup')).toBe(true);
  expect([dayAhead, ...results].flatMap(({ mitigation }) => mitigation)).not.toEqual([]);
  expect(described(await audit(forAudit([day.day])))).toEqual([]);
});
