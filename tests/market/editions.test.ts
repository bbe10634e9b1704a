import { expect, it } from 'vitest';
import { aCase, anImport, at, border, lbmps, line, mustRun, requirement } from '../support/cases.js';
import { runDay } from '../support/direct-run.js';

// The other differences between editions are tested with the rules that they change.

it.each([
  ['2001', 2500, 2500],
  ['2003', 2500, 2500],
  ['2013', undefined, 4000],
  ['2018', undefined, 1175],
])('under %s with a shortage cost set to %s prices a 10 MW overload at $%d', async (tariff, shortageCost, price) => {
  const parts = { generators: [mustRun('West', [[300, 20]])], branches: [line('A', 'B', 100)] };
  const loadMw = tariff === '2018' ? 90 : 110;
  const kase = aCase({ ...parts, load: { B: loadMw }, settings: { tariff, network: { shortageCost } } });
  expect(lbmps((await runDay(kase, { hours: 0 })).dayAhead.hours[0])).toEqual([20, 20 + price]);
});

it.each([
  ['2001', 50],
  ['2003', 12],
  ['2013', 12],
  ['2018', 12],
])('under %s prices a proxy bus whose imports RTC15 limited at $%d', async (tariff, price) => {
  const kase = aCase({
    generators: [mustRun('Steam', [[300, 50]])],
    load: { A: 150 },
    borders: [border('PJM', { importMw: 60 })],
    transactions: [anImport('Cheap', 'PJM', 100, 12)],
    settings: { tariff },
  });
  expect((await runDay(kase, { hours: 2 })).at(at('1:30')).prices.proxies[0].lbmp).toBe(price);
});

it.each([
  [80, 20],
  [95, 20 + 25],
  [105, 20 + 525],
  [118, 20 + 775],
])('climbs a demand curve: %d MW of load is priced at $%d', async (loadMw, price) => {
  // 120 MW serve load and 30 MW of reserve.
  const demandCurve = [
    { upToMw: 10, price: 25 },
    { upToMw: 20, price: 525 },
    { upToMw: null, price: 775 },
  ];
  const requirements = [{ ...requirement('Spin', 'spinning', 30, 0), demandCurve }];
  const kase = aCase({
    generators: [mustRun('Steam', [[120, 20]], { spinningPrice: 0 })],
    requirements,
    load: { A: loadMw },
  });
  expect(lbmps((await runDay(kase, { hours: 0 })).dayAhead.hours[0])).toEqual([price]);
});
