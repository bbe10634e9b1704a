import { expect, test } from 'vitest';
import { auditedDay } from '../support/audited.js';
import { aCase, at, block, lbmps, mustRun, outage, outputs, requirement, series, unit } from '../support/cases.js';

// Faults that generated cases found, each cut down to a case that can be worked by hand.

const gas = mustRun('Gas', [[300, 50]]);
const reservoir = (fields) => ({
  capacityMwh: 100,
  initialMwh: 0,
  finalMwh: 0,
  chargeMw: 0,
  roundTripEfficiency: 1,
  ...fields,
});
const stored = ({ units }) => units[0].storedMwh;

test('a reservoir fills while its unit is out', async () => {
  const generators = [mustRun('Hydro', [[50, 0]], { reservoir: reservoir() }), gas];
  const events = [outage('generator', 'Hydro', '0:00', '3:00', false)];
  const day = await auditedDay(
    aCase({ generators, events, load: { A: 100 }, series: [series('inflow', 'Hydro', 12)] }),
  );
  expect([stored(day.dayAhead.hours[2]), stored(day.at(at('0:55')))]).toEqual([36, expect.closeTo(12, 6)]);
});

test('a reservoir fills while its unit follows a fixed schedule', async () => {
  const hydro = unit('Hydro', [[50, 0]], { mode: 'self-committed-fixed', reservoir: reservoir({ initialMwh: 20 }) });
  const given = [series('inflow', 'Hydro', 30), series('self-schedule', 'Hydro', 30)];
  const day = await auditedDay(aCase({ generators: [hydro, gas], load: { A: 100 }, series: given }));
  expect(day.dayAhead.hours.map((hour) => outputs(hour)[0])).toEqual(Array(24).fill(30));
  expect(outputs(day.at(at('0:55')))).toEqual([30, 70]);
});

test('an hour that just meets its load is not priced at the shedding of an earlier one', async () => {
  // Water could be kept back from the short first hour, but the next MW would be shed all the same. The last costs $50.
  const generators = [mustRun('Hydro', [[50, 0]], { reservoir: reservoir() }), gas];
  const load = { A: { '0:00': 330, '1:00': 310, '2:00': 100 } };
  const { dayAhead } = await auditedDay(aCase({ generators, load, series: [series('inflow', 'Hydro', 10)] }), 0);
  expect(dayAhead.hours.slice(0, 2).flatMap(lbmps)).toEqual([10_000, 50]);
});

test('a unit that stops as the day begins gives no reserve within its minimum down time', async () => {
  const turbine = block('GT', 60, 90, { minDownHours: 2, nonSynchronizedPrice: 1, initial: { on: true, hours: 9 } });
  const requirements = [requirement('Ten', 'ten-minute', 30, 5)];
  const { dayAhead } = await auditedDay(aCase({ generators: [turbine, gas], requirements, load: { A: 100 } }), 0);
  expect(dayAhead.hours.slice(0, 3).map(({ units }) => units[0].nonSynchronizedMw)).toEqual([0, 0, 30]);
});

test('pass 2 does not keep a unit on so long that an outage leaves it too little down time', async () => {
  // Pass 1 wants the unit from 3:00. To run it at 1:00 for the forecast would leave one hour of its two.
  const peaker = unit('Peaker', [[50, 80]], {
    minGenMw: 10,
    minGenCostPerHour: 900,
    minDownHours: 2,
    startMinutes: 60,
  });
  const spare = unit('Spare', [[50, 200]], { minGenMw: 10, minGenCostPerHour: 5000, startMinutes: 60 });
  const kase = aCase({
    generators: [peaker, spare, gas],
    load: { A: { '0:00': 200, '1:00': 330, '2:00': 200, '3:00': 330 } },
    series: [series('bid-load', 'Load A', { '0:00': 200, '3:00': 330 })],
    events: [outage('generator', 'Peaker', '2:00', '3:00', false)],
  });
  const { dayAhead } = await auditedDay(kase, 0);
  expect(dayAhead.hours[1].units.slice(0, 2).map(({ committed }) => committed)).toEqual([undefined, 'forecast-load']);
});

test('a ten-minute unit with a cost to be on, and no minimum generation, prices at its step once RTD starts it', async () => {
  const turbine = unit('GT', [[100, 250]], { minGenCostPerHour: 1000, startMinutes: 10 });
  const generators = [turbine, mustRun('Lost', [[100, 20]]), mustRun('Gas', [[100, 50]])];
  const day = await auditedDay(
    aCase({ generators, load: { A: 120 }, events: [outage('generator', 'Lost', '0:20', '2:00')] }),
  );
  expect([outputs(day.at(at('0:25'))), lbmps(day.at(at('0:25')))]).toEqual([[20, 0, 100], [250]]);
});

test('storage bridges a fall in solar output for as long as the units take to catch up', async () => {
  // Steam adds 10 MW an interval. Unprepared, it would be 30, 20 and 10 MW short, which is 5 MWh: more than is stored.
  const battery = mustRun('Battery', [[50, 3]], {
    kind: 'storage',
    reservoir: reservoir({ capacityMwh: 3, initialMwh: 3, chargeMw: 50 }),
  });
  const generators = [
    battery,
    mustRun('Sun', [[60, 0]], { kind: 'solar' }),
    mustRun('Steam', [[200, 50]], { responseMwPerMinute: 2 }),
  ];
  const sun = series('upper-limit', 'Sun', { '0:00': 50, '0:45': 10 }, 'real-time');
  const kase = aCase({
    generators,
    load: { A: 130 },
    series: [series('upper-limit', 'Sun', 50), sun],
    settings: { tariff: '2018' },
  });
  const { intervals } = await auditedDay(kase, 1.25);
  expect(intervals.filter(({ shedMw }) => shedMw > 0)).toEqual([]);
});

test('the 2001 edition, with its one time point, prepares for a step', async () => {
  const generators = [200, 200].map((mw, k) => mustRun(`Unit ${k}`, [[mw, 20 + 30 * k]], { responseMwPerMinute: 2 }));
  const realTimeLoad = { A: { '0:00': 282, '0:30': 300 } };
  const day = await auditedDay(aCase({ generators, load: { A: 282 }, realTimeLoad, settings: { tariff: '2001' } }));
  expect(['0:25', '0:30'].map((clock) => outputs(day.at(at(clock))))).toEqual([
    [192, 90],
    [200, 100],
  ]);
});

test.each([30, 60])(
  'a unit with %i minutes of notice is started for a foreseen dip in wind within a quarter hour',
  async (startMinutes) => {
    // The quarter's mean of 60 MW would be enough. Its last five minutes, at 0 MW, are 50 MW short.
    const spare = unit('Spare', [[100, 90]], { minGenMw: 10, minGenCostPerHour: 900, startMinutes });
    const generators = [spare, mustRun('Wind', [[100, 0]], { kind: 'wind' }), gas];
    const wind = series('upper-limit', 'Wind', { '0:00': 90, '1:40': 0, '1:45': 90 }, 'real-time');
    const day = await auditedDay(
      aCase({ generators, load: { A: 350 }, series: [series('upper-limit', 'Wind', 90), wind] }),
      2,
    );
    expect(outputs(day.at(at('1:40')))).toEqual([50, 0, 300]);
  },
);

test('RTD does not start a block on price when the others could not make room for it', async () => {
  // Only Gas can come down, by 30 MW, and the block is 60 MW.
  const generators = [block('GT', 60, 16), mustRun('Base', [], { minGenMw: 100 }), gas];
  const { intervals } = await auditedDay(aCase({ generators, load: { A: 130 } }));
  expect(new Set(intervals.map((interval) => `${outputs(interval)} at ${lbmps(interval)}`))).toEqual(
    new Set(['0,100,30 at 50']),
  );
});

test('such a block is started rather than shed load', async () => {
  const generators = [block('GT', 60, 16), mustRun('Base', [], { minGenMw: 100 }), gas];
  const day = await auditedDay(
    aCase({ generators, load: { A: 130 }, events: [outage('generator', 'Gas', '0:20', '2:00')] }),
  );
  expect(day.at(at('0:25'))).toMatchObject({ shedMw: 0, overgenerationMw: 30 });
});
