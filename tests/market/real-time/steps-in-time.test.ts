import { expect, test } from 'vitest';
import {
  aCase,
  anImport,
  at,
  block,
  border,
  during,
  lbmps,
  line,
  mustRun,
  outage,
  outputs,
} from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';
import { audit, described, forAudit } from '../audit/support.js';

const slow = { responseMwPerMinute: 2 };
/** Cheap is full, so only 10 MW an interval can be added unless it has made room beforehand. */
const pair = (fields = {}) => [
  mustRun('Cheap', [[200, 20]], slow),
  mustRun('Dear', [[200, 50]], { ...slow, ...fields }),
];
const troubles = ({ intervals }) => intervals.flatMap(({ notices }) => notices.map(({ message }) => message));
const operator = (generator, from, to) => ({ kind: 'supplemental-commitment', generator, ...during(from, to) });

async function cleanRun(kase, hours = 2) {
  const day = await runDay(kase, { hours });
  expect(troubles(day)).toEqual([]);
  expect(described(await audit(await forAudit([day])))).toEqual([]);
  return day;
}

test.each([
  ['1:00', '0:55'],
  ['1:05', '1:00'],
  ['1:10', '1:05'],
])('an 18 MW step in load at %s is prepared for in the interval before', async (step, before) => {
  const day = await cleanRun(
    aCase({ generators: pair(), load: { A: 282 }, realTimeLoad: { A: { '0:00': 282, [step]: 300 } } }),
  );
  expect(outputs(day.at(at(before)))).toEqual([192, 90]);
  expect([outputs(day.at(at(step))), lbmps(day.at(at(step)))]).toEqual([[200, 100], [50]]);
  expect(day.at(at('0:45')).passes.physical.solved.advisory.map(({ end }) => end)).toEqual(
    ['1:00', '1:15', '1:30', '1:45'].map(at),
  );
});

test('a step that takes half an hour to prepare for is met', async () => {
  const generators = [
    mustRun('Quick', [[200, 20]], { responseMwPerMinute: 10 }),
    mustRun('Slow', [[200, 50]], { responseMwPerMinute: 1 }),
  ];
  const day = await cleanRun(aCase({ generators, load: { A: { '0:00': 250, '1:00': 290 } } }));
  expect(outputs(day.at(at('0:55')))).toEqual([165, 85]);
});

test('a step is met with losses too', async () => {
  const branches = [line('A', 'B', null, { resistancePu: 0.01 })];
  const load = { B: { '0:00': 282, '1:00': 299 } };
  await cleanRun(aCase({ settings: { network: { losses: true } }, branches, generators: pair({ bus: 'B' }), load }));
});

test('a step behind a full line does not overload it', async () => {
  const generators = [mustRun('Far', [[900, 20]]), mustRun('Near', [[200, 50]], { ...slow, bus: 'B' })];
  const day = await cleanRun(
    aCase({ branches: [line('A', 'B', 100)], generators, load: { B: { '0:00': 150, '1:00': 175 } } }),
  );
  expect(outputs(day.at(at('0:55')))).toEqual([85, 65]);
});

test('an import that ends, and a planned outage that begins, are prepared for', async () => {
  const transactions = [anImport('Import', 'P', 18, 10, during('0:00', '1:00'))];
  const ends = await cleanRun(aCase({ generators: pair(), load: { A: 300 }, borders: [border('P')], transactions }));
  const events = [outage('generator', 'Small', '1:00', '3:00', false)];
  const out = await cleanRun(aCase({ generators: [...pair(), mustRun('Small', [[18, 5]])], load: { A: 300 }, events }));
  for (const day of [ends, out]) expect(outputs(day.at(at('0:55'))).slice(0, 2)).toEqual([192, 90]);
});

test('RTC schedules no more of an import than the fleet can replace when it ends', async () => {
  const transactions = [anImport('Import', 'P', 50, 10, { market: 'real-time', ...during('1:00', '2:00') })];
  const day = await cleanRun(aCase({ generators: pair(), load: { A: 300 }, borders: [border('P')], transactions }), 3);
  expect(day.at(at('1:30')).transactions[0].actualMw).toBe(20);
});

test.each(['2003', '2013'])(
  'a block stops when RTC stops it, though running on is cheaper than preparing (%s)',
  async (tariff) => {
    const generators = [...pair(), block('Turbine', 18, 55)];
    const day = await cleanRun(
      aCase({ settings: { tariff }, generators, load: { A: 300 }, events: [operator('Turbine', '0:30', '1:00')] }),
    );
    expect(day.intervals.filter(({ units }) => units[2].on).at(-1).end).toBe(at('1:00'));
  },
);

test('two blocks that the fleet cannot replace at once stop in turn', async () => {
  const generators = [
    ...pair(),
    block('One', 18, 90, { startMinutes: 30 }),
    block('Two', 18, 90, { startMinutes: 30 }),
  ];
  const events = [operator('One', '0:15', '1:00'), operator('Two', '0:30', '1:00')];
  const day = await cleanRun(aCase({ generators, load: { A: 300 }, events }));
  expect(
    ['0:55', '1:00', '1:15'].map(
      (clock) =>
        day
          .at(at(clock))
          .units.slice(2)
          .filter(({ on }) => on).length,
    ),
  ).toEqual([2, 1, 0]);
});

test('a thirty-minute unit is committed for five minutes of high load', async () => {
  const generators = [mustRun('Base', [[100, 20]]), block('Turbine', 20, 90, { startMinutes: 30 })];
  await cleanRun(aCase({ generators, load: { A: 90 }, realTimeLoad: { A: { '0:00': 90, '1:20': 110, '1:25': 90 } } }));
});
