import { expect, test } from 'vitest';
import { unit } from '../../../support/cases.js';
import { gainsFromDisobeying } from '../../../support/generated/bill-laws.js';
import { drawsFrom } from '../../../support/generated/draws.js';
import { PostedDay } from '../posted-day.js';

function dayOf(fields, price, reference) {
  const generator = { ...unit('G', [[150, price]], { minGenMw: 10, minGenCostPerHour: 300, ...fields }), reference };
  return new PostedDay({ generators: [generator] }).real('0:00', '24:00', { loads: { Town: 100 } });
}

// At an LBMP of $30 its minimum generation just pays. Each MW above loses $370 as bid, and $10 at its reference level.
const bidHigh = () => dayOf({}, 400, { steps: [{ upToMw: 150, price: 40 }] });

test('a unit cannot get under the impact test by making less than its base point', () => {
  const paid = (actualMw) =>
    bidHigh()
      .real('10:00', '11:00', { price: 30, units: { G: { mw: 110, actualMw } } })
      .real('10:00', '10:05', { units: { G: { startUpCost: 2000 } } })
      .settle()
      .paid('G Co', 'real-time-guarantee');
  // At 20 MW its $5,700 as bid is less than three times the $2,100 at its reference level.
  expect([110, 20].map(paid)).toEqual([2000 + 100 * 10, 2000 + 10 * 10]);
});

test('nor by leaving a day-ahead commitment unserved', () => {
  const paid = (actualMw) =>
    bidHigh()
      .ahead('10:00', '11:00', { price: 30, units: { G: { mw: 110, startUpCost: 2000 } } })
      .ahead('14:00', '15:00', { price: 30, units: { G: { mw: 20, startUpCost: 2000 } } })
      .real('10:00', '11:00', { price: 30, units: { G: { mw: 110, actualMw } } })
      .real('14:00', '15:00', { price: 30, units: { G: 20 } })
      .settle()
      .paid('G Co', 'day-ahead-guarantee');
  expect([110, 0].map(paid)).toEqual([3000 + 2100, 2100]);
});

/** A unit with one or two runs, each of which the two markets may or may not have scheduled. */
function drawnDay({ one, whole, maybe, chance, several }) {
  const reference = maybe(0.5, { steps: [{ upToMw: 150, price: 20 }], minGenCostPerHour: 200 });
  const day = dayOf({ minGenCostPerHour: one(300, 2000), spinningPrice: 1 }, one(20, 60, 130, 400), reference);
  const market = () => ({ price: one(-10, 30, 70, 200), services: { spinning: one(0, 8) } });
  const level = () => ({ mw: one(10, 20, 80, 140), spinningMw: one(0, 0, 10) });
  const startUpCost = one(0, 2000, 9000);
  for (const first of several(1, 2, (k) => 8 * k)) {
    const [isScheduled, runs] = one([true, true], [true, true], [true, false], [false, true]);
    for (let h = first, end = first + whole(1, 3); h < end; h++) {
      const span = [`${h}:00`, `${h + 1}:00`];
      day.ahead(...span, { ...market(), units: isScheduled ? { G: level() } : {} });
      day.real(...span, { ...market(), units: runs ? { G: level() } : {} });
      if (chance(0.2)) day.real(`${h}:20`, `${h}:40`, { ...market(), pickUp: { zones: [] } });
    }
    if (isScheduled) day.ahead(`${first}:00`, `${first + 1}:00`, { units: { G: { startUpCost } } });
    if (runs) day.real(`${first}:00`, `${first}:05`, { units: { G: { startUpCost } } });
    const meter = { G: { actualMw: one(0, 0, 10, 20, 150) } };
    if (chance(0.6)) day.real(`${first}:00`, one(`${first}:30`, `${first + 3}:00`), { units: meter });
  }
  return day;
}

test('nobody earns more in side payments by ignoring an instruction', { timeout: 0 }, () => {
  const gains = Array.from({ length: Number(process.env.LBMP_TEST_RUNS ?? 25) }, (_, seed) => {
    const day = drawnDay(drawsFrom(seed));
    day.settle();
    return gainsFromDisobeying(day, seed).map((gain) => `Seed ${seed}: ${gain}`);
  });
  expect(gains.flat()).toEqual([]);
});
