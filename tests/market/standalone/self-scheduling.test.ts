import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { profitOf, SelfScheduler } from '../../../market/standalone/self-scheduling.js';
import { judge, pglibCase, thermal } from '../../support/pglib-uc.js';

const HOURS = 5;
const int = (min, max) => fc.integer({ min, max });
const twenties = (min, max) => int(min, max).map((count) => 20 * count);

function judged(unit, { on, outputMw, reserveMw }) {
  return judge(pglibCase(outputMw, { unit }), [{ id: 'unit', on, outputMw, reserveMw }]);
}

/** Tries every schedule in twenties of MW, which is where the best lies when every limit is in twenties. */
function mostProfit(unit, prices) {
  let most = -Infinity;
  const extend = (outputMw) => {
    const on = outputMw.map((mw) => mw > 0);
    const reserveMw = outputMw.map((mw, t) => {
      const beforeMw = outputMw[t - 1] ?? unit.power_output_t0;
      const reachMw =
        beforeMw > 0 ? beforeMw + unit.ramp_up_limit : Math.min(unit.ramp_startup_limit, 20 + unit.ramp_up_limit);
      return on[t] ? Math.max(0, Math.min(100, reachMw, on[t + 1] === false ? unit.ramp_shutdown_limit : 100) - mw) : 0;
    });
    const { cost, broken } = judged(unit, { on, outputMw, reserveMw });
    if (broken.length > 0) return;
    if (outputMw.length === HOURS) most = Math.max(most, profitOf({ on, outputMw, reserveMw, cost }, prices));
    else for (const mw of [0, 20, 40, 60, 80, 100]) extend([...outputMw, mw]);
  };
  extend([]);
  return most;
}

it("finds a unit's most profitable schedule, as trying every one does", () => {
  const fields = fc
    .record({
      noLoad: int(0, 500),
      up: twenties(1, 4),
      down: twenties(1, 4),
      start: twenties(1, 5),
      stop: twenties(0, 4),
      hot: int(0, 600),
      dearer: int(0, 15),
      run: int(1, 4),
      rest: int(1, 3),
    })
    .map(({ noLoad, up, down, start, stop, hot, dearer, run, rest }) => ({
      ...{
        ramp_up_limit: up,
        ramp_down_limit: down,
        ramp_startup_limit: start,
        ramp_shutdown_limit: 20 + Math.min(stop, down),
      },
      ...{ time_up_minimum: run, time_down_minimum: rest },
      startup: [
        { lag: 1, cost: hot },
        { lag: 3, cost: hot + 300 },
      ],
      piecewise_production: [20, 60, 100].map((mw) => ({ mw, cost: noLoad + 10 * mw + dearer * Math.max(mw - 60, 0) })),
    }));
  const agrees = (own, on, hours, outputMw, prices, short) => {
    const past = on
      ? { unit_on_t0: 1, time_up_t0: hours, time_down_t0: 0, power_output_t0: outputMw }
      : { time_down_t0: hours };
    const unit = thermal({ ...own, ...past });
    const [read] = parsePglibUc(JSON.stringify(pglibCase([0], { unit })), 'case.json').thermal;
    const most = mostProfit(unit, prices);
    const best = new SelfScheduler(read).best(prices, most - short);
    expect(best ? profitOf(best, prices) : -Infinity).toBeCloseTo(most, 6);
    if (best) expect(judged(unit, best)).toEqual({ cost: expect.closeTo(best.cost, 6), broken: [] });
  };
  const hourly = (value) => fc.array(value, { minLength: HOURS, maxLength: HOURS });
  const prices = fc.record({
    energy: hourly(int(-10, 45)),
    reserve: hourly(fc.constantFrom(0, 0, 3, 12)),
    running: hourly(fc.constantFrom(0, 0, 0, 900, -900)),
  });
  // How far short of the best a schedule already known is.
  const short = fc.constantFrom(0.01, 300, Infinity);
  fc.assert(fc.property(fields, fc.boolean(), int(1, 4), twenties(1, 5), prices, short, agrees), {
    seed: 5,
    numRuns: 200,
  });
});
