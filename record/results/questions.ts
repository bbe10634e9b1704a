import { fold, quote, someOf, suggest } from '../../formats/suggest.js';
import type { Explanation } from '../../market/explain/explanation.js';
import { highestPricedZone, type LocationKind, locationNames } from '../../market/explain/locations.js';
import type { Period } from '../../market/explain/period.js';
import { explainPrice } from '../../market/explain/price.js';
import { explainTransaction, transactionsOf } from '../../market/explain/transaction.js';
import { explainUnit } from '../../market/explain/unit.js';
import { readCuts, type StoredDay } from './periods.js';

/** The run has nothing of the name that a user gave. The message says what it does have. */
export class UnknownNameError extends Error {
  override readonly name = 'UnknownNameError';
}

/** What is asked of one period. With nothing named, it is the price of the dearest zone. */
export interface Question {
  location?: string;
  kind?: LocationKind;
  unit?: string;
  transaction?: string;
}

/** By its exact name, or else by its name without case and punctuation, so that "nyc" finds "N.Y.C.". */
export function named<T>(what: string, name: string, items: readonly T[], nameOf: (item: T) => string): T {
  const alike = items.filter((item) => fold(name) !== '' && fold(nameOf(item)) === fold(name));
  const found =
    items.find((item) => nameOf(item) === name) ??
    alike.find((item) => alike.every((other) => nameOf(other) === nameOf(item)));
  if (found !== undefined) return found;
  const names = new Set(items.map(nameOf));
  const otherwise = items.length === 0 ? 'There is none.' : `There are ${someOf([...names], 12)}.`;
  throw new UnknownNameError(`There is no ${what} ${quote(name)}. ${suggest(name, names, otherwise)}`);
}

export async function answer(day: StoredDay, period: Period, question: Question): Promise<Explanation> {
  const { system } = period.conditions;
  const { location, kind, unit, transaction } = question;
  if (unit !== undefined) {
    return explainUnit(period, system.generators.indexOf(named('unit', unit, system.generators, ({ id }) => id)));
  }
  if (transaction !== undefined) {
    const flow = named(
      'transaction at that time called',
      transaction,
      transactionsOf(period),
      (one) => one.transaction.id,
    );
    const cuts = period.realTime ? await readCuts(day, flow.transaction.id, period.start) : [];
    return explainTransaction(period, flow, cuts);
  }
  if (location === undefined) return explainPrice(period, highestPricedZone(system, period.prices));
  const names = locationNames(system).filter((one) => kind === undefined || one.location.kind === kind);
  return explainPrice(period, named(kind ?? 'location', location, names, ({ name }) => name).location);
}
