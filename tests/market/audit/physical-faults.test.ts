import { expect, test } from 'vitest';
import { aCase, border, during, line, mustRun, outage, requirement } from '../../support/cases.js';
import { audit, described, runForAudit } from './support.js';

// Each run is right. The audit is then shown a result, or a system, that makes it wrong in one way.

const gas = mustRun('Gas', [[500, 70]], { regulationPrice: 10 });
const reservoir = { capacityMwh: 100, initialMwh: 50, finalMwh: 50, chargeMw: 20, roundTripEfficiency: 0.8 };
const battery = mustRun('Battery', [[20, 100]], { kind: 'storage', reservoir, regulationPrice: 1 });
const regulating = {
  generators: [gas, battery],
  load: { A: 200 },
  requirements: [requirement('Regulation', 'regulation', 20, 400)],
};
const inEachPass = (change) => ({ 'rtd-pass': ({ solved }) => solved && change(solved.binding) });

test.each([
  [
    'energy that is drawn and not stored',
    regulating,
    inEachPass(({ units }) => Object.assign(units[1], { outputMw: -2, storedEnergyPrice: -125 })),
    /stored-energy .*Battery: given its output/,
  ],
  [
    'regulation with no room to store it',
    regulating,
    { system: ({ generators }) => Object.assign(generators[1].reservoir, { capacityMwh: 55 }) },
    /capability .*Battery: an hour of regulating down is 20, above 5/,
  ],
  [
    'an external generator past the import limit',
    {
      branches: [line('X', 'A')],
      borders: [border('P', { bus: 'X' })],
      generators: [gas, mustRun('Abroad', [[300, 10]], { bus: 'X' })],
      load: { A: 200 },
    },
    { system: ({ externalInterfaces }) => Object.assign(externalInterfaces[0], { importMw: 50 }) },
    /transactions .*P: its net import is 200, above 50/,
  ],
  [
    'shedding that is spread over a healthy island',
    {
      branches: [line('A', 'B')],
      generators: [gas, mustRun('Small', [[40, 70]], { bus: 'B' })],
      load: { A: 100, B: 60 },
      events: [outage('branch', 'A-B', '0:00', '1:00', false)],
    },
    inEachPass((clearing) => Object.assign(clearing, { unservedMw: undefined })),
    /balance .*Load A: what is shed of it is 12.5, not 0/,
  ],
  [
    'a bid that pays more than its cap',
    {
      generators: [gas],
      load: { A: 200 },
      bids: [
        {
          id: 'Bid',
          customer: 'Mill',
          kind: 'price-capped-load',
          zone: 'A',
          load: 'Load A',
          mw: 50,
          price: 80,
          ...during('0:00', '48:00'),
        },
      ],
    },
    { 'day-ahead-pass': ({ solved }) => solved && Object.assign(solved.clearings[0].prices.zones[0], { lbmp: 90 }) },
    /support .*Bid: at 50 MW, its gain from one MW more is -10/,
  ],
])('the audit finds %s', async (_, parts, tamper, failure) => {
  const run = await runForAudit(aCase(parts), { hours: 1 });
  expect(described(await audit(run))).toEqual([]);
  expect(described(await audit(run, tamper)).join('\n')).toMatch(failure);
});
