import { beforeAll, describe, expect, it } from 'vitest';
import { writeCase } from '../../formats/case-folder/write.js';
import {
  aCase,
  block,
  camCall,
  DATE,
  derate,
  during,
  line,
  mustRun,
  outage,
  requirement,
  series,
  unit,
} from '../support/cases.js';
import { freshId, Workspace } from '../support/cli.js';

const workspace = new Workspace();
const stamp = (clock) => `${DATE}T${clock.padEnd(8, ':00')}-04:00`;

async function run(folder, ...args) {
  const { id, rows } = await workspace.run(workspace.path(folder), '--batch', '--id', freshId(folder), ...args);
  const [prices, schedules] = [rows('prices-rt.csv'), rows('schedules-rt.csv')];
  return {
    id,
    prices,
    price: (clock, bus) => {
      const { lbmp, losses, congestion, rule } = prices.find(
        (row) => row.start === stamp(clock) && row.kind === 'bus' && row.location === bus,
      );
      return { lbmp: +lbmp, losses: +losses, congestion: +congestion, rule };
    },
    basePoints: (clock, ...ids) =>
      ids.map((name) => +schedules.find((row) => row.start === stamp(clock) && row.resource === name).mw),
    history: (clock) => workspace.json('history', id, clock),
  };
}

const stepsOf = ({ activities }) => Object.fromEntries(activities.map(({ name, summary }) => [name, summary]));

describe('a day with a block held on, a city in congestion and a pick-up', () => {
  const kase = aCase({
    generators: [
      mustRun('Steam', [
        [160, 30],
        [200, 50],
      ]),
      block('Block', 40, 90, { minRunHours: 3, startMinutes: 60, initial: { on: true, hours: 1 } }),
      mustRun('City', [[100, 400]], { bus: 'J', reference: { steps: [{ upToMw: 100, price: 40 }] } }),
      block('Turbine', 100, 120, { initial: { on: false, hours: 9 } }),
    ],
    branches: [line('A', 'J', 300)],
    load: { J: { '0:00': 220, '1:00': 190, '2:00': 100 } },
    loadPockets: [{ id: 'City', buses: ['J'], facilities: ['A-J'], averagePrice: 50, constrainedHoursPerYear: 876 }],
    events: [
      derate('branch', 'A-J', 60, '5:00', '5:50'),
      outage('generator', 'Steam', '9:57', '10:30'),
      camCall('9:57:20', 'large-reserve-pickup', { commit: ['Turbine'] }),
    ],
  });
  let threePasses;
  let twoPasses;
  beforeAll(async () => {
    await writeCase(kase, workspace.path('city'));
    threePasses = await run('city');
    twoPasses = await run('city', '--tariff', '2018');
  });

  it('prices a Fixed Block Unit only when it is needed', async () => {
    for (const { basePoints } of [threePasses, twoPasses]) {
      expect(['00:30', '01:30'].map((clock) => basePoints(clock, 'Steam', 'Block'))).toEqual([
        [180, 40],
        [150, 40],
      ]);
    }
    const pricesOf = ({ price }) => ['00:30', '01:30'].map((clock) => price(clock, 'A').lbmp);
    expect([threePasses, twoPasses].map(pricesOf)).toEqual([
      [90, 30],
      [90, 50],
    ]);
    expect(stepsOf(await threePasses.history('01:30'))).toEqual({
      physical: 'Energy $30.00/MWh',
      hybrid: 'Energy $50.00/MWh',
      pricing: expect.stringContaining('Same problem as the physical pass'),
    });
  });

  it('mitigates the city unit one RTC after the one that finds impact', async () => {
    expect(['05:15', '05:25', '05:30'].map((clock) => threePasses.price(clock, 'J').lbmp)).toEqual([400, 400, 40]);
    const [found, applied] = [await threePasses.history('05:25'), await threePasses.history('05:30')];
    expect(stepsOf(found.rtc).rtAmpImpact).toBe('Mitigates City from the next RTC');
    expect([found, applied].map(({ flags }) => flags.includes('mitigation'))).toEqual([false, true]);
  });

  it('runs a pick-up off the grid and across the hour, and still covers the day', async () => {
    const rows = threePasses.prices.filter(({ kind, location }) => kind === 'zone' && location === 'J');
    expect(rows.slice(119, 124).map(({ start }) => start)).toEqual(
      ['09:55', '09:57:20', '10:00', '10:07:20', '10:10'].map(stamp),
    );
    expect(rows.slice(1).map(({ start }) => start)).toEqual(rows.slice(0, -1).map(({ end }) => end));
    expect(threePasses.basePoints('09:57:20', 'Steam', 'Turbine')).toEqual([0, 100]);
    const { stdout } = await workspace.lbmp('history', threePasses.id, '09:58');
    expect(stdout).toContain('RTD-CAM (large-reserve-pickup) from 09:57:20-04:00');
  });

  it('shows in `lbmp compare` where two editions part', async () => {
    const { settings, dayAhead, realTime, bills } = await workspace.json('compare', threePasses.id, twoPasses.id);
    expect([settings, dayAhead.first]).toEqual([[{ key: 'tariff', a: '2013', b: '2018' }], null]);
    expect(realTime.first).toMatchObject({
      start: stamp('01:00'),
      differences: Array(4).fill({ quantity: 'lbmp', a: 30, b: 50 }),
    });
    expect(bills.reduce((total, { a, b }) => total + b - a, 0)).toBeCloseTo(0, 2);
    expect(bills.map(({ account }) => account)).toContain('Steam Co');
    expect((await workspace.lbmp('compare', threePasses.id, twoPasses.id)).stdout).toContain(
      `first part at ${stamp('01:00')}`,
    );
    expect((await workspace.lbmp('compare', twoPasses.id, twoPasses.id)).stdout).toContain('is the same');
    expect(await workspace.lbmp('compare', twoPasses.id, 'nothing')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no run nothing'),
    });
  });
});

describe('a day with two calls for demand response', () => {
  /** A line from the Reference Bus whose far end has this delivery factor when it draws `drawMw`. */
  function spoke(bus, factor, drawMw, limited = false) {
    // With k = r·f, half the losses drawn at each end give a factor of (1 + k)/(1 − k), and f = draw + k·f/2.
    const k = (factor - 1) / (factor + 1);
    const flowMw = drawMw / (1 - k / 2);
    return line('A', bus, limited ? flowMw : null, { resistancePu: (100 * k) / flowMw });
  }
  const scr = (mw, price, load) => ({ id: `At ${price}`, customer: 'Aggregator', program: 'scr', load, mw, price });
  const kase = aCase({
    // Available Reserves are thirty minutes of the first two, and the turbine: 1,500 + 150 + 50 MW.
    generators: [
      mustRun('Steam', [[3000, 80]], { responseMwPerMinute: 50 }),
      mustRun('Local', [[300, 600]], { bus: 'G', responseMwPerMinute: 5 }),
      block('Turbine', 50, 900, { initial: { on: false, hours: 9 } }),
      unit('Hydro', [[100, 0]], { bus: 'B', mode: 'self-committed-fixed' }),
    ],
    branches: [spoke('B', 0.95, -100), spoke('F', 1.04, 300), spoke('G', 1.1, 100, true), spoke('J', 1.08, 100)],
    load: { F: 300, G: { '0:00': 50, '1:00': 120, '2:00': 50 }, J: 400 },
    demandResponse: [scr(250, 300, 'Load F'), scr(200, 450, 'Load J'), scr(100, 480, 'Load J')],
    requirements: [
      requirement('State', 'thirty-minute', 0, 25),
      requirement('East', 'ten-minute', 0, 25, ['F', 'G', 'J']),
    ],
    series: [
      series('self-schedule', 'Hydro', 100),
      series('requirement', 'State', { '0:00': 0, '1:00': 1800, '2:00': 0 }),
      series('requirement', 'East', { '0:00': 0, '3:00': 1200, '4:00': 0 }),
    ],
    events: [during('1:00', '2:00'), during('3:00', '4:00')].map((span) => ({
      kind: 'demand-response-call',
      zones: ['J'],
      ...span,
    })),
    settings: { network: { losses: true } },
  });
  const near = (price) => expect.closeTo(price, 2);
  let day;
  beforeAll(async () => {
    await writeCase(kase, workspace.path('scarce'));
    day = await run('scarce');
  });

  it('prices the state by rule A', async () => {
    expect(['A', 'B', 'G', 'J'].map((bus) => day.price('01:30', bus))).toMatchObject([
      { lbmp: near(416.667), rule: '2013 17.1.2.2' },
      { lbmp: near(395.833) },
      { lbmp: 600, losses: near(41.667), congestion: near(141.667) },
      { lbmp: near(450) },
    ]);
    expect((await day.history('01:30')).flags).toContain('scarcity');
  });

  it('prices the East by rule B', async () => {
    expect(['A', 'B', 'F', 'J'].map((bus) => day.price('03:30', bus))).toMatchObject([
      { lbmp: 80 },
      { lbmp: near(76), congestion: 0 },
      { lbmp: near(496.8), congestion: near(413.6), rule: '2013 17.1.2.3' },
      { lbmp: near(500) },
    ]);
    expect((await day.history('03:30')).flags).toContain('scarcity');
  });
});
