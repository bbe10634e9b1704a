import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dispatchDay, HOUR, split } from '../../market/calendar/time.js';
import { intervalsOfHour } from '../../market/calendar/timetable.js';
import { sum, sumOf } from '../../market/numbers.js';
import { at, DATE } from '../support/cases.js';
import { runDay } from '../support/direct-run.js';
import { anyCamCall, anyCase } from '../support/random-cases.js';

// For a longer search: LBMP_TEST_SEED=7 LBMP_TEST_RUNS=500 npx vitest run always-clears
const search = {
  seed: Number(process.env.LBMP_TEST_SEED ?? 1),
  numRuns: Number(process.env.LBMP_TEST_RUNS ?? 12),
  endOnFailure: true,
};

function expectCover(intervals, { start, end }) {
  expect([...intervals.map((interval) => interval.start), end]).toEqual([
    start,
    ...intervals.map((interval) => interval.end),
  ]);
  expect(intervals.filter((interval) => interval.end <= interval.start)).toEqual([]);
}

function expectPricesAddUp({ prices }) {
  const misfit = ({ lbmp, energy, losses, congestion }) => !(Math.abs(lbmp - energy - losses - congestion) < 1e-6);
  expect([...prices.buses, ...prices.zones, ...prices.proxies].filter(misfit)).toEqual([]);
}

function expectPhysical({ generators }, interval) {
  const { units, transactionsMw, loadsMw, lossesMw, shedMw, overgenerationMw } =
    interval.passes.physical.solved.binding;
  const { In = 0, Spare = 0, Out = 0 } = transactionsMw;
  const suppliedMw = sumOf(units, ({ outputMw }) => outputMw) + In + Spare - Out + shedMw - overgenerationMw;
  expect(suppliedMw).toBeCloseTo(sum(loadsMw) + lossesMw, 2);
  const astray = interval.units.filter(({ basePointMw, upperLimitMw, storedMwh = 0 }, i) => {
    const { reservoir, emergencyUpperMw } = generators[i];
    const mostMw = interval.relief ? emergencyUpperMw : upperLimitMw;
    return (
      basePointMw > mostMw + 1e-3 ||
      basePointMw < -(reservoir?.chargeMw ?? 0) ||
      storedMwh > (reservoir?.capacityMwh ?? 0)
    );
  });
  expect(astray).toEqual([]);
}

it('clears any valid case, under any edition and whatever happens', { timeout: 0 }, async () => {
  const clears = async (kase) => {
    const { dayAhead, intervals } = await runDay(kase, { hours: 2 });
    expectCover(intervals, { start: at('0:00'), end: at('2:00') });
    // The store refuses a number that is not finite, so a run that ends has none.
    for (const result of [...dayAhead.hours, ...intervals]) expectPricesAddUp(result);
    for (const interval of intervals) expectPhysical(kase.system, interval);
  };
  await fc.assert(fc.asyncProperty(anyCase, clears), search);
});

it('covers the day exactly with intervals, wherever RTD-CAM is called', () => {
  const day = dispatchDay(DATE);
  const covers = (events) => {
    const calls = events.map(({ call }) => call);
    expectCover(
      split(day, HOUR).flatMap(({ start }) => intervalsOfHour(start, calls)),
      day,
    );
  };
  fc.assert(fc.property(fc.array(anyCamCall(86_399), { maxLength: 150, size: 'max' }), covers), { seed: search.seed });
});
