import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { commitUnits } from '../../../market/standalone/commitment.js';
import { judge, pglibCase, thermal } from '../../support/pglib-uc.js';
import { publishedText, withoutData } from '../../support/published.js';
import { solver } from '../../support/solver.js';

const solve = (json, gap = 0) => commitUnits(parsePglibUc(JSON.stringify(json), 'case.json'), solver, gap);
const RUNNING = { unit_on_t0: 1, time_up_t0: 9, time_down_t0: 0 };
const backstop = thermal({ min: 0, max: 500, price: 100, must_run: 1, ...RUNNING });
const outputOf = (demand, fields, rest) =>
  solve(pglibCase(demand, { unit: thermal(fields), backstop }, rest)).units[0].outputMw;

describe('commitments worked by hand', () => {
  it('a unit climbs from its start limit at its ramp, and comes down to its stop limit', () => {
    const slow = { ramp_up_limit: 30, ramp_down_limit: 40, ramp_startup_limit: 20, ramp_shutdown_limit: 25 };
    expect(outputOf([100, 100, 100, 100, 100, 0], slow)).toEqual([20, 50, 80, 65, 25, 0]);
  });

  it('minimum times hold, and count the hours before the first', () => {
    expect(outputOf([50, 50, 50, 50], { time_down_minimum: 3, time_down_t0: 1 })).toEqual([0, 0, 50, 50]);
    expect(outputOf([50, 50, 0, 50], { time_up_minimum: 3 })).toEqual([0, 0, 0, 50]);
  });

  it('a start costs what its time offline says', () => {
    const unit = thermal({
      startup: [
        { lag: 1, cost: 70 },
        { lag: 3, cost: 300 },
      ],
    });
    expect(solve(pglibCase([50, 0, 0, 50, 0, 0, 0, 50], { unit })).cost).toBeCloseTo(1500 + 300 + 70 + 300, 6);
  });

  it('reserve uses up the ramp', () => {
    const unit = thermal({ ...RUNNING, power_output_t0: 40, ramp_up_limit: 30 });
    const result = solve(pglibCase([60], { unit, second: thermal({ price: 50 }) }, { reserves: [25] }));
    expect(result.units.map(({ outputMw }) => outputMw[0])).toEqual([40, 20]);
    expect(result.cost).toBeCloseTo(1400, 6);
  });

  it.each([0, 0.01])('a unit with no minimum down time starts at once, at a gap of %d', (gap) => {
    const units = { unit: thermal({ time_down_t0: 0, time_down_minimum: 0 }), backstop };
    expect(solve(pglibCase([50, 50], units), gap).cost).toBeCloseTo(1000, 3);
  });

  it('a case with no units sheds all its load', () => {
    expect(solve(pglibCase([5], {}), 0.01).hours[0].shedMw).toBe(5);
  });

  it.each([0, 0.01])('a case that cannot be served says by how much, at a gap of %d', (gap) => {
    expect(solve(pglibCase([130], { unit: thermal() }), gap).hours).toEqual([
      { shedMw: 30, overgenerationMw: 0, reserveShortMw: 0 },
    ]);
  });
});

describe('random commitments', () => {
  const int = (min, max) => fc.integer({ min, max });
  const unit = fc
    .record({
      price: int(5, 60),
      noLoad: int(0, 900),
      ramp: int(2, 8),
      start: int(0, 2),
      stop: int(0, 2),
      up: int(1, 3),
      down: int(1, 3),
      on: fc.boolean(),
      hours: int(1, 4),
      hot: int(0, 500),
      lag: int(1, 2),
    })
    .map(({ price, noLoad, ramp, start, stop, up, down, on, hours, hot, lag }) =>
      thermal({
        ...{
          price,
          noLoad,
          ramp_up_limit: 10 * ramp,
          ramp_down_limit: 10 * ramp,
          time_up_minimum: up,
          time_down_minimum: down,
        },
        ...{ ramp_startup_limit: 20 + 10 * start, ramp_shutdown_limit: 20 + 10 * stop },
        ...(on ? { ...RUNNING, time_up_t0: hours, power_output_t0: 20 } : { time_down_t0: hours }),
        startup: [
          { lag: down, cost: hot },
          { lag: down + lag, cost: hot + 400 },
        ],
      }),
    );

  /** Tries every whole schedule in tens of MW, which is where the optimum of such a case lies. */
  function cheapest(json) {
    let best = Infinity;
    const extend = (outputMw) => {
      const hours = outputMw.length;
      const schedule = (id, mw, on) => ({ id, outputMw: mw, on: mw.map(on), reserveMw: mw.map(() => 0) });
      const rest = outputMw.map((mw, t) => json.demand[t] - mw);
      const units = [schedule('unit', outputMw, (mw) => mw > 0), schedule('backstop', rest, () => true)];
      const { cost, broken } = judge({ ...json, demand: json.demand.slice(0, hours) }, units);
      if (broken.length > 0 || cost >= best) return;
      if (hours === json.time_periods) best = cost;
      else for (const mw of [100, 90, 80, 70, 60, 50, 40, 30, 20, 0]) extend([...outputMw, mw]);
    };
    extend([]);
    return best;
  }

  it('cost what trying every schedule finds', () => {
    const holds = (one, tens) => {
      const json = pglibCase(
        tens.map((ten) => 10 * ten),
        { unit: one, backstop },
      );
      const best = cheapest(json);
      fc.pre(best < Infinity);
      expect(solve(json).cost).toBeCloseTo(best, 3);
    };
    const load = fc.constantFrom(0, 2, 5, 7, 10);
    fc.assert(fc.property(unit, fc.array(load, { minLength: 6, maxLength: 6 }), holds), { seed: 2, numRuns: 60 });
  });

  it('keep every rule of the format, and a loose gap brackets the optimum', () => {
    const holds = (units, demand) => {
      const dear = thermal({ min: 0, price: 100, max: 400 });
      const json = pglibCase(demand, { ...units, dear }, { reserves: demand.map((mw) => mw / 5) });
      const [best, rough] = [solve(json), solve(json, 0.02)];
      for (const { units, cost } of [best, rough])
        expect(judge(json, units)).toEqual({ cost: expect.closeTo(cost, 0), broken: [] });
      expect(rough.bound).toBeLessThan(best.cost + 0.01);
      expect(rough.gap).toBeLessThanOrEqual(0.02);
    };
    const demand = fc.array(int(85, 300), { minLength: 8, maxLength: 8 });
    fc.assert(fc.property(fc.array(unit, { minLength: 4, maxLength: 4 }), demand, holds), { seed: 3, numRuns: 10 });
  });
});

describe.skipIf(withoutData)('PGLib-UC (skipped without ../shared/data)', () => {
  // The two large cases are in bench/commit.ts.
  it.each(['rts_gmlc-2020-07-06.json', 'rts_gmlc-2020-01-27.json'])("%s agrees with Egret's cost and bound", (name) => {
    const expected = JSON.parse(publishedText('expected/commitment.json')).find((entry) => entry.case === name);
    const json = JSON.parse(publishedText(`pglib-uc/${name}`));
    const { cost, bound, gap, units } = solve(json, 0.01);
    expect(cost).toBeGreaterThanOrEqual(expected.bound);
    expect(bound).toBeLessThanOrEqual(expected.cost);
    expect(gap).toBeLessThanOrEqual(0.01);
    expect(judge(json, units)).toEqual({ cost: expect.closeTo(cost, -1), broken: [] });
  });
});
