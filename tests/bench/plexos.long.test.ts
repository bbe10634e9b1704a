import { describe, expect, it } from 'vitest';
import { compareWithPlexos, correlation, mean } from '../../bench/plexos-comparison.js';
import { memoryStore } from '../support/direct-run.js';
import { published, withoutData } from '../support/published.js';

describe.skipIf(withoutData)("RTS-GMLC's day-ahead market beside PLEXOS's", () => {
  // Shared, so that the first two days are solved once.
  const store = memoryStore();
  const total = ({ runningCost, startAndStopCost }) => runningCost + startAndStopCost;

  it('is close on 5 and 6 July', async () => {
    const { ours, plexos } = await compareWithPlexos(published('rts-gmlc'), 2, store);
    // Each program stops up to 1% from its optimum, and a different commitment moves prices more than cost.
    expect(Math.abs(total(ours) / total(plexos) - 1)).toBeLessThan(0.02);
    expect(Math.abs(mean(ours.prices.flat()) / mean(plexos.prices.flat()) - 1)).toBeLessThan(0.1);
    expect(correlation(ours.prices.map(mean), plexos.prices.map(mean))).toBeGreaterThan(0.8);
  });

  it('is as close over two weeks as docs/validation.md says, to the digits that it gives', async () => {
    const { ours, plexos } = await compareWithPlexos(published('rts-gmlc'), 14, store);
    const [a, b] = [ours, plexos].map(({ prices }) => prices.map(mean));
    const distances = a.map((price, t) => Math.abs(price - b[t])).toSorted((x, y) => x - y);
    expect(Math.abs(total(ours) / total(plexos) - 1)).toBeLessThan(0.0055);
    expect(correlation(a, b)).toBeGreaterThan(0.775);
    expect(distances[distances.length / 2]).toBeLessThan(0.455);
  });
});
