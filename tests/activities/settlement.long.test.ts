import { expect, test } from 'vitest';
import { settleDayStep } from '../../activities/steps/settlement.js';
import { EDITION_NAMES } from '../../market/editions.js';
import { sum, sumOf } from '../../market/numbers.js';
import { aCase, anImport, block, border, camCall, line, mustRun, outage, requirement } from '../support/cases.js';
import { runDay } from '../support/direct-run.js';

// A lossy, congested line into the city, whose own unit trips at 15:07 and is replaced by a block and a pick-up.
function stressed(tariff) {
  return aCase({
    settings: { tariff, network: { losses: true } },
    branches: [line('A', 'J', 200, { resistancePu: 0.01 })],
    borders: [border('P')],
    load: { A: 100, J: { '0:00': 150, '12:00': 260, '20:00': 150 } },
    realTimeLoad: { J: { '0:00': 155, '12:00': 270, '20:00': 140 } },
    generators: [
      mustRun('West', [[600, 20]], { spinningPrice: 2 }),
      mustRun('City', [[100, 50]], { bus: 'J' }),
      block('Turbine', 100, 90, { bus: 'J', startUpCost: 500 }),
    ],
    requirements: [requirement('Spin', 'spinning', 30, 500)],
    transactions: [anImport('Import', 'P', 40, 5)],
    events: [outage('generator', 'City', '15:07', '18:00'), camCall('15:08', 'large-reserve-pickup')],
  });
}

test.each(EDITION_NAMES)('a stressed day of the %s edition balances, and its residual is explained', async (tariff) => {
  const { artifacts, plan, posted, dayAhead, intervals } = await runDay(stressed(tariff));
  const input = { inputs: plan.inputs, dayAhead: posted.ref, intervals: intervals.map(({ ref }) => ref) };
  const { ref, ledgerImbalanceCents } = await settleDayStep(artifacts, input);
  const { parts, cents, congestionRentCents } = (await artifacts.get('settlement', ref)).residual;
  expect(ledgerImbalanceCents).toBe(0);
  expect(sum(Object.values(parts).flat())).toBeCloseTo(sum(cents) / 100, 1);

  // The rent is the shadow price times the limit, and marginal losses are twice the mean: each within the losses' 2%.
  const rent = sumOf(dayAhead.hours, ({ constraints }) =>
    sumOf(constraints, ({ shadowPrice, limitMw }) => shadowPrice * limitMw),
  );
  const lossCost = sumOf(dayAhead.hours, ({ lossesMw, prices }) => lossesMw * prices.zones[0].energy);
  expect(sum(congestionRentCents) / 100 / rent).toBeCloseTo(1, 1);
  expect(sum(parts['day-ahead-losses']) / lossCost).toBeCloseTo(1, 1);
  expect(parts['unaccounted-energy'].flatMap((dollars, hour) => (Math.abs(dollars) > 1 ? hour : []))).toEqual([15]);
});
