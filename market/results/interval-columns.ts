import { posted } from '../numbers.js';
import type { LocationPrice } from './clearing.js';
import type { IntervalResult, UnitInterval } from './real-time.js';

// A day's intervals are read whole to settle, export and audit it, and most of their text would be the same field
// names over and over. So the two long lists are stored a column for each field.

/**
 * A column whose values are all the same holds one, and an absent value is null. Posted figures are held as whole
 * ten-thousandths, which are read several times as fast as decimals.
 */
type Column<Value> = (Value | null)[] | { tenThousandths: number[] };
export type Columns<Item> = { count: number } & { [Field in keyof Item]-?: Column<Exclude<Item[Field], undefined>> };

export type IntervalColumns = Omit<IntervalResult, 'units' | 'prices'> & {
  units: Columns<UnitInterval>;
  prices: Omit<IntervalResult['prices'], 'buses'> & { buses: Columns<LocationPrice> };
};

const PRICE: Record<keyof LocationPrice, true> = {
  lbmp: true,
  energy: true,
  losses: true,
  congestion: true,
  rule: true,
};
const UNIT: Record<keyof UnitInterval, true> = {
  treatment: true,
  on: true,
  startUpCost: true,
  basePointMw: true,
  signalMw: true,
  actualMw: true,
  upperLimitMw: true,
  regulationMw: true,
  spinningMw: true,
  nonSynchronizedMw: true,
  thirtyMinuteMw: true,
  instructed: true,
  storedMwh: true,
  ground: true,
  obedientMw: true,
};

export function priceColumns(prices: LocationPrice[]): Columns<LocationPrice> {
  return columnsOf(prices, PRICE);
}

function isPosted(value: unknown): value is number {
  return typeof value === 'number' && posted(value) === value;
}

function columnOf(values: unknown[]): Column<unknown> {
  if (values.every((value) => value === values[0])) return values.slice(0, 1);
  return values.every(isPosted) ? { tenThousandths: values.map((value) => Math.round(value * 1e4)) } : values;
}

function columnsOf<Item>(items: Item[], fields: Record<keyof Item, true>): Columns<Item> {
  const names = Object.keys(fields) as (keyof Item)[];
  const columns = names.map((field) => [field, columnOf(items.map((item) => item[field] ?? null))]);
  return { count: items.length, ...Object.fromEntries(columns) };
}

export function at<Value>(column: Column<Value>, k: number): Value {
  return (Array.isArray(column) ? column[column.length === 1 ? 0 : k] : column.tenThousandths[k] / 1e4) as Value;
}

function priceAt(columns: Columns<LocationPrice>, k: number): LocationPrice {
  const { lbmp, energy, losses, congestion, rule } = columns;
  return {
    lbmp: at(lbmp, k),
    energy: at(energy, k),
    losses: at(losses, k),
    congestion: at(congestion, k),
    rule: at(rule, k),
  };
}

function unitAt(columns: Columns<UnitInterval>, k: number): UnitInterval {
  const unit: UnitInterval = {
    treatment: at(columns.treatment, k),
    on: at(columns.on, k),
    startUpCost: at(columns.startUpCost, k),
    basePointMw: at(columns.basePointMw, k),
    signalMw: at(columns.signalMw, k),
    actualMw: at(columns.actualMw, k),
    upperLimitMw: at(columns.upperLimitMw, k),
    regulationMw: at(columns.regulationMw, k),
    spinningMw: at(columns.spinningMw, k),
    nonSynchronizedMw: at(columns.nonSynchronizedMw, k),
    thirtyMinuteMw: at(columns.thirtyMinuteMw, k),
  };
  if (at(columns.instructed, k) !== null) unit.instructed = at(columns.instructed, k);
  if (at(columns.storedMwh, k) !== null) unit.storedMwh = at(columns.storedMwh, k);
  if (columns.ground && at(columns.ground, k) !== null) unit.ground = at(columns.ground, k);
  if (columns.obedientMw && at(columns.obedientMw, k) !== null) unit.obedientMw = at(columns.obedientMw, k);
  return unit;
}

function itemsOf<Item>(columns: Columns<Item>, itemAt: (columns: Columns<Item>, k: number) => Item): Item[] {
  const items: Item[] = [];
  for (let k = 0; k < columns.count; k++) items.push(itemAt(columns, k));
  return items;
}

export function isInColumns(interval: IntervalResult | IntervalColumns): interval is IntervalColumns {
  return !Array.isArray(interval.units);
}

export function toColumns(interval: IntervalResult | IntervalColumns): IntervalColumns {
  if (isInColumns(interval)) return interval;
  const { units, prices } = interval;
  return { ...interval, units: columnsOf(units, UNIT), prices: { ...prices, buses: priceColumns(prices.buses) } };
}

export function fromColumns(stored: IntervalResult | IntervalColumns): IntervalResult {
  if (!isInColumns(stored)) return stored;
  const { units, prices } = stored;
  return { ...stored, units: itemsOf(units, unitAt), prices: { ...prices, buses: itemsOf(prices.buses, priceAt) } };
}
