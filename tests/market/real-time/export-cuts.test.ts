import { expect, it } from 'vitest';
import { aCase, anExport, anImport, at, border, mustRun } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

it('does not cut an export to relieve a shortage when imports would then pass the transfer limit', async () => {
  const kase = aCase({
    generators: [mustRun('Base', [[100, 20]])],
    borders: [border('PJM', { importMw: 80 })],
    transactions: [anImport('In', 'PJM', 90, 5), anExport('Out', 'PJM', 10, 50)],
    load: { A: 150 },
    realTimeLoad: { A: { '0:00': 150, '0:20': 200, '0:25': 150 } },
  });
  const { transactions, shedMw } = (await runDay(kase, { hours: 1 })).at(at('0:20'));
  expect(transactions.map(({ actualMw }) => actualMw)).toEqual([90, 10]);
  expect(shedMw).toBe(200 - 100 - 80);
});
