import { describe, expect, it } from 'vitest';
import { rejectionOf } from '../../../market/interchange/validity.js';
import { acts, flows } from '../../support/border-day.js';
import { aCase, anExport, anImport, at, border, derate, during, line, mustRun } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const steam = [
  mustRun('Steam', [
    [500, 30],
    [1000, 60],
  ]),
];
const scheduled = ({ transactions }) => Object.fromEntries(transactions.map((t) => [t.transaction.id, t.scheduledMw]));
const dayAhead = async (parts) => (await runDay(aCase({ generators: steam, ...parts }), { hours: 0 })).dayAhead;
const wheel = (from, to, fields) => anImport('Wheel', from, 10, 5, { sink: { kind: 'proxy', id: to }, ...fields });

describe('validity', () => {
  const borders = ['PJM', 'IESO', 'ISO-NE'].map((area) => border(area, { area }));
  const { system } = aCase({ generators: [], load: {}, borders });

  it.each([
    ['16.3.5.1', anExport('T', 'IESO', 10, 50, { sinkArea: 'PJM' })],
    ['16.3.5.2', anExport('T', 'PJM', 10, 50, { sinkArea: 'IESO' })],
    ['16.3.5.3', anImport('T', 'PJM', 10, 50, { sourceArea: 'IESO' })],
    ['16.3.5.4', anImport('T', 'IESO', 10, 50, { sourceArea: 'PJM' })],
    ['16.3.5.5', wheel('PJM', 'IESO', { sinkArea: 'MISO' })],
    ['16.3.5.6', wheel('IESO', 'PJM', { sourceArea: 'MISO' })],
    ['16.3.5.7', wheel('IESO', 'PJM', { sinkArea: 'MISO' })],
    ['16.3.5.8', wheel('PJM', 'IESO', { sourceArea: 'MISO' })],
    ['4.1.4', anImport('T', 'PJM', 10.5, 50)],
    ['4.1.4', anImport('T', 'PJM', 0, 50)],
  ])('rejects by %s', (section, transaction) => {
    expect(rejectionOf(system, transaction)).toContain(`(${section})`);
  });

  it('clears the market without a rejected bid, and says why', async () => {
    const transactions = [
      anImport('Good', 'PJM', 10, 5, { sourceArea: 'MISO' }),
      anImport('Bad', 'PJM', 10, 5, { sourceArea: 'IESO' }),
    ];
    const { hours, notices } = await dayAhead({ load: { A: 100 }, borders, transactions });
    expect(scheduled(hours[0])).toEqual({ Good: 10 });
    expect(notices).toMatchObject([{ kind: 'rejected-bid', message: expect.stringMatching(/Bad.*16\.3\.5\.3/) }]);
  });
});

describe('day-ahead', () => {
  it('schedules imports under the price, exports over it and wheels that pay their way', async () => {
    const transactions = [
      ...[anImport('Cheap', 'P', 50, 25), anImport('Dear', 'P', 50, 35)],
      ...[anExport('Keen', 'P', 20, 35), anExport('Mean', 'P', 20, 25), wheel('P', 'Q')],
    ];
    const { hours } = await dayAhead({ load: { A: 300 }, borders: [border('P'), border('Q')], transactions });
    expect(scheduled(hours[0])).toEqual({ Cheap: 50, Dear: 0, Keen: 20, Mean: 0, Wheel: 10 });
  });

  it('keeps a transfer limit out of internal prices, and prorates equal bids', async () => {
    const transactions = [anImport('a', 'P', 50, 10), anImport('b', 'P', 100, 10)];
    const { hours } = await dayAhead({ load: { A: 300 }, borders: [border('P', { importMw: 90 })], transactions });
    expect(scheduled(hours[0])).toEqual({ a: 30, b: 60 });
    expect(hours[0].prices.proxies[0]).toMatchObject({ lbmp: 10, energy: 30, congestion: -20 });
    expect([hours[0].prices.buses[0].congestion, hours[0].constraints]).toEqual([0, []]);
  });

  it.each([
    ['an interface', { borders: [border('P', { rampMw: 40 })] }],
    ['the NYCA', { borders: [border('P')], settings: { interchange: { nycaRampMw: 40 } } }],
  ])('holds the change in schedules to the ramp of %s', async (_, parts) => {
    const transactions = [anImport('T', 'P', 100, 10, during('2:00', '8:00'))];
    const { hours } = await dayAhead({ load: { A: 300 }, transactions, ...parts });
    expect(hours.slice(2, 8).map((hour) => scheduled(hour).T)).toEqual([40, 80, 100, 100, 80, 40]);
  });

  it('passes a ramp limit rather than shed load, and says by how much', async () => {
    const transactions = [anImport('T', 'P', 100, 10, during('2:00', '3:00'))];
    const load = { A: { '0:00': 300, '2:00': 1100, '3:00': 300 } };
    const { hours, notices } = await dayAhead({ load, transactions, borders: [border('P', { rampMw: 40 })] });
    expect(scheduled(hours[2])).toEqual({ T: 100 });
    expect(notices.map(({ message }) => message)).toEqual(
      ['02', '03'].map((hour) => `${hour}:00-04:00: 60.00 MW past a transfer or ramp limit on interchange.`),
    );
  });

  it('schedules a minimum run whole, on its mean price', async () => {
    // Prices are 30, 60, 60: a mean of 50.
    const run = { minRunHours: 3, ...during('1:00', '4:00') };
    const transactions = [anImport('Under', 'P', 10, 45, run), anImport('Over', 'P', 10, 55, run)];
    const { hours } = await dayAhead({
      load: { A: { '0:00': 300, '2:00': 700 } },
      borders: [border('P')],
      transactions,
    });
    for (const hour of hours.slice(1, 4)) expect(scheduled(hour)).toEqual({ Under: 10, Over: 0 });
  });

  it('ignores the decremental bid of non-firm service', async () => {
    const transactions = [anImport('T', 'P', 10, 500, { nercPriority: 3 })];
    const { hours } = await dayAhead({ load: { A: 300 }, borders: [border('P')], transactions });
    expect(scheduled(hours[0])).toEqual({ T: 10 });
  });
});

describe('non-firm service across a line that fills', () => {
  const bilateral = (id, fields) =>
    anImport(id, '', 20, null, {
      source: { kind: 'generator', id: 'Steam' },
      sink: { kind: 'hub', id: 'B' },
      ...fields,
    });
  const parts = {
    generators: [...steam, mustRun('City', [[200, 90]], { bus: 'B' })],
    branches: [line('A', 'B', 100)],
    transactions: [bilateral('Firm'), bilateral('Non-firm', { nercPriority: 2 })],
  };

  it('is not scheduled into congestion rent', async () => {
    const { hours } = await dayAhead({ ...parts, load: { B: { '0:00': 80, '1:00': 150 } } });
    expect(hours.slice(0, 2).map(scheduled)).toEqual([
      { Firm: 20, 'Non-firm': 20 },
      { Firm: 20, 'Non-firm': 0 },
    ]);
  });

  it('flows through the interval whose rent turns positive, and not after', async () => {
    const events = [derate('branch', 'A-B', 50, '0:15', '0:30')];
    const day = await runDay(aCase({ ...parts, load: { B: 80 }, events }), { hours: 1 });
    expect(['0:20', '0:25', '0:50'].map((clock) => flows(day.at(at(clock)))['Non-firm'])).toEqual([20, 0, 0]);
    expect(acts(day.at(at('0:20')))).toEqual([[0, 'Non-firm', 20]]);
  });
});

describe('real time', () => {
  // The price is $60 from 01:20 to 01:45 and otherwise $30, so a $50 import pays for 25 minutes of the hour.
  it.each([
    ['hourly', [0, 0, 0, 0, 0]],
    ['variable', [0, 10, 10, 10, 0]],
    ['cts', [0, 10, 10, 10, 0]],
    ['dynamic', [0, 0, 10, 10, 0]],
  ])('schedules a %s bus as often as it is designated', async (scheduling, expected) => {
    const kase = aCase({
      generators: [
        mustRun('Steam', [
          [500, 30],
          [1000, 60],
        ]),
      ],
      load: { A: 450 },
      realTimeLoad: { A: { '0:00': 450, '1:20': 700, '1:45': 300 } },
      borders: [border('P', { scheduling })],
      transactions: [anImport('T', 'P', 10, 50, { market: 'real-time', ...during('1:00', '2:00') })],
    });
    const day = await runDay(kase, { hours: 2 });
    expect(['1:10', '1:15', '1:20', '1:40', '1:45'].map((clock) => flows(day.at(at(clock))).T)).toEqual(expected);
  });

  it.each([
    ["a run's first hour", '0:00', '1:00'],
    ['an hour that RTC15 scheduled', '1:00', '2:00'],
  ])('dispatches without what fails checkout in %s', async (_, from, to) => {
    const failure = { kind: 'checkout-failure', transaction: 'T', confirmedMw: 30, withinCustomerControl: false };
    const parts = { borders: [border('P')], transactions: [anImport('T', 'P', 100, 10)] };
    const kase = aCase({
      generators: steam,
      load: { A: 300 },
      events: [{ ...failure, ...during(from, to) }],
      ...parts,
    });
    const day = await runDay(kase, { hours: 3 });
    const failed = day.at(at(from) + 600);
    expect(failed.transactions).toMatchObject([
      { scheduledMw: 100, actualMw: 30, failedMw: 70, withinCustomerControl: false },
    ]);
    expect([failed.units[0].basePointMw, flows(day.at(at(to))).T]).toEqual([270, 100]);
  });
});
