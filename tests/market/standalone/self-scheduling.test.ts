import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { SelfScheduler } from '../../../market/standalone/self-scheduling.js';
import { judge, pglibCase, thermal } from '../../support/pglib-uc.js';

const HOURS = 6;
const int = (min, max) => fc.integer({ min, max });

/** What each allowed path earns. With no ramp to bind, the unit gives its all or its least. */
function profitsByPath(unit, energy) {
  const profits = new Map();
  for (let bits = 0; bits < 2 ** HOURS; bits++) {
    const on = energy.map((_, t) => Boolean((bits >> t) & 1));
    const outputMw = on.map((running, t) => {
      const start = (on[t - 1] ?? unit.unit_on_t0) ? 100 : unit.ramp_startup_limit;
      const stop = on[t + 1] === false ? unit.ramp_shutdown_limit : 100;
      return running ? (energy[t] > 10 ? Math.min(start, stop) : 20) : 0;
    });
    const { cost, broken } = judge(pglibCase(outputMw, { unit }), [
      { id: 'unit', on, outputMw, reserveMw: on.map(() => 0) },
    ]);
    if (broken.length === 0)
      profits.set(
        on.join(),
        outputMw.reduce((sum, mw, t) => sum + mw * energy[t], -cost),
      );
  }
  return profits;
}

it("finds a unit's best hours, and the best of all others, as trying every path does", () => {
  const fields = fc.record({
    noLoad: int(0, 500),
    ramp_startup_limit: int(20, 100),
    ramp_shutdown_limit: int(20, 100),
    time_up_minimum: int(1, 4),
    time_down_minimum: int(1, 4),
    startup: int(0, 600).map((cost) => [
      { lag: 1, cost },
      { lag: 3, cost: cost + 300 },
    ]),
  });
  const agrees = (own, on, hours, outputMw, energy) => {
    const past = on
      ? { unit_on_t0: 1, time_up_t0: hours, time_down_t0: 0, power_output_t0: outputMw }
      : { time_down_t0: hours };
    const unit = thermal({ ...own, ...past });
    const [read] = parsePglibUc(JSON.stringify(pglibCase([0], { unit })), 'case.json').thermal;
    const scheduler = new SelfScheduler(read, { energy, reserve: energy.map(() => 0) });
    const profits = profitsByPath(unit, energy);
    const best = scheduler.best();
    expect(best.profit).toBeCloseTo(Math.max(...profits.values()), 6);
    expect(profits.get(best.on.join())).toBeCloseTo(best.profit, 6);
    profits.delete(best.on.join());
    expect(scheduler.bestOther(best.on)).toBeCloseTo(Math.max(...profits.values()), 6);
  };
  const prices = fc.array(int(-10, 35), { minLength: HOURS, maxLength: HOURS });
  fc.assert(fc.property(fields, fc.boolean(), int(1, 4), int(20, 100), prices, agrees), { seed: 5, numRuns: 150 });
});
