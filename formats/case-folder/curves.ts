import type { AncillaryOffer, OfferStep, Requirement, StartUpCost } from '../../market/case/system.js';
import type { Reporter } from '../table/ids.js';
import type { RowIn } from './tables/index.js';
import { type Numbered, nameOf, SHORTAGES, START_UPS, STEPS } from './tables/numbered.js';

interface Pair {
  position: number;
  cost: number;
}

/** `above` is what the first position must exceed; `blank` gives the position of a pair that may leave it out. */
interface Shape {
  above: { value: number; name: string };
  blank: (index: number, count: number) => number | undefined;
}

/** The curve that a row's numbered columns spell, with a problem reported for each pair that is out of order. */
function pairsIn(sheet: Reporter, row: { row: number }, numbered: Numbered, shape: Shape): Pair[] {
  const cells = row as Record<string, number | undefined>;
  const given = Array.from({ length: numbered.most }, (_, k) => ({
    position: nameOf(numbered.position, k),
    cost: nameOf(numbered.cost, k),
  })).filter((names) => cells[names.position] !== undefined || cells[names.cost] !== undefined);
  const report = (column: string, message: string, remedy: string): void =>
    sheet.report({ row: row.row, column }, message, remedy);
  const pairs: Pair[] = [];
  let floor = shape.above;
  for (const [k, names] of given.entries()) {
    const [position, cost] = [cells[names.position] ?? shape.blank(k, given.length), cells[names.cost]];
    if (position === undefined || cost === undefined) {
      const [blank, other] = cost === undefined ? [names.cost, names.position] : [names.position, names.cost];
      report(blank, `The cell is blank, but ${other} is not.`, 'Fill in both or neither.');
      continue;
    }
    const before = pairs.at(-1)?.cost ?? -Infinity;
    if (position <= floor.value) {
      report(
        names.position,
        `${position} is not above ${floor.name}, ${floor.value}.`,
        'Raise it, or remove the pair.',
      );
    }
    if (cost < before) report(names.cost, `${cost} is below the one before it, ${before}.`, `Use at least ${before}.`);
    floor = { value: position, name: names.position };
    pairs.push({ position, cost });
  }
  return pairs;
}

export function stepsIn(sheet: Reporter, row: { row: number }, minGenMw: number, upperMw: number): OfferStep[] {
  const above = { value: minGenMw, name: 'minimum generation' };
  const pairs = pairsIn(sheet, row, STEPS, { above, blank: (k, count) => (k === count - 1 ? upperMw : undefined) });
  return pairs.map(({ position, cost }) => ({ upToMw: position, price: cost }));
}

const NO_FLOOR = { value: -Infinity, name: '' };

export function startUpsIn(sheet: Reporter, row: { row: number }): StartUpCost[] {
  const pairs = pairsIn(sheet, row, START_UPS, { above: NO_FLOOR, blank: (k) => (k === 0 ? 0 : undefined) });
  return pairs.map(({ position, cost }) => ({ offlineHours: position, cost }));
}

export function demandCurveIn(sheet: Reporter, row: { row: number }): Requirement['demandCurve'] {
  const blank: Shape['blank'] = (k, count) => (k === count - 1 ? Infinity : undefined);
  const pairs = pairsIn(sheet, row, SHORTAGES, { above: NO_FLOOR, blank });
  if (Number.isFinite(pairs.at(-1)?.position)) {
    const at = { row: row.row, column: nameOf(SHORTAGES.position, pairs.length - 1) };
    sheet.report(at, 'A larger shortfall would have no price.', 'Leave the MW of the last step blank.');
  }
  return pairs.map(({ position, cost }) => ({ upToMw: Number.isFinite(position) ? position : null, price: cost }));
}

export function ancillaryPricesIn(row: RowIn<'offers' | 'referenceLevels'>): AncillaryOffer {
  return {
    regulationPrice: row.regulation_usd_per_mw,
    spinningPrice: row.spinning_usd_per_mw,
    nonSynchronizedPrice: row.non_synchronized_usd_per_mw,
    thirtyMinutePrice: row.thirty_minute_usd_per_mw,
  };
}
