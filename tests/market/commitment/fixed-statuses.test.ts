import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve } from '../../../market/commitment/solve.js';
import { solveWhole, statusesIn } from '../../../market/commitment/solved.js';
import { bestPath } from '../../../market/commitment/unit-paths.js';
import { unitPoint } from '../../../market/standalone/parts.js';
import { solver } from '../../support/direct-run.js';
import { anyUnit, int, problemOf, unitProblem } from '../../support/small-fleets.js';

it("a unit's best path earns what the model does when it faces the same prices", () => {
  const agrees = (fields, lbmps) => {
    // A seller without limit at each hour's price, and a load that the unit alone cannot meet.
    const flat = (price) => unitPoint(true, 0, 200, { baseMw: 0, baseCostPerHour: 0, steps: [{ upToMw: 200, price }] });
    const problem = problemOf(
      [unitProblem(fields, lbmps.length), { points: lbmps.map(flat) }],
      lbmps.map(() => 150),
      0,
    );
    const saved = lbmps.reduce((total, price) => total + 150 * price, -solveWhole(problem, solver, 0).cost);
    expect(
      bestPath(
        problem,
        0,
        lbmps.map((lbmp) => ({ lbmp, services: {} })),
      ).profit,
    ).toBeCloseTo(saved, 3);
  };
  fc.assert(fc.property(anyUnit, fc.array(int(0, 80), { minLength: 9, maxLength: 9 }), agrees), {
    seed: 1,
    numRuns: 80,
  });
});

it('a dear unit that a derate has brought down faster than its ramp stops as soon as it is low enough', () => {
  const fields = { minMw: 10, price: 80, rise: 0, noLoad: 0, startUp: 0, minRun: 1, minDown: 1, switchMw: 15 };
  const unit = unitProblem({ ...fields, past: { on: true, hours: 9 } }, 6);
  const derated = {
    ...unit,
    points: unit.points.map((point) => ({ ...point, upperMw: 20 })),
    ramp: { upMwPerMinute: 1 / 6, downMwPerMinute: 1 / 6, initialMw: 100 },
  };
  const paid = Array(6).fill({ lbmp: 30, services: {} });
  // It gives 20 MW, then 10, which is under its stop limit.
  expect(bestPath(problemOf([derated], Array(6).fill(50), 0), 0, paid).on.map(Number)).toEqual([1, 1, 0, 0, 0, 0]);
});

it('fixing statuses by a guess keeps minimum times, and a bound that holds for the whole problem', () => {
  const holds = (fleet, peakMw, reserveMw) => {
    const loadsMw = Array.from({ length: 24 }, (_, t) => peakMw * (0.7 - 0.3 * Math.cos((t * Math.PI) / 12)));
    const problem = problemOf(
      fleet.map((fields) => unitProblem(fields, 24)),
      loadsMw,
      reserveMw,
    );
    const [guessed, whole] = [solve(problem, solver, 0.02), solveWhole(problem, solver, 0.005)];
    expect(guessed.report.bound).toBeLessThan(whole.cost + 0.01);
    expect(guessed.cost).toBeGreaterThan(whole.report.bound - 0.01);
    expect(guessed.report.gap).toBeLessThanOrEqual(0.02);
    for (const [i, statuses] of statusesIn(guessed).entries()) {
      let { on, hours } = fleet[i].past ?? { on: statuses[0], hours: Infinity };
      for (const status of statuses) {
        if (status !== on) expect(hours).toBeGreaterThanOrEqual(on ? fleet[i].minRun : fleet[i].minDown);
        [on, hours] = [status, status === on ? hours + 1 : 1];
      }
    }
  };
  const fleet = fc.array(anyUnit, { minLength: 14, maxLength: 14 });
  fc.assert(fc.property(fleet, int(700, 1100), int(0, 200), holds), { seed: 2, numRuns: 4, endOnFailure: true });
});
