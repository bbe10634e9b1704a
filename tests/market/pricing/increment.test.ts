import { expect, test } from 'vitest';
import { aCase, at, block, camCall, derate, during, lbmps, line, mustRun, series, unit } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';
import { audit, described, forAudit } from '../audit/support.js';

async function audited(kase, hours = 1) {
  const day = await runDay(kase, { hours });
  expect(described(await audit(await forAudit([day])))).toEqual([]);
  return day;
}
const inBothMarkets = (day) => [day.dayAhead.hours[0], day.at(at('0:30'))].map(lbmps);
const minimum = { minGenMw: 40, minGenCostPerHour: 800 };

test.each([
  [80, 20, 'both units at their minimum: the next MW'],
  [140, 50, 'the cheap unit just full: the next MW'],
  [200, 50, 'both units full: the last MW, since only shedding would serve the next'],
])('at %i MW the price is $%i, with %s', async (mw, price) => {
  const generators = [mustRun('Cheap', [[100, 20]], minimum), mustRun('Dear', [[100, 50]], minimum)];
  for (const tariff of ['2001', '2003', '2013', '2018']) {
    expect(inBothMarkets(await audited(aCase({ settings: { tariff }, generators, load: { A: mw } })))).toEqual([
      [price],
      [price],
    ]);
  }
});

test('a line that is exactly full separates the prices, unless only an overload would serve more', async () => {
  const [far, near] = [mustRun('Far', [[500, 20]]), mustRun('Near', [[500, 90]], { bus: 'B' })];
  const behind = (generators) => audited(aCase({ branches: [line('A', 'B', 100)], generators, load: { B: 100 } }));
  expect(inBothMarkets(await behind([far, near]))).toEqual([
    [20, 90],
    [20, 90],
  ]);
  expect(inBothMarkets(await behind([far]))).toEqual([
    [20, 20],
    [20, 20],
  ]);
});

test('each island has its own increment', async () => {
  const generators = [
    mustRun('Full', [[100, 20]]),
    mustRun(
      'Stepped',
      [
        [50, 30],
        [100, 70],
      ],
      { bus: 'B' },
    ),
  ];
  const kase = aCase({ branches: [line('A', 'B', null, { inService: false })], generators, load: { A: 100, B: 50 } });
  expect(inBothMarkets(await audited(kase))).toEqual([
    [20, 70],
    [20, 70],
  ]);
});

test('each day-ahead hour is priced by its own next MW, where a ramp just binds', async () => {
  const generators = [mustRun('Slow', [[500, 20]], { responseMwPerMinute: 1 }), mustRun('Dear', [[500, 50]])];
  const { dayAhead } = await audited(aCase({ generators, load: { A: { '0:00': 100, '1:00': 160 } } }), 0);
  expect(dayAhead.hours.slice(0, 3).flatMap(lbmps)).toEqual([20, 50, 20]);
});

test.each([400, 900])(
  'a ten-minute unit that RTD starts is priced on its step ($%i of minimum generation)',
  async (minGenCostPerHour) => {
    const terms = { minGenMw: 10, minGenCostPerHour, startUpCost: 200, startMinutes: 10, minRunHours: 1 };
    const generators = [
      mustRun('Base', [[100, 20]]),
      unit(
        'Quick',
        [
          [100, 40],
          [200, 400],
        ],
        terms,
      ),
    ];
    const day = await audited(
      aCase({ generators, load: { A: 90 }, events: [derate('generator', 'Base', 60, '0:10', '3:00')] }),
    );
    // $200 over 200 MW for an hour adds $1.
    expect(['0:15', '0:20', '0:55'].flatMap((clock) => lbmps(day.at(at(clock))))).toEqual([41, 41, 41]);
  },
);

test('an ISO-Committed Fixed block does not set the price', async () => {
  const generators = [
    mustRun('Steam', [
      [160, 30],
      [200, 50],
    ]),
    block('Block', 40, 90, { mode: 'iso-committed-fixed' }),
  ];
  const events = [{ kind: 'reliability-commitment', generator: 'Block', ...during('0:00', '2:00') }];
  expect(lbmps((await audited(aCase({ generators, load: { A: 220 }, events }))).at(at('0:30')))).toEqual([50]);
});

test('a maximum generation pick-up raises a fixed unit at its emergency rate', async () => {
  const rates = { responseMwPerMinute: 2, emergencyResponseMwPerMinute: 4 };
  const generators = [
    unit('Fixed', [[100, 10]], { mode: 'self-committed-fixed', ...rates }),
    mustRun('Flexible', [[300, 40]]),
  ];
  const events = [camCall('0:30', 'maximum-generation-pickup', { raiseSignals: true })];
  const day = await audited(
    aCase({ generators, load: { A: 200 }, series: [series('self-schedule', 'Fixed', 50)], events }),
  );
  expect(day.at(at('0:30')).units[0]).toMatchObject({ basePointMw: 50, signalMw: 70, actualMw: 70 });
});
