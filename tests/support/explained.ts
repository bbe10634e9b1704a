import { expect } from 'vitest';
import { shownParts } from '../../market/explain/explanation.js';
import { LIST_OF, LOCATION_KINDS, priceAt } from '../../market/explain/locations.js';
import { explainPrice } from '../../market/explain/price.js';
import { readHour, readInterval } from '../../record/results/periods.js';
import { answer } from '../../record/results/questions.js';
import { at } from './cases.js';
import { runDays } from './direct-run.js';

/** Runs a case with no server, and answers questions on its last day as `lbmp explain` does. */
export async function explained(kase, options = { hours: 1 }) {
  return explaining((await runDays(kase, options)).at(-1));
}

/** Answers questions on a day that has been run. */
export function explaining(day) {
  const stored = { artifacts: day.artifacts, inputs: day.plan.inputs, index: day.index };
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
