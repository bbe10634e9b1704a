import fc from 'fast-check';
import { expect, it } from 'vitest';
import { attempt } from '../../../market/commitment/attempt.js';
import { commit } from '../../../market/commitment/commit.js';
import { withSpikesRelieved } from '../../../market/commitment/costly-roundings.js';
import { fixedAs, pricesOf } from '../../../market/commitment/fixed-statuses.js';
import { narrowed } from '../../../market/commitment/narrowing.js';
import { solve } from '../../../market/commitment/solve.js';
import { solveWhole, statusesIn, withModel } from '../../../market/commitment/solved.js';
import { pathsOf } from '../../../market/commitment/unit-paths.js';
import { givenStatuses } from '../../../market/model/families/commitment.js';
import { unitPoint } from '../../../market/standalone/parts.js';
import { solver } from '../../support/direct-run.js';
import { anyUnit, int, problemOf, unitProblem } from '../../support/small-fleets.js';

const seller = (upToMw, price) =>
  unitPoint(true, 0, upToMw, { baseMw: 0, baseCostPerHour: 0, steps: [{ upToMw, price }] });
const listOf = (length, item) => fc.array(item, { minLength: length, maxLength: length });

/** The least cost with one status held, by branch and bound. */
function leastCostWith(problem, i, t, on) {
  return withModel(problem, solver, (model) => {
    model.program.add(model.units[i][t].on).endRow(Number(on), Number(on));
    return model.relaxation.solve() ? commit(model, solver, 0).cost : Infinity;
  });
}

const changedAt = (t, fields) => (unit) => ({ ...unit, points: unit.points.with(t, { ...unit.points[t], ...fields }) });
/** None; a slow ramp; a derate; an outage; an hour in which it cannot start; and a Fixed Block Unit. */
const QUIRKS = [
  (unit) => unit,
  (unit) => ({ ...unit, ramp: { upMwPerMinute: 0.3, downMwPerMinute: 0.3, initialMw: 90 } }),
  changedAt(1, { upperMw: 55, ceilingMw: 55 }),
  changedAt(2, { on: false, lowerMw: 0, upperMw: 0, services: {}, curve: seller(0, 0).curve }),
  changedAt(1, { startUp: undefined }),
  (unit) => ({ ...unit, points: unit.points.map((point) => ({ ...point, lowerMw: 100, floorMw: 100 })) }),
];

/** Whether a unit's past still binds it at this hour. */
const isBound = ({ past, minRun, minDown }, t) => past && past.hours + t < (past.on ? minRun : minDown);

it('a best path with one status held earns what the model does with it held', () => {
  const agrees = (fields, lbmps, t, on) => {
    const units = [unitProblem(fields, lbmps.length), { points: lbmps.map((price) => seller(200, price)) }];
    const problem = problemOf(units, Array(lbmps.length).fill(150), 0);
    const paid = lbmps.map((lbmp) => ({ lbmp, services: {} }));
    const { profit } = pathsOf(problem, 0, paid)({ t, on });
    const bought = lbmps.reduce((total, price) => total + 150 * price, 0);
    if (isBound(fields, t) && on !== fields.past.on) expect(profit).toBe(-Infinity);
    else expect(profit).toBeCloseTo(bought - leastCostWith(problem, 0, t, on), 3);
  };
  fc.assert(fc.property(anyUnit, listOf(8, int(0, 80)), int(0, 7), fc.boolean(), agrees), { seed: 3, numRuns: 80 });
});

it('changing any status that narrowing fixes cannot beat the commitment by the gap', () => {
  const gap = 0.01;
  const counts = { fixed: 0, open: 0 };
  const holds = (fleet, quirks, loadsMw, reserveMw) => {
    const units = [
      ...fleet.map((fields, i) => quirks[i](unitProblem(fields, 4))),
      { points: Array(4).fill(seller(400, 60)) },
    ];
    const problem = problemOf(units, loadsMw, reserveMw);
    const { dived } = attempt(problem, { solver, gap, guessed: false, attempts: 0, dives: 0 });
    // One that is 3% dearer than the dive's leaves room for others to beat it.
    const best = { ...dived.found, cost: 1.03 * dived.found.cost };
    for (const [i, { fixed = [] }] of narrowed(dived, best, gap).units.entries()) {
      for (const [t, on] of fixed.entries()) {
        if (givenStatuses(problem, units[i])[t] !== undefined) continue;
        counts[on === undefined ? 'open' : 'fixed']++;
        if (on !== undefined) expect(leastCostWith(problem, i, t, !on)).toBeGreaterThan((1 - gap) * best.cost);
      }
    }
  };
  fc.assert(
    fc.property(listOf(5, anyUnit), listOf(5, fc.constantFrom(...QUIRKS)), listOf(4, int(150, 350)), int(0, 80), holds),
    {
      seed: 4,
      numRuns: 25,
      endOnFailure: true,
    },
  );
  expect(Math.min(counts.fixed, counts.open)).toBeGreaterThan(20);
});

it('a search from units expected off meets its gap, with a bound that holds for the whole problem', () => {
  let narrowings = 0;
  const holds = (fleet, loadsMw, reserveMw) => {
    const idle = fleet.map((fields) => ({
      ...unitProblem({ ...fields, past: { on: false, hours: 9 } }, 5),
      likelyOn: false,
    }));
    const problem = problemOf([...idle, { points: Array(5).fill(seller(200, 20)) }], loadsMw, reserveMw);
    const [found, least] = [solve(problem, solver, 0.002), solveWhole(problem, solver, 0)];
    expect(found.report.bound).toBeLessThan(least.cost + 0.01);
    expect(found.cost).toBeGreaterThan(least.cost - 0.01);
    expect(found.report.gap).toBeLessThanOrEqual(0.002 + 1e-9);
    // Only branching can prove more than the relaxation does.
    if (found.report.bound > withModel(problem, solver, ({ relaxation }) => relaxation.solve().cost) + 1) narrowings++;
  };
  fc.assert(fc.property(listOf(8, anyUnit), listOf(5, int(190, 420)), int(0, 80), holds), {
    seed: 5,
    numRuns: 20,
    endOnFailure: true,
  });
  expect(narrowings).toBeGreaterThan(5);
});

it('like units are committed by their count, with no search of which ones', () => {
  const fields = { minMw: 100, price: 30, rise: 0, noLoad: 0, startUp: 0, minRun: 1, minDown: 1, switchMw: 100 };
  const block = { ...unitProblem({ ...fields, past: { on: false, hours: 1 } }, 2), likelyOn: false };
  const problem = problemOf([...Array(20).fill(block), { points: Array(2).fill(seller(400, 50)) }], [250, 250], 0);
  const search = () => expect.unreachable();
  const { cost, report } = solve(problem, { ...solver, search }, 0.001);
  // The relaxation runs two and a half. A third would be more than the load, so the seller gives 50 MW.
  expect(cost).toBeCloseTo(2 * (200 * 30 + 50 * 50));
  expect(report.gap).toBeLessThanOrEqual(0.001);
});

it.each([
  ['is relieved by a unit that costs less than the shortage', 500, true],
  ['stands when every unit costs more than the shortage', 2e7, false],
])('a penalty price %s', (_, startUp, isRelieved) => {
  const fields = { minMw: 10, price: 40, rise: 0, noLoad: 0, startUp, minRun: 1, minDown: 1, switchMw: 100 };
  const peaker = unitProblem({ ...fields, past: { on: false, hours: 2 } }, 3);
  const problem = problemOf([peaker, { points: Array(3).fill(seller(200, 20)) }], [150, 201, 150], 0);
  const short = solveWhole(fixedAs(problem, [Array(3).fill(false), Array(3).fill(true)]), solver, 0, { bound: 0 });
  const solved = withSpikesRelieved(short, solver, 0.01);
  const { loadShedding } = problem.penalties;
  expect(statusesIn(solved)[0]).toEqual([false, isRelieved, false]);
  expect(pricesOf(solved.model, solved.duals)[1].buses[0]).toBeCloseTo(isRelieved ? 20 : loadShedding);
  expect(solved.cost).toBeCloseTo(isRelieved ? 491 * 20 + 10 * 40 + 500 : 500 * 20 + loadShedding);
});
