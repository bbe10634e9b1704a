import { expect, test } from 'vitest';
import { sum } from '../../../../market/numbers.js';
import { periodsOf } from '../../../../market/settlement/inputs/positions.js';
import { Book } from '../../../../market/settlement/ledger/book.js';
import { ISO, imbalanceCents } from '../../../../market/settlement/ledger/ledger.js';
import { at, during, mustRun } from '../../../support/cases.js';
import { aLoad, aTransaction, end, MARKET, PostedDay } from '../posted-day.js';

const generators = [mustRun('G', [[2000, 0]])];
const stationPower = { loads: [{ id: 'C', stationPower: true }] };

test('station power shares a surplus by the day, and the others give it back (6.1.8.1)', () => {
  const loads = { A: 600, B: 400, C: 50 };
  const day = new PostedDay({ generators, loads: ['A', 'B', 'C'].map((id) => aLoad(id)), billing: stationPower })
    .real('10:00', '11:00', { price: 20, units: { G: 1000 }, loads })
    .settle();
  expect(sum(day.residual.cents)).toBe(100_000);
  const received = (id) => sum(['', '-station-power', '-adjustment'].map((part) => day.paid(id, `residual${part}`)));
  expect(['A', 'B', 'C'].map(received)).toEqual([570, 380, 50]);
});

test('the residual is the two terms of 6.1.8.1.1, and each cause has its own part', () => {
  const day = new PostedDay({
    generators,
    loads: [aLoad('City', 'J')],
    billing: { inadvertent: [{ start: at('10:00'), area: 'PJM', mwh: 0.5 }] },
  })
    .ahead('10:00', '11:00', {
      price: 30,
      parts: { J: [1.2, 10] },
      units: { G: 103 },
      loads: { City: 100 },
      imbalanceMw: 1,
      lossesMw: 2,
    })
    .real('10:00', '11:00', { price: 50, parts: { J: [3, 20] }, units: { G: 91 }, loads: { City: 90 }, lossesMw: 1.5 })
    .settle();
  // Receipts: 100 × 31.2 day-ahead, and 12 MW bought back at 50. Payments: 103 × 30, and 10 MW to load at 73.
  expect([day.residual.customerPayments[10], day.residual.isoPayments[10], day.residual.cents[10]]).toEqual([
    3720, 3820, -10_000,
  ]);
  expect(day.residual.congestionRentCents[10]).toBe(100_000);
  expect(
    Object.fromEntries(
      Object.entries(day.residual.parts).flatMap(([part, hours]) => (hours[10] === 0 ? [] : [[part, hours[10]]])),
    ),
  ).toEqual({
    'day-ahead-losses': 120 - 2 * 30,
    'day-ahead-imbalance': 50 - 30,
    'real-time-losses': -10 * 3 + 0.5 * 50,
    'real-time-congestion': -200,
    'inadvertent-energy': 25,
  });
  expect(day.inadvertent).toEqual([{ area: 'PJM', onPeak: 0.5, offPeak: 0 }]);
});

test('the residual is no plug: a payment that it does not know of leaves the ledger out of balance', () => {
  const book = new Book(1);
  const [hour] = periodsOf('real-time', [during('0:00', '1:00')]);
  book.line('G Co', 'injection-above-schedule', 'G').add(hour, 10, 30);
  book.noteRounding();
  expect(book.residual.close().cents).toEqual([0]);
  expect(imbalanceCents({ lines: book.close() })).toBe(-30_000);
});

test("an hour with no withdrawals goes by the day's, and a day with none is held by the ISO", () => {
  const day = new PostedDay({ generators, loads: [aLoad('A'), aLoad('B')] }).real('3:00', '4:00', {
    price: 10,
    units: { G: 10 },
  });
  const empty = day.settle();
  expect(empty.shares('residual')).toEqual({ [ISO.unallocated]: -100 });
  expect(empty.notes).toEqual([
    { text: 'Residual costs: nobody withdrew energy on 2019-07-15, so "ISO: unallocated" holds the amount.' },
  ]);
  expect(
    day
      .real('9:00', '10:00', { loads: { A: 30, B: 10 } })
      .settle()
      .shares('residual'),
  ).toEqual({ A: -75, B: -25 });
});

test('exports share statewide costs, and only load shares reserves', () => {
  const transactions = [[aTransaction('Out', MARKET, end('proxy', 'P'), 100), 100]];
  const day = new PostedDay({ generators })
    .real('10:00', '11:00', {
      price: 10,
      services: { spinning: 4 },
      units: { G: { mw: 440, spinningMw: 10 } },
      loads: { Town: 300 },
      transactions,
    })
    .settle();
  expect([day.shares('residual'), day.shares('reserve-cost')]).toEqual([{ Town: -300, Trader: -100 }, { Town: -40 }]);
});

test("non-ISO facilities fall evenly on the month's hours, less PJM's half (6.1.6.1)", () => {
  const amounts = [
    { month: '2019-07', kind: 'non-iso-facilities-shared', cents: 12_000_000 },
    { month: '2019-07', kind: 'non-iso-facilities', cents: 1_440_000 },
    { month: '2019-08', kind: 'non-iso-facilities', cents: 999 },
  ];
  const day = new PostedDay({ loads: ['A', 'B', 'C'].map((id) => aLoad(id)), billing: { amounts, ...stationPower } })
    .real('0:00', '24:00', { loads: { A: 60, B: 40, C: 5 } })
    .settle();
  // $74,400 over 744 hours is $2,400 a day.
  expect(day.shares('non-iso-facilities')).toEqual({ A: -1440, B: -960, [ISO.thirdParties]: 2400 });
  expect(day.shares('non-iso-facilities-station-power')).toEqual({ C: -120 });
  expect(day.shares('non-iso-facilities-adjustment')).toEqual({ A: 72, B: 48 });
});
