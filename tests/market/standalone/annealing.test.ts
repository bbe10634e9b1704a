import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parsePglibUc } from '../../../formats/pglib-uc/read.js';
import { Draft } from '../../../market/standalone/draft.js';
import { isOnAt, startsCost, switchesOf, withStatus, withStatusesOf } from '../../../market/standalone/switches.js';
import { judge, pglibCase, thermal } from '../../support/pglib-uc.js';

const HOURS = 8;
const RUNNING = { unit_on_t0: 1, time_up_t0: 2, time_down_t0: 0, power_output_t0: 20 };
const read = (...units) => parsePglibUc(JSON.stringify(pglibCase([0], { ...units })), 'case.json').thermal;
const int = (min, max) => fc.integer({ min, max });
const statuses = fc.array(fc.boolean(), { minLength: HOURS, maxLength: HOURS });

it('changes some hours of a unit as changing a list of statuses does', () => {
  const units = read(thermal(), thermal(RUNNING));
  const agrees = (i, on, others, status, from, to) => {
    const [unit, other] = [units[i], units[1 - i]];
    const own = switchesOf(unit, on);
    const spliced = (inside) => on.map((was, t) => (t >= from && t < to ? inside(t) : was));
    expect(on.map((_, t) => isOnAt(unit, own, t))).toEqual(on);
    const set = spliced(() => status);
    expect(withStatus(unit, own, status, from, to, HOURS)).toEqual(switchesOf(unit, set));
    const copied = spliced((t) => others[t]);
    expect(withStatusesOf(unit, own, other, switchesOf(other, others), from, to, HOURS)).toEqual(
      switchesOf(unit, copied),
    );
  };
  fc.assert(fc.property(int(0, 1), statuses, statuses, fc.boolean(), int(-2, 9), int(-2, 10), agrees), { seed: 1 });
});

it("charges for starts, and refuses short runs and rests, as the format's rules do", () => {
  const agrees = (running, up, down, on) => {
    const startup = [down, down + 1].map((lag) => ({ lag, cost: 100 * lag }));
    const past = running ? RUNNING : { time_down_t0: 1 };
    const unit = thermal({ price: 0, time_up_minimum: up, time_down_minimum: down, startup, ...past });
    const outputMw = on.map((status) => (status ? 20 : 0));
    const schedule = { id: 'unit', on, outputMw, reserveMw: on.map(() => 0) };
    const { cost, broken } = judge(pglibCase(outputMw, { unit }), [schedule]);
    const [own] = read(unit);
    expect(startsCost(own, switchesOf(own, on))).toBe(broken.length > 0 ? Infinity : cost);
  };
  fc.assert(fc.property(fc.boolean(), int(1, 3), int(1, 3), statuses, agrees), { seed: 1, numRuns: 300 });
});

function draftOf(units, loadMw, windMw = loadMw.map(() => 0)) {
  const none = loadMw.map(() => 0);
  const need = { loadMw, reserveMw: none, renewableMw: windMw.map((mw) => [0, mw]), quotas: [] };
  return new Draft(read(...units), need, { energy: none, reserve: none }, 0);
}

it('serves each hour in order of price, and keeps only the changes that are cheap enough', () => {
  const cheap = thermal({ ramp_startup_limit: 30, ramp_up_limit: 50, startup: [{ lag: 1, cost: 70 }] });
  const draft = draftOf([cheap, thermal({ price: 30, ...RUNNING })], [90, 100, 100]);
  draft.load([[0], []]);
  // The cheap unit gives 30, 80 and 80 MW, and the dear one 60, 20 and 20.
  expect(draft.cost).toBeCloseTo(70 + 10 * 190 + 30 * 100, 3);
  draft.missPrices.fill(1000);
  // Alone in the second hour, the cheap unit is 20 MW short. In the third it is not.
  expect(draft.attempt([{ i: 1, switches: [1] }], 0, Infinity)).toBe(false);
  expect(draft.attempt([{ i: 1, switches: [2] }], 0, Infinity)).toBe(true);
  expect(draft.cost).toBeCloseTo(70 + 10 * 210 + 30 * 80, 3);
  expect(draft.misses).toBe(false);
});

it('counts a MW of load not served, or of output not absorbed, as ten of reserve', () => {
  const draft = draftOf([thermal(RUNNING)], [103, 50, 15]);
  draft.load([[]]);
  expect([...draft.missedMw]).toEqual([30, 0, 50]);
});

it('spills wind so that a slow unit can climb before the wind drops and come down after', () => {
  const slow = thermal({ ramp_up_limit: 30, ramp_down_limit: 50, ...RUNNING });
  const draft = draftOf([slow], [80, 80, 80, 80], [80, 80, 0, 80]);
  draft.load([[]]);
  expect(draft.cost).toBeCloseTo(10 * (20 + 50 + 80 + 30), 3);
});
