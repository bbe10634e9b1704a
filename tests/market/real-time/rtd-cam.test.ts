import { describe, expect, it } from 'vitest';
import { intervalsOfHour, rtdPoints } from '../../../market/calendar/timetable.js';
import {
  aCase,
  at,
  block,
  camCall,
  during,
  line,
  mustRun,
  outage,
  outputs,
  requirement,
  series,
} from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';

const OFF = { initial: { on: false, hours: 100 } };
const steam = mustRun('Steam', [[200, 30]], { regulationPrice: 5, responseMwPerMinute: 4 });
const requirements = [requirement('Regulation', 'regulation', 10, 400)];
const run = (parts, hours = 1) => runDay(aCase({ generators: [steam], load: { A: 100 }, ...parts }), { hours });
const spans = (...clocks) => clocks.slice(1).map((clock, k) => during(clocks[k], clock));

describe('the intervals around an RTD-CAM call', () => {
  const hour = (clock, ...events) =>
    intervalsOfHour(
      at(clock),
      events.map(({ call }) => call),
    );

  it.each([
    ['large-reserve-pickup', ['0:07:20', '0:17:20'], 0],
    ['small-reserve-pickup', ['0:07:20', '0:17:20'], 0],
    ['maximum-generation-pickup', ['0:07:20', '0:12:20'], 0],
    ['base-points-asap', ['0:07:20', '0:12:20'], 10],
    ['base-points-asap-commit', ['0:07:20', '0:12:20'], 10],
    ['re-sequencing', ['0:07:20', '0:12:20', '0:17:20'], 10],
  ])('in %s have points %j and %d MW of regulation', async (mode, points, regulationMw) => {
    const { intervals } = await run({ requirements, events: [camCall('0:07:20', mode)] });
    const regained = points[1] === '0:17:20' ? '0:20' : '0:15';
    expect(intervals.slice(1, 4)).toMatchObject(spans('0:05', '0:07:20', points[1], regained));
    const { binding, advisory } = intervals[2].passes.physical.solved;
    expect([binding, ...advisory]).toMatchObject(spans(...points));
    expect(intervals.slice(1, 4).map(({ units }) => units[0].regulationMw)).toEqual([10, regulationMw, 10]);
    expect(intervals.map(({ prices }) => prices.zones[0].lbmp)).toEqual(intervals.map(() => 30));
  });

  it('are cut short by a second call', () => {
    const intervals = hour('0:00', camCall('0:02', 'large-reserve-pickup'), camCall('0:06', 'base-points-asap'));
    expect(intervals.slice(0, 4)).toMatchObject(spans('0:00', '0:02', '0:06', '0:11', '0:15'));
  });

  it.each([0, 23])('run on past the end of hour %d', (h) => {
    const call = camCall(`${h}:56`, 'large-reserve-pickup');
    const [before, after] = [hour(`${h}:00`, call).at(-1), hour(`${h + 1}:00`, call)[0]];
    expect([before, after]).toMatchObject(spans(`${h}:56`, `${h + 1}:00`, `${h + 1}:06`));
    expect([rtdPoints(before), rtdPoints(after)]).toEqual([
      spans(`${h}:56`, `${h + 1}:06`),
      [during(`${h + 1}:00`, `${h + 1}:06`)],
    ]);
  });

  it('begin a day in a pick-up called before midnight', async () => {
    const kase = aCase({
      generators: [steam],
      load: { A: 100 },
      requirements,
      events: [camCall('23:56', 'large-reserve-pickup')],
    });
    const { intervals } = await runDay(kase, { from: '2019-07-16', hours: 1 });
    expect(intervals[0]).toMatchObject({ ...during('24:00', '24:06'), units: [{ regulationMw: 0 }] });
    expect(intervals.slice(0, 5).map(({ pickUp }) => !!pickUp)).toEqual([true, true, true, true, false]);
  });
});

describe('commitments in RTD-CAM', () => {
  const turbines = [block('Ten', 20, 90, OFF), block('Thirty', 20, 90, { startMinutes: 30, ...OFF })];
  const startsOf = ({ intervals }) => [1, 2].map((i) => intervals.find(({ units }) => units[i].instructed)?.start);

  it.each([
    ['large-reserve-pickup', ['0:07', '0:45']],
    ['maximum-generation-pickup', ['0:07', '0:45']],
    ['base-points-asap-commit', ['0:07', undefined]],
    ['base-points-asap', [undefined, undefined]],
    ['re-sequencing', [undefined, undefined]],
  ])("in %s start the operator's ten- and thirty-minute units at %j", async (mode, clocks) => {
    const day = await run({
      generators: [steam, ...turbines],
      events: [camCall('0:07', mode, { commit: ['Ten', 'Thirty'] })],
    });
    expect(startsOf(day)).toEqual(clocks.map((clock) => clock && at(clock)));
    expect(day.at(at('0:07')).notices).toHaveLength(clocks.filter((clock) => !clock).length);
  });

  it.each([
    ['base-points-asap', 0],
    ['base-points-asap-commit', 15],
  ])('in %s answer a trip at once, with %d MW from an uncommitted unit', async (mode, mw) => {
    const generators = [mustRun('Dear', [[200, 300]]), turbines[0], mustRun('Cheap', [[200, 10]])];
    const events = [outage('generator', 'Cheap', '0:07', '9:00'), camCall('0:07:30', mode)];
    const day = await run({ generators, load: { A: 15 }, events });
    expect(outputs(day.at(at('0:08')))).toEqual([15 - mw, mw, 0]);
  });
});

describe('base point signals in a pick-up', () => {
  it.each([
    [false, 100],
    [true, 108],
  ])('hold a unit at its actual output if asked (%s)', async (raiseSignals, signalMw) => {
    const events = [camCall('0:10', 'small-reserve-pickup', { raiseSignals })];
    const day = await run({ events, series: [series('metered-output', 'Steam', 108, 'real-time')] });
    expect(day.at(at('0:10')).units[0]).toMatchObject({ basePointMw: 100, signalMw });
    expect(day.at(at('0:10')).pickUp).toBeUndefined();
  });

  it('drive the affected area toward its emergency limits at its emergency rates', async () => {
    const terms = { responseMwPerMinute: 1, emergencyResponseMwPerMinute: 3, emergencyUpperMw: 110 };
    const generators = [
      mustRun('Far', [[100, 20]], terms),
      mustRun('Low', [[100, 60]], { ...terms, bus: 'B' }),
      mustRun('Full', [[100, 10]], { ...terms, bus: 'B' }),
      mustRun('Quick', [[100, 40]]),
    ];
    const events = [camCall('0:10', 'maximum-generation-pickup', { zones: ['B'], raiseSignals: true })];
    const interval = (await run({ generators, branches: [line('A', 'B')], load: { B: 250 }, events })).at(at('0:10'));
    expect(outputs(interval)).toEqual([100, 0, 110, 40]);
    expect(interval.units.map(({ signalMw }) => signalMw)).toEqual([100, 15, 110, 40]);
    expect(interval.pickUp).toEqual({ zones: ['B'] });
  });
});
