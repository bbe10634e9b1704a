import { describe, expect, it } from 'vitest';
import { aCase, at, block, during, lbmps, mustRun, outage, outputs, requirement, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const OFF = { initial: { on: false, hours: 100 } };
const steam = mustRun('Steam', [[200, 30]]);
const dear = mustRun('Dear', [[200, 300]]);
const cheap = mustRun('Cheap', [[50, 10]]);
const run = (parts, hours = 2) => runDay(aCase(parts), { hours });
const firstOn = (day, i) => day.intervals.find(({ units }) => units[i].on)?.start;

describe('RTC', () => {
  // Cheap trips at 0:10. The first RTC to know begins at 0:15 and posts at 0:30.
  const afterTrip = (turbine, tariff, hours) =>
    run(
      {
        generators: [steam, dear, cheap, turbine],
        load: { A: 245 },
        events: [outage('generator', 'Cheap', '0:10', '9:00')],
        settings: { tariff },
      },
      hours,
    );

  it.each([
    [10, '0:45'],
    [30, '1:00'],
  ])('starts a %d-minute unit at %s', async (startMinutes, clock) => {
    const day = await afterTrip(block('Turbine', 40, 90, { startMinutes, ...OFF }), '2003');
    expect(day.rtcs.filter(({ starts }) => starts.length > 0)).toMatchObject([
      { postsAt: at('0:30'), starts: ['Turbine'] },
    ]);
    expect(firstOn(day, 3)).toBe(at(clock));
    expect(day.rtcs[2].points.map(({ start }) => (start - at('0:30')) / 900)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it('leaves a slower unit to the day-ahead market', async () => {
    expect(firstOn(await afterTrip(block('Turbine', 40, 90, { startMinutes: 45, ...OFF }), '2013'), 3)).toBeUndefined();
  });

  it('runs once an hour in 2001', async () => {
    const day = await afterTrip(block('Turbine', 40, 90, OFF), '2001');
    expect(day.rtcs.map(({ postsAt }) => postsAt)).toEqual(['0:00', '0:15', '1:15'].map(at));
    expect(firstOn(day, 3)).toBe(at('1:30'));
  });

  it('does not undo a commitment for reliability', async () => {
    const events = [{ kind: 'reliability-commitment', generator: 'Turbine', ...during('0:00', '1:00') }];
    const day = await run({ generators: [steam, block('Turbine', 40, 90, OFF)], load: { A: 100 }, events });
    expect(['0:55', '1:00'].map((clock) => outputs(day.at(at(clock))))).toEqual([
      [60, 40],
      [100, 0],
    ]);
  });
});

describe('an uncommitted ten-minute unit', () => {
  const events = [outage('generator', 'Cheap', '0:00:01', '9:00')];
  const turbine = block('Turbine', 40, 90, { startUpCost: 400, minRunHours: 1, ...OFF });
  const parts = { generators: [steam, dear, cheap, turbine], load: { A: 225 }, events };

  it.each(['2013', '2018'])('is started by RTD under %s, with its start-up cost in the price', async (tariff) => {
    const day = await run({ ...parts, settings: { tariff } }, 1);
    const [first, next] = [day.at(at('0:10')), day.at(at('0:15'))];
    expect(first.units[3]).toMatchObject({
      treatment: 'offline-flexible',
      basePointMw: 25,
      instructed: 'rtd',
      startUpCost: 400,
    });
    expect(next.units[3]).toMatchObject({ treatment: 'blocked-on', basePointMw: 40, startUpCost: 0 });
    expect([lbmps(first), lbmps(next)]).toEqual([[90 + 400 / 40], [90 + 400 / 40]]);
  });

  it('waits for RTC under 2003', async () => {
    const interval = (await run({ ...parts, settings: { tariff: '2003' } }, 1)).at(at('0:10'));
    expect([outputs(interval), lbmps(interval)]).toEqual([[200, 25, 0, 0], [300]]);
  });

  it('cannot come down within the run, so five minutes of need do not start it', async () => {
    // A MW of it saves $200 for 5 minutes, and then costs $70 over Steam for 60.
    const day = await run({ ...parts, realTimeLoad: { A: { '0:00': 225, '0:15': 150 } } }, 1);
    expect([outputs(day.at(at('0:10'))), lbmps(day.at(at('0:10')))]).toEqual([[200, 25, 0, 0], [300]]);
  });

  it('is not stopped by an RTC that began before it was needed', async () => {
    const brief = { ...turbine, minRunHours: 0.25, minDownHours: 2 };
    const day = await run({ ...parts, generators: [steam, dear, cheap, brief] });
    expect(day.intervals.slice(2).filter(({ units }) => !units[3].on)).toEqual([]);
  });

  it('keeps its spinning reserve in the pricing pass once it has started', async () => {
    const engine = unit('Engine', [[80, 90]], { startMinutes: 10, spinningPrice: 3, nonSynchronizedPrice: 3, ...OFF });
    const requirements = [requirement('Ten', 'ten-minute', 20, 750)];
    const { prices, notices } = (await run({ ...parts, generators: [steam, dear, cheap, engine], requirements }, 1)).at(
      at('0:20'),
    );
    expect([prices.ancillary[0].spinning, prices.zones[0].lbmp, notices]).toEqual([3, 90, []]);
  });
});
