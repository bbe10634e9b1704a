import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  aCase,
  anImport,
  block,
  border,
  during,
  line,
  mustRun,
  outage,
  requirement,
  series,
} from '../../support/cases.js';
import { amounts, expectEveryPriceToAddUp, expectToAddUp, explained, said } from '../../support/explained.js';

const generators = [mustRun('West', [[300, 20]]), mustRun('City', [[300, 50]], { bus: 'B' })];
const triangle = [line('A', 'B'), line('B', 'C'), line('A', 'C', 80)];

describe('explaining a price', () => {
  it('gives a constraint as its shift factor times its shadow price, in both markets', async () => {
    // A MW injected at C takes 2/3 of a MW off A–C, whose shadow price is $90.
    const run = await explained(aCase({ generators, branches: triangle, load: { C: 150 } }));
    for (const ask of [run.realTime, run.dayAhead]) {
      const price = await ask('0:32', { location: 'C' });
      expect(price.lbmp).toBe(80);
      expect(amounts(price)).toEqual({ Energy: 20, Losses: 0, 'Congestion on A-C': 60 });
      expect(price.parts[2]).toMatchObject({ shiftFactor: expect.closeTo(-2 / 3, 6), shadowPrice: 90 });
      expect(price.marginalUnits).toMatchObject([
        { generator: 'West', outputMw: 90, offerPrice: 20 },
        { generator: 'City', outputMw: 60, offerPrice: 50 },
      ]);
    }
  });

  it('uses the network that the run knew, which learns of a trip five minutes late', async () => {
    const branches = [line('A', 'C'), line('C', 'B'), line('A', 'B', 80)];
    const events = [outage('branch', 'C-B', '0:30', '1:00')];
    const run = await explained(aCase({ generators, branches, load: { B: 150 }, events }));
    const [before, after] = [
      await run.realTime('0:30', { location: 'B' }),
      await run.realTime('0:35', { location: 'B' }),
    ];
    expect(before.parts[2]).toMatchObject({ amount: 30, shiftFactor: expect.closeTo(-2 / 3, 6), shadowPrice: 45 });
    expect(said(before)).toContain('Branch C-B is out from 00:30 (forced). This run began before that');
    expect(after.parts[2]).toMatchObject({ amount: 30, shiftFactor: -1, shadowPrice: 30 });
    expect(said(after)).not.toContain('began before');
  });

  it('follows a limit after a contingency, against the direction of the line', async () => {
    const branches = [line('B', 'A', 100, { id: 'One', emergencyMw: 120 }), line('A', 'B', 500, { id: 'Two' })];
    const contingencies = [{ id: 'loss of Two', branches: ['Two'] }];
    const run = await explained(aCase({ generators, branches, contingencies, load: { B: 150 } }));
    expect(amounts(await run.realTime('0:30', {}))).toEqual({
      Energy: 20,
      Losses: 0,
      'Congestion on One after loss of Two': 30,
    });
  });

  it("names an island's own price", async () => {
    const events = [outage('branch', 'A-B', '0:00', '1:00', false)];
    const run = await explained(aCase({ generators, branches: [line('A', 'B')], load: { A: 10, B: 150 }, events }));
    expect(amounts(await run.realTime('0:30', { location: 'B' }))['Separation from the Reference Bus']).toBe(30);
  });

  it('says what reserves a unit gives up when the price matches no offer', async () => {
    // Only Cheap holds reserve, which is short at $100: a MW more of energy costs its $20 offer and that $100.
    const parts = {
      generators: [mustRun('Cheap', [[100, 20]], { spinningPrice: 0 })],
      requirements: [requirement('Spin', 'spinning', 30, 100)],
    };
    const price = await (await explained(aCase({ ...parts, load: { A: 80 } }))).realTime('0:30', {});
    expect(said(price)).toContain('Spin is 10 MW short of 30 MW, and has a shadow price of $100.00/MW.');
    expect(said(price)).toContain(
      '$120.00 at bus A is its offer of $20.00, plus $100.00 for reserves or regulation given up',
    );
  });

  it('says when a unit is marginal only with its ramp', async () => {
    // Slow climbs 60 MW an hour. A MW more of it in the first hour saves $50 - $20 in the second.
    const slow = mustRun('Slow', [[300, 20]], { responseMwPerMinute: 1 });
    const kase = aCase({ generators: [slow, mustRun('Dear', [[300, 50]])], load: { A: { '0:00': 100, '1:00': 200 } } });
    const price = await (await explained(kase, { hours: 0 })).dayAhead('0:00', {});
    expect(price.marginalUnits).toMatchObject([{ generator: 'Slow', lbmp: -10, offerPrice: 20, rampPrice: -30 }]);
    expect(said(price)).toContain('its offer of $20.00, less $30.00 for its ramp limit');
  });

  it('credits a Fixed Block Unit with the price that it sets', async () => {
    const steam = mustRun('Steam', [
      [160, 30],
      [200, 50],
    ]);
    const run = await explained(aCase({ generators: [steam, block('Jet', 40, 90)], load: { A: 220 } }));
    const text = said(await run.realTime('0:30', {}));
    expect(text).toContain('Jet is marginal at 20 MW: the LBMP of $90.00');
    expect(text).toContain(
      'Jet (runs at 40 MW, priced at 20 MW). The dispatch that holds every block on prices energy at $50.00.',
    );
  });

  it('shows what scarcity pricing added', async () => {
    const kase = aCase({
      generators: [mustRun('Only', [[200, 40]], { thirtyMinutePrice: 0 })],
      load: { A: 180 },
      requirements: [requirement('Thirty', 'thirty-minute', 40, 25)],
      demandResponse: [{ id: 'Mill', customer: 'Mill Co', program: 'scr', load: 'Load A', mw: 30, price: 450 }],
      events: [{ kind: 'demand-response-call', zones: [], ...during('0:00', '1:00') }],
    });
    const price = await (await explained(kase)).realTime('0:30', {});
    expect(amounts(price)).toEqual({ Energy: 40, Losses: 0, 'Scarcity pricing, rule A': 410 });
    expect(said(price)).toContain(
      'Available Reserves of 50 MW, less the 30 MW of demand response called, leave the 40 MW requirement 20 MW short',
    );
  });

  it("shows a proxy bus's own limit day-ahead, and its rule in real time", async () => {
    const kase = aCase({
      generators: [mustRun('Home', [[300, 50]])],
      load: { A: 200 },
      borders: [border('PJM', { importMw: 60 })],
      transactions: [anImport('Cheap', 'PJM', 100, 10)],
    });
    const run = await explained(kase, { hours: 2 });
    expect(amounts(await run.dayAhead('1:30', { location: 'PJM' }))["The external interface's transfer limit"]).toBe(
      -40,
    );
    const price = await run.realTime('1:30', { location: 'PJM' });
    expect(amounts(price)).toEqual({ Energy: 50, Losses: 0, 'Proxy bus rule': -40 });
    expect(said(price)).toContain("rule 12, the LBMP is RTC15's price, $10.00.");
  });

  it('finds a location by any of its names, and suggests one for a slip', async () => {
    const run = await explained(aCase({ generators, branches: triangle, load: { C: 150 } }), { hours: 0 });
    expect(await run.dayAhead('0:00', {})).toMatchObject({ location: 'C', kind: 'zone' });
    expect(await run.dayAhead('0:00', { location: 'c', kind: 'bus' })).toMatchObject({ location: 'C', kind: 'bus' });
    expect(await run.dayAhead('0:00', { location: 'city' })).toMatchObject({ location: 'B', kind: 'bus', lbmp: 50 });
    await expect(run.dayAhead('0:00', { location: 'Ctiy' })).rejects.toThrow('Did you mean "City"?');
    await expect(run.dayAhead('0:00', { location: 'constructor' })).rejects.toThrow('There is no location');
  });

  it.each(['2001', '2003', '2013', '2018'])('adds up everywhere in a lossy, secured mesh under %s', async (tariff) => {
    const lossy = (from, to, limitMw, reactancePu) => line(from, to, limitMw, { resistancePu: 0.01, reactancePu });
    const kase = aCase({
      generators: [...generators, mustRun('Far', [[300, 70]], { bus: 'D' })],
      branches: [
        lossy('A', 'B', 200, 0.1),
        lossy('B', 'C', 170, 0.13),
        lossy('A', 'C', 90, 0.07),
        lossy('C', 'D', 150, 0.2),
        lossy('A', 'D', 150, 0.3),
      ],
      interfaces: [
        {
          id: 'East',
          branches: [
            { branch: 'A-C', sign: 1 },
            { branch: 'A-D', sign: 1 },
          ],
          forwardMw: 30,
          reverseMw: null,
        },
      ],
      load: { C: { '0:00': 150, '0:30': 230 }, D: 40 },
      series: [series('load', 'Pump', 60)],
      settings: { tariff, network: { losses: true, security: 'all' } },
    });
    // One zone of two buses, whose load is not where its fixed weights are.
    kase.system.buses.find(({ id }) => id === 'B').zone = 'C';
    kase.system.zones = kase.system.zones.filter(({ id }) => id !== 'B');
    kase.system.loads.push({ id: 'Pump', customer: 'Pump Co', zone: 'C', bus: 'C' });
    const labels = new Set();
    for await (const period of (await explained(kase)).periods()) {
      for (const { parts } of expectEveryPriceToAddUp(period)) for (const { label } of parts) labels.add(label);
    }
    expect([...labels].join()).toMatch(/Congestion on East/);
    expect([...labels].join()).toMatch(/after loss of/);
  });

  it('rounds any parts to cents that still add up', () => {
    const parts = fc.array(fc.integer({ min: -5e6, max: 5e6 }), { minLength: 1, maxLength: 30 });
    const property = fc.property(parts, (values) => {
      const amount = values.reduce((a, b) => a + b) / 1e4;
      const explanation = { total: { amount }, parts: values.map((value) => ({ amount: value / 1e4 })) };
      expectToAddUp(explanation, amount);
    });
    fc.assert(property, { seed: 9 });
  });
});
