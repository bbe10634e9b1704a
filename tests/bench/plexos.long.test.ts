import { expect, it } from 'vitest';
import { compareWithPlexos, correlation, mean } from '../../bench/plexos-comparison.js';
import { memoryStore } from '../support/direct-run.js';
import { published, withoutData } from '../support/published.js';

it.skipIf(withoutData)(
  "RTS-GMLC's day-ahead market for 5 and 6 July is close to PLEXOS's (skipped without ../shared/data)",
  async () => {
    const { ours, plexos } = await compareWithPlexos(published('rts-gmlc'), 2, memoryStore());
    const total = ({ runningCost, startAndStopCost }) => runningCost + startAndStopCost;
    // Each program stops up to 1% from its optimum, and a different commitment moves prices more than cost.
    expect(Math.abs(total(ours) / total(plexos) - 1)).toBeLessThan(0.02);
    expect(Math.abs(mean(ours.prices.flat()) / mean(plexos.prices.flat()) - 1)).toBeLessThan(0.1);
    expect(correlation(ours.prices.map(mean), plexos.prices.map(mean))).toBeGreaterThan(0.8);
  },
  600_000,
);
