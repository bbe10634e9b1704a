import { fold, quote, someOf, suggest } from '../../formats/suggest.js';
import { type Explanation, notesOf } from '../../market/explain/explanation.js';
import {
  highestPricedZone,
  type LocationKind,
  type LocationName,
  locationNames,
  nameOf,
  priceAt,
} from '../../market/explain/locations.js';
import type { Period } from '../../market/explain/period.js';
import { explainPrice } from '../../market/explain/price.js';
import { explainTransaction, transactionsOf } from '../../market/explain/transaction.js';
import { explainUnit } from '../../market/explain/unit.js';
import { dollars } from '../../market/words.js';
import { readCuts, type StoredDay } from './periods.js';

/** The run has nothing of the name that a user gave. The message says what it does have. */
export class UnknownNameError extends Error {
  override readonly name = 'UnknownNameError';
}

/** What is asked of one period. With nothing named, it is the price of the highest-priced zone. */
export interface Question {
  location?: string;
  kind?: LocationKind;
  unit?: string;
  transaction?: string;
}

/** By its exact name, or else by its name without case and punctuation, so that "nyc" finds "N.Y.C.". */
export function named<T>(what: string, name: string, items: readonly T[], nameIn: (item: T) => string): T {
  const alike = items.filter((item) => fold(name) !== '' && fold(nameIn(item)) === fold(name));
  const found =
    items.find((item) => nameIn(item) === name) ??
    alike.find((item) => alike.every((other) => nameIn(other) === nameIn(item)));
  if (found !== undefined) return found;
  const names = new Set(items.map(nameIn));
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
  const all = locationNames(system);
  const names = all.filter(({ kinds }) => kind === undefined || kinds.includes(kind));
  const found = named(kind ?? 'location', location, names, ({ name }) => name);
  const lbmpOf = ({ location: place }: LocationName): number => priceAt(period.prices, place).lbmp;
  const lines = [
    found.kinds.length > 1 &&
      `${found.name} is an external zone, and is posted at the price of ${nameOf(found.location)}.`,
    ...all
      .filter((other) => other.name === found.name && lbmpOf(other) !== lbmpOf(found))
      .map(
        (other) =>
          `${found.name} also names ${nameOf(other.location)}, where the LBMP is ${dollars(lbmpOf(other), 2)}.`,
      ),
  ];
  const explanation = explainPrice(period, found.location);
  return { ...explanation, notes: [...explanation.notes, ...notesOf(['The name', lines])] };
}
