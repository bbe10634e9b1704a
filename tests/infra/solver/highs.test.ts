import { expect, test } from 'vitest';
import { loadSolver } from '../../../infra/solver/highs.js';
import { LADDER } from '../../../infra/solver/ladder.js';

/** Blocks of 40 MW at $800 and $1,200, and up to 100 MW at $50, for a load. */
function blocks(loadMw: number) {
  const [lower, upper] = [Float64Array.of(loadMw), Float64Array.of(loadMw)];
  return {
    columns: { cost: Float64Array.of(800, 1200, 50), lower: new Float64Array(3), upper: Float64Array.of(1, 1, 100) },
    rows: {
      lower,
      upper,
      starts: Int32Array.of(0, 3),
      columns: Int32Array.of(0, 1, 2),
      values: Float64Array.of(40, 40, 1),
    },
    offset: 0,
  };
}
const EXACTLY = { gap: 0, goodEnough: -Infinity, maxNodes: 100 };

test.each(LADDER)('the rung "$name" finds the same prices and commitments', async ({ options }) => {
  const solver = (await loadSolver()).with({ options });
  const { cost, duals } = solver.open(blocks(60)).solve();
  expect([cost, duals[0]]).toEqual([expect.closeTo(800 + 20 * 30), expect.closeTo(30)]);
  expect(solver.search(blocks(60), [0, 1], EXACTLY).cost).toBeCloseTo(800 + 20 * 50);
});

test("the solver's memory does not grow over 20,000 solves", async () => {
  const solver = await loadSolver();
  let early = 0;
  for (let k = 0; k < 20_000; k++) {
    const program = solver.open(blocks(1 + (k % 150)));
    program.solve();
    program.dispose();
    if (k % 100 === 0) solver.search(blocks(60), [0, 1], EXACTLY);
    if (k === 200) early = solver.memoryBytes();
  }
  expect(solver.memoryBytes()).toBe(early);
});
