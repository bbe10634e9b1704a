import { describe, expect, test } from 'vitest';
import { addDays, dispatchDay } from '../../../../market/calendar/time.js';
import { monthsFrom } from '../../../../market/settlement/inputs/months.js';
import { ISO } from '../../../../market/settlement/ledger/ledger.js';
import { noUnits } from '../../../../market/settlement/schedule-1/billing-units.js';
import { activityRate } from '../../../../market/settlement/schedule-1/rates.js';
import { billed } from '../posted-day.js';

function aDay(units = {}, date = '2019-07-15', more = {}) {
  const listed = Object.entries(units).map(([customer, own]) => ({ ...noUnits(customer), ...own }));
  return { date, lines: [], units: listed, bandImbalances: [], inadvertent: [], notes: [], ...more };
}

const aYear = (year, fields = {}) => ({ year, rates: {}, revenueRequirements: {}, ...fields });
const years = [aYear(2019, { isoCosts: 150e6, estimatedWithdrawalMwh: 160e6 })];
const amount = (kind, dollars, fields = {}) => ({ month: '2019-07', kind, cents: dollars * 100, ...fields });

describe('the budget (6.1.2)', () => {
  test('divides both the 20% and the 80% by estimated withdrawals', () => {
    const bill = billed([aDay({ A: { injection: 10_000, withdrawal: 50_000 } })], { years });
    expect(bill.paid('A', 'budget-injection') + bill.paid('A', 'budget-withdrawal')).toBe(-39_375);
  });

  test('counts pumping and load that ran backwards', () => {
    const bill = billed([aDay({ A: { negativeInjection: 160, negativeWithdrawal: 160 } })], { years });
    expect([bill.paid('A', 'budget-injection'), bill.paid('A', 'budget-withdrawal')]).toEqual([-30, -120]);
  });

  test('hands what virtuals, TCCs and demand response pay to physical activity', () => {
    const units = {
      V: { virtual: 1000, tcc: 1000, demandResponse: 80 },
      G: { injection: 5 },
      A: { withdrawal: 3 },
      B: { withdrawal: 1 },
    };
    const bill = billed([aDay(units)], { years });
    expect(['virtual', 'tcc', 'demand-response'].map((kind) => bill.paid('V', `budget-${kind}`))).toEqual([
      -65, -20, -15,
    ]);
    expect([bill.shares('budget-credit-injection'), bill.shares('budget-credit-withdrawal')]).toEqual([
      { G: 20 },
      { A: 60, B: 20 },
    ]);
    expect(bill.notes.map(({ text }) => text).join()).toContain('The virtual rate is that of 2010');
  });

  test('says so when no budget is given', () =>
    expect(billed([aDay()]).notes[0].text).toContain('No ISO budget is given for 2019'));
});

describe('the yearly reset (6.1.2.4.4)', () => {
  // The budget rose 10%, so 2012 needs $2.42M. July 2010 to June 2011 needed $2.1M, and collected $2.22M.
  const history = (mwh, months = 36) => ({
    years: [
      aYear(2009, { isoCosts: 100 }),
      aYear(2010, { isoCosts: 110 }),
      aYear(2011, { isoCosts: 121, rates: { virtual: 0.08 } }),
    ],
    activity: monthsFrom('2008-07', months).map((month) => ({
      month,
      activity: 'virtual',
      revenue: 185_000,
      mwh: mwh / 12,
    })),
  });

  test('is the requirement less the over-collection, over three years of units', () => {
    expect(activityRate(history(25e6), 'virtual', 2012).rate).toBeCloseTo(0.092, 10);
  });

  test('moves by 25% at most', () => {
    expect(activityRate(history(1e6), 'virtual', 2012).rate).toBeCloseTo(0.1, 10);
    expect(activityRate(history(1e9), 'virtual', 2012).rate).toBeCloseTo(0.06, 10);
  });

  test('leaves the last rate when the history has a gap', () =>
    expect(activityRate(history(25e6, 35), 'virtual', 2012)).toEqual({ rate: 0.08, setIn: 2011 }));
});

describe('amounts from elsewhere', () => {
  const july = aDay({ A: { withdrawal: 300, exported: 200 }, B: { withdrawal: 100 }, G: { injection: 400 } });

  test('NERC costs go by load four months before, without exports, and are never rebilled (6.1.3.1)', () => {
    const amounts = [amount('nerc', 1000)];
    const march = billed([aDay({ A: { withdrawal: 10 }, B: { withdrawal: 50, exported: 10 } }, '2019-03-31')]);
    const first = billed([july], { amounts }, march);
    expect(first.shares('nerc')).toEqual({ A: -200, B: -800, [ISO.thirdParties]: 1000 });
    expect(billed([july], { amounts }).shares('nerc')).toMatchObject({ A: -500, B: -500 });
    expect(billed([july], { amounts }, undefined, first).shares('nerc')).toEqual(first.shares('nerc'));
  });

  test('bad debt, working capital and disputes go to the customer named, or by withdrawals', () => {
    const bill = billed([july], {
      amounts: [amount('bad-debt', 40), amount('working-capital', 7, { customer: 'G' }), amount('dispute', -100)],
    });
    expect(bill.shares('bad-debt')).toMatchObject({ A: -30, B: -10 });
    expect(bill.paid('G', 'working-capital')).toBe(-7);
    expect(bill.shares('dispute')).toMatchObject({ A: 75, B: 25 });
  });

  test('a financial penalty is credited to withdrawals (6.1.14)', () => {
    const bill = billed([july], { amounts: [amount('financial-penalty', 400, { customer: 'G' })] });
    expect([bill.shares('financial-penalty'), bill.shares('penalty-credit')]).toEqual([
      { G: -400 },
      { A: 300, B: 100 },
    ]);
  });

  test('a reliability penalty is assigned, or shared half and half in its months of infraction (6.11)', () => {
    const past = (customer, injectionMwh, withdrawalMwh) => ({
      month: '2019-06',
      customer,
      injectionMwh,
      withdrawalMwh,
      exportMwh: 0,
    });
    const bill = billed([july], {
      amounts: [
        amount('reliability-penalty', 4000, { infraction: ['2019-06', '2019-07'] }),
        amount('reliability-penalty', 90, { customer: 'B' }),
      ],
      pastUnits: [past('G', 10, 0), past('A', 30, 0), past('B', 0, 10), past('Gone', 50, 50)],
    });
    expect(bill.paid('B', 'reliability-penalty')).toBe(-90);
    expect(bill.shares('reliability-penalty-injection')).toEqual({ G: -1250, A: -750 });
    expect(bill.shares('reliability-penalty-withdrawal')).toEqual({ A: -750, B: -1250 });
  });
});

test('an imbalance inside the band is charged only if it is not returned in 30 days (6.4.1)', () => {
  const imbalanced = (date, mwh, rate = 100) =>
    aDay({ Town: { withdrawal: 1 }, B: { withdrawal: 3 } }, date, {
      bandImbalances: [{ customer: 'Town', load: 'L', at: dispatchDay(date).start, mwh, rate }],
    });
  const july = billed([imbalanced('2019-07-10', 2, 120), imbalanced('2019-07-20', 1), imbalanced('2019-07-25', -0.5)]);
  expect(july.shares('unreturned-imbalance')).toEqual({});
  // The return of 12 August is too late for 10 July's 1.5 MWh, and undoes 20 July's.
  const august = billed([imbalanced('2019-08-12', -2), aDay({}, '2019-08-31')], {}, july);
  expect(august.shares('unreturned-imbalance')).toEqual({ Town: -180 });
  expect(august.shares('unreturned-imbalance-credit')).toEqual({ Town: 45, B: 135 });
  expect(august.carried.bandImbalances.map(({ mwh }) => mwh)).toEqual([-1]);
  const september = billed([aDay({}, '2019-09-30')], {}, august);
  expect([september.lines, september.carried.bandImbalances]).toEqual([[], []]);
});

test('inadvertent energy is paid back on-peak for on-peak, across months (6.4.2)', () => {
  const flowed = (date, onPeak, offPeak) => aDay({}, date, { inadvertent: [{ area: 'PJM', onPeak, offPeak }] });
  const august = billed([flowed('2019-08-01', -10, -3)], {}, billed([flowed('2019-07-31', 10, 0)]));
  expect(august.carried.inadvertent).toEqual([{ area: 'PJM', onPeak: 0, offPeak: -3 }]);
});

test('a month that lacks a day is a part month', () => {
  const february = Array.from({ length: 29 }, (_, k) => aDay({}, addDays('2020-02-01', k)));
  expect([billed(february).partMonth, billed(february.slice(1)).partMonth]).toEqual([false, true]);
});
