import { describe, expect, it } from 'vitest';
import { aCase, anImport, block, border, during, lbmps, mustRun, outputs, series, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const market = (parts) => runDay(aCase(parts), { hours: 0 });
const reuse = ({ dayAhead }) =>
  dayAhead.passes.map(({ pass, reusedFrom }) => pass + (reusedFrom ? `=${reusedFrom}` : ''));
const bid = (id, kind, mw, price, fields = {}) => ({
  id,
  customer: id,
  kind,
  zone: 'A',
  mw,
  price,
  ...during('0:00', '1:00'),
  ...fields,
});

const OFF = { initial: { on: false, hours: 100 } };
const steam = mustRun('Steam', [
  [160, 30],
  [200, 50],
]);
const spare = unit('Spare', [[100, 70]], { minGenMw: 50, minGenCostPerHour: 3000, startUpCost: 500, ...OFF });
const underbid = { load: { A: 230 }, series: [series('bid-load', 'Load A', 190)] };

describe('the day-ahead passes', () => {
  it.each([
    ['2001', ['1A', '2=1A', '4=1A', '5=1A', '6=1A']],
    ['2003', ['1A', '2=1A', '3=1A', '4=1A', '5=1A', '6=1A']],
    ['2013', ['1A', '2=1A', '4=1A', '5=1A', '6=1A']],
    ['2018', ['1A', '2=1A', '4=1A', '5=1A', '6=1A']],
  ])('under %s solve a plain day once', async (tariff, passes) => {
    expect(reuse(await market({ generators: [steam], load: { A: 100 }, settings: { tariff } }))).toEqual(passes);
  });

  it('commit for forecast load in pass 2, and price bid load with that unit at its minimum', async () => {
    const day = await market({ generators: [steam, spare], ...underbid });
    const seen = (pass) => day.passes[pass].solved.clearings[0];
    expect(reuse(day)).toEqual(['1A', '2', '4', '5', '6=5']);
    expect([outputs(seen('1A')), lbmps(seen('1A'))]).toEqual([[190, 0], [50]]);
    expect(outputs(seen('4'))).toEqual([180, 50]);
    const [hour] = day.dayAhead.hours;
    expect([outputs(hour), lbmps(hour), hour.loadsMw]).toEqual([[140, 50], [30], [190]]);
    expect(hour.units[1]).toMatchObject({ committed: 'forecast-load', startUpCost: 500 });
  });

  it('choose in pass 2 by minimum generation cost net of pass 1 revenue, whatever the energy bid', async () => {
    // At $50, Large loses $4,200 − $4,000 an hour and Small $1,000 − $500.
    const large = unit('Large', [[100, 900]], { minGenMw: 80, minGenCostPerHour: 4200, ...OFF });
    const small = unit('Small', [[100, 60]], { minGenMw: 10, minGenCostPerHour: 1000, ...OFF });
    const { dayAhead } = await market({
      generators: [steam, large, small],
      ...underbid,
      series: [series('bid-load', 'Load A', 199)],
      load: { A: 250 },
    });
    expect(dayAhead.hours[5].units.map(({ committed }) => committed)).toEqual(['self', 'forecast-load', undefined]);
  });

  it('leave a Fixed Block Unit committed in pass 2 out of passes 5 and 6', async () => {
    const day = await market({ generators: [steam, block('Block', 40, 90, OFF)], ...underbid });
    expect(outputs(day.passes['4'].solved.clearings[0])).toEqual([200, 30]);
    expect(reuse(day)).toEqual(['1A', '2', '4', '5=1A', '6=1A']);
    expect(outputs(day.dayAhead.hours[0])).toEqual([190, 0]);
  });

  it('take import capacity for forecast load in pass 2, and schedule none of it', async () => {
    const transactions = [anImport('Dear', 'PJM', 100, 80)];
    const day = await market({ generators: [steam], borders: [border('PJM')], transactions, ...underbid });
    expect(day.passes['4'].solved.clearings[0].transactionsMw).toEqual({ Dear: 30 });
    expect(day.dayAhead.hours[0].transactions[0].scheduledMw).toBe(0);
  });
});

describe('Fixed Block Units day-ahead', () => {
  const generators = [steam, block('Block', 40, 90, OFF)];

  it.each([
    ['2001', [180, 40], 0],
    ['2003', [180, 40], 0],
    ['2013', [200, 40], 20],
    ['2018', [200, 40], 20],
  ])('under %s set the price flexibly, with schedules %j and %d MW over', async (tariff, schedules, imbalanceMw) => {
    const day = await market({ generators, load: { A: 220 }, settings: { tariff } });
    expect(outputs(day.passes['1A'].solved.clearings[0])).toEqual([200, 20]);
    expect(outputs(day.passes['6'].solved.clearings[0])).toEqual([180, 40]);
    const [hour] = day.dayAhead.hours;
    expect([outputs(hour), lbmps(hour), hour.imbalanceMw]).toEqual([schedules, [90], imbalanceMw]);
  });

  it.each([
    ['2003', 40, [0, 40, 40, 40, 40, 0, 0]],
    ['2013', 50, [0, 0, 0, 0, 0, 0, 0]],
  ])('under %s price at $%d beside a cheap block whose start would not pay', async (tariff, price, schedule) => {
    // It is wanted at 1:00 and 4:00. It must run two hours, and the hour left between is under its minimum down time.
    const cheap = block('Block', 40, 40, { startUpCost: 5000, minRunHours: 2, minDownHours: 2, ...OFF });
    const load = { A: { '0:00': 100, '1:00': 180, '2:00': 100, '4:00': 180, '5:00': 100 } };
    const { dayAhead } = await market({ generators: [steam, cheap], load, settings: { tariff } });
    expect(lbmps(dayAhead.hours[1])).toEqual([price]);
    expect(dayAhead.hours.slice(0, 7).map((hour) => outputs(hour)[1])).toEqual(schedule);
  });
});

describe('bids to buy and sell day-ahead', () => {
  it('lets price-capped load set the price, and commits for all of its forecast', async () => {
    const bids = [bid('Capped', 'price-capped-load', 80, 42, { load: 'Load A' })];
    const { dayAhead } = await market({ generators: [steam, spare], load: { A: { '0:00': 200, '1:00': 100 } }, bids });
    expect(dayAhead.hours[0]).toMatchObject({ loadsMw: [160], bids: [{ clearedMw: 40 }] });
    expect(lbmps(dayAhead.hours[0])).toEqual([42]);
  });

  it('clears virtual load at its price', async () => {
    const { dayAhead } = await market({
      generators: [steam],
      load: { A: 150 },
      bids: [bid('V', 'virtual-load', 30, 55)],
    });
    expect([outputs(dayAhead.hours[0]), lbmps(dayAhead.hours[0])]).toEqual([[180], [50]]);
  });

  it('does not count virtual supply toward forecast load', async () => {
    const parts = { generators: [steam, spare], load: { A: { '0:00': 230, '1:00': 100 } } };
    const day = await market({ ...parts, bids: [bid('V', 'virtual-supply', 100, 40)] });
    expect(day.passes['1A'].solved.clearings[0].bidsMw).toEqual({ V: 70 });
    const [hour] = day.dayAhead.hours;
    expect([outputs(hour), hour.bids[0].clearedMw, lbmps(hour)]).toEqual([[160, 50], 20, [40]]);
    expect(hour.units[1].committed).toBe('forecast-load');
  });

  it('schedules a demand-side resource like a generator, and holds it there in real time', async () => {
    const reducer = unit('Mill', [[30, 45]], { kind: 'demand-side', reducesLoad: 'Load A' });
    const day = await runDay(aCase({ generators: [steam, reducer], load: { A: 180 }, realTimeLoad: { A: 150 } }), {
      hours: 1,
    });
    expect([outputs(day.dayAhead.hours[0]), lbmps(day.dayAhead.hours[0])]).toEqual([[160, 20], [45]]);
    expect([outputs(day.intervals[6]), lbmps(day.intervals[6])]).toEqual([[130, 20], [30]]);
  });
});

describe('commitments for reliability', () => {
  const parts = { generators: [steam, spare], load: { A: 190 } };

  it('puts a Day-Ahead Reliability Unit into pass 1', async () => {
    const events = [{ kind: 'reliability-commitment', generator: 'Spare', ...during('2:00', '3:00') }];
    const day = await market({ ...parts, events });
    expect(day.dayAhead.hours.slice(1, 4).map(({ units }) => units[1].committed)).toEqual([
      undefined,
      'reliability-unit',
      undefined,
    ]);
    expect(lbmps(day.passes['1A'].solved.clearings[2])).toEqual([30]);
  });

  it.each([
    ['2003', 50],
    ['2013', 30],
  ])('under %s meets a local reliability rule, with pass 1 priced at $%d', async (tariff, firstPrice) => {
    const localReliabilityRules = [{ id: 'City', generators: ['Spare'], committedMw: 60 }];
    const day = await market({ ...parts, localReliabilityRules, settings: { tariff } });
    expect(lbmps(day.passes['1A'].solved.clearings[0])).toEqual([firstPrice]);
    expect(day.dayAhead.hours[0].units[1]).toMatchObject({ committed: 'local-reliability', outputMw: 50 });
    expect(lbmps(day.dayAhead.hours[0])).toEqual([30]);
  });

  it('says when a local reliability rule cannot be met', async () => {
    const { dayAhead } = await market({
      ...parts,
      localReliabilityRules: [{ id: 'City', generators: ['Spare'], committedMw: 150 }],
    });
    expect(dayAhead.notices).toEqual([{ kind: 'reliability', message: expect.stringContaining('City') }]);
  });
});
