import { describe, expect, it } from 'vitest';
import { aCase, anImport, block, border, derate, during, mustRun, outage, series } from '../../support/cases.js';
import { amounts, explained, said } from '../../support/explained.js';

describe('explaining a base point', async () => {
  const generators = [
    mustRun('Base', [[100, 10]], { minGenMw: 40, minGenCostPerHour: 400 }),
    mustRun('Steps', [
      [50, 20],
      [90, 60],
    ]),
    mustRun('Margin', [[200, 30]]),
    mustRun('Dear', [[100, 80]], { minGenMw: 10, minGenCostPerHour: 800 }),
    mustRun('Tripped', [[100, 99]]),
    block('Jet', 20, 200, { startUpCost: 100 }),
  ];
  const events = [outage('generator', 'Tripped', '0:10', '1:00')];
  const run = await explained(aCase({ generators, load: { A: 200 }, events }));

  it('builds it from minimum generation and offer steps', async () => {
    for (const ask of [run.realTime, run.dayAhead]) {
      expect(amounts(await ask('0:30', { unit: 'Base' }))).toEqual({ 'Minimum generation': 40, 'Offer step 1': 60 });
      expect(amounts(await ask('0:30', { unit: 'Steps' }))).toEqual({ 'Offer step 1': 50, 'Offer step 2': 0 });
    }
  });

  it.each([
    ['Base', 100, 'at its upper operating limit'],
    ['Steps', 50, 'between two steps'],
    ['Margin', 40, 'It is marginal: the $30.00'],
    ['Dear', 10, 'at its lower limit'],
    ['Tripped', 0, 'Generator Tripped is out from 00:10 (forced).'],
    // $200, and $100 to start spread over 20 MW for a quarter hour.
    ['Jet', 0, 'costs $220.00/MWh with its start-up. Against $30.00 at its bus, RTD leaves it off.'],
  ])('says why %s is at %d MW', async (unit, mw, reason) => {
    const explanation = await run.realTime('0:30', { unit });
    expect(explanation.mw).toBe(mw);
    expect(said(explanation)).toContain(reason);
  });

  it('says when the response rate holds a unit back', async () => {
    const slow = mustRun('Slow', [[300, 20]], {
      responseMwPerMinute: 2,
      initial: { on: true, hours: 9, outputMw: 100 },
    });
    const ramping = await explained(aCase({ generators: [slow, mustRun('Dear', [[300, 50]])], load: { A: 250 } }));
    expect((await ramping.realTime('0:05', { unit: 'Slow' })).summary).toContain(
      '120 MW. It is ramping up from 110 MW',
    );
  });

  it('tells a unit that is coming down for a stop from one that the price moves', async () => {
    const leaving = mustRun('Leaving', [[100, 20]], {
      responseMwPerMinute: 2,
      initial: { on: true, hours: 9, outputMw: 100 },
    });
    const parts = { generators: [leaving, mustRun('Dear', [[300, 50]])], load: { A: 250 } };
    const stopping = await explained(
      aCase({ ...parts, series: [series('self-schedule', 'Leaving', { '0:00': 1, '1:00': 0 })] }),
    );
    expect((await stopping.realTime('0:45', { unit: 'Leaving' })).summary).toMatch(
      /It is coming down from .* for a stop/,
    );
  });
});

describe('explaining a transaction', async () => {
  const kase = aCase({
    generators: [mustRun('Home', [[500, 50]])],
    load: { A: 400 },
    borders: [border('PJM', { importMw: 500 }), border('HQ', { importMw: 200, area: 'HQ' })],
    transactions: [anImport('Flaky', 'PJM', 100, 10), anImport('Dear', 'PJM', 80, 70), anImport('Cut', 'HQ', 100, 10)],
    events: [
      {
        kind: 'checkout-failure',
        transaction: 'Flaky',
        confirmedMw: 30,
        withinCustomerControl: true,
        ...during('1:00', '2:00'),
      },
      derate('external-interface', 'HQ', 40, '1:20', '2:00'),
    ],
  });
  const run = await explained(kase, { hours: 2 });

  it('tells a bid that was too dear', async () => {
    for (const ask of [run.realTime, run.dayAhead]) {
      const explanation = await ask('1:30', { transaction: 'Dear' });
      expect(amounts(explanation)).toEqual({ Bid: 80, 'Not scheduled': -80 });
      expect(said(explanation)).toMatch(/It bid to sell at \$70.00\. .* scheduled 0 MW at an LBMP of \$50.00\./);
    }
  });

  it('tells a failed checkout, and whose fault it was', async () => {
    const explanation = await run.realTime('1:30', { transaction: 'Flaky' });
    expect(explanation.mw).toBe(30);
    expect(amounts(explanation)).toEqual({ Bid: 100, 'Failed checkout': -70 });
    expect(explanation.parts[1].detail).toContain("within the customer's control");
  });

  it('traces a cut to the earlier interval that made it', async () => {
    const explanation = await run.realTime('1:50', { transaction: 'Cut' });
    expect(amounts(explanation)).toEqual({ Bid: 100, Curtailed: -60 });
    expect(said(explanation)).toMatch(/01:25\. Relief step \d: Cut, 60 MW\./);
    expect(said(explanation)).toContain('External interface HQ is derated to 40 MW from 01:20 (forced).');
  });
});
