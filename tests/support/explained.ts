import { expect, vi } from 'vitest';
import { shownParts } from '../../market/explain/explanation.js';
import { LIST_OF, LOCATION_KINDS, priceAt } from '../../market/explain/locations.js';
import { explainPrice } from '../../market/explain/price.js';
import { indexDay } from '../../record/day-index.js';
import { readHour, readInterval } from '../../record/results/periods.js';
import { answer } from '../../record/results/questions.js';
import { at } from './cases.js';
import { runDays } from './direct-run.js';

// Import this before direct-run.ts: it notes each step as a worker's journal would, so that a day can be indexed.

const attempts = vi.hoisted(() => []);

vi.mock('../../activities/steps/market-steps.js', async (original) => {
  const { createSteps } = await original();
  const noting = ([step, take]) => [
    step,
    async (input) => {
      const output = await take(input);
      attempts.push({ step, input: structuredClone(input), output, at: input.postsAt });
      return output;
    },
  ];
  return { createSteps: (tools) => Object.fromEntries(Object.entries(createSteps(tools)).map(noting)) };
});

/** Runs a case with no server, and answers questions on its last day as `lbmp explain` does. */
export async function explained(kase, options = { hours: 1 }) {
  const day = (await runDays(kase, options)).at(-1);
  const own = attempts.splice(0).filter(({ input }) => input.inputs === day.plan.inputs);
  const stored = { artifacts: day.artifacts, inputs: day.plan.inputs, index: indexDay(day.date, own) };
  const asking = (read) => async (clock, question) => answer(stored, await read(stored, at(clock)), question);
  async function* periods() {
    for (const { start } of day.dayAhead.hours) yield await readHour(stored, start);
    for (const { start } of day.intervals) yield await readInterval(stored, start);
  }
  return { day, stored, periods, realTime: asking(readInterval), dayAhead: asking(readHour) };
}

export const amounts = ({ parts }) => Object.fromEntries(parts.map(({ label, amount }) => [label, amount]));
export const said = ({ summary, notes }) => [summary, ...notes.flatMap(({ lines }) => lines)].join('\n');

const total = (values, scale) => values.reduce((sum, value) => sum + Math.round(value * scale), 0);

/** To the last decimal, both as given and as shown, with nothing left unexplained. */
export function expectToAddUp(explanation, amount) {
  const { title, parts } = explanation;
  expect(
    parts.filter(({ kind }) => kind === 'unexplained'),
    title,
  ).toEqual([]);
  expect(
    total(
      parts.map((part) => part.amount),
      1e4,
    ),
    title,
  ).toBe(Math.round(amount * 1e4) + 0);
  expect(
    Math.abs(
      total(
        shownParts(parts, amount).map((part) => part.amount),
        100,
      ) -
        amount * 100,
    ),
    title,
  ).toBeLessThan(0.500001);
}

/** Explains every location of a period, and gives the explanations. */
export function expectEveryPriceToAddUp(period) {
  return LOCATION_KINDS.flatMap((kind) =>
    period.conditions.system[LIST_OF[kind]].map(({ id }, index) => {
      const explanation = explainPrice(period, { kind, id, index });
      expectToAddUp(explanation, priceAt(period.prices, { kind, id, index }).lbmp);
      return explanation;
    }),
  );
}
