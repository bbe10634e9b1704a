import type { LocationPrice } from '../../results/clearing.js';
import { type Columns, at as valueAt } from '../../results/interval-columns.js';
import type { UnitInterval } from '../../results/real-time.js';
import type { Price, UnitOutcome } from '../inputs/positions.js';

// Results are posted by interval and settled by unit. Following one unit through a day's separate results misses the
// processor's cache at every figure, so the figures are first copied to where each unit's day lies together.
// They are read in place, through getters: never spread a packed value.

interface Layout<Item, View> {
  width: number;
  write(figures: Float64Array, at: number, columns: Columns<Item>, k: number): void;
  new (figures: Float64Array, at: number): View;
}

class PackedPrice implements Price {
  static readonly width = 4;

  static write(figures: Float64Array, at: number, price: Columns<LocationPrice>, k: number): void {
    figures[at] = valueAt(price.lbmp, k);
    figures[at + 1] = valueAt(price.energy, k);
    figures[at + 2] = valueAt(price.losses, k);
    figures[at + 3] = valueAt(price.congestion, k);
  }

  constructor(
    private readonly figures: Float64Array,
    private readonly at: number,
  ) {}

  get lbmp(): number {
    return this.figures[this.at];
  }
  get energy(): number {
    return this.figures[this.at + 1];
  }
  get losses(): number {
    return this.figures[this.at + 2];
  }
  get congestion(): number {
    return this.figures[this.at + 3];
  }
}

class PackedUnit implements UnitOutcome {
  static readonly width = 13;

  static write(figures: Float64Array, at: number, unit: Columns<UnitInterval>, k: number): void {
    figures[at] = valueAt(unit.actualMw, k);
    figures[at + 1] = valueAt(unit.basePointMw, k);
    figures[at + 2] = valueAt(unit.signalMw, k);
    figures[at + 3] = valueAt(unit.upperLimitMw, k);
    figures[at + 4] = valueAt(unit.startUpCost, k);
    figures[at + 5] = valueAt(unit.regulationMw, k);
    figures[at + 6] = valueAt(unit.spinningMw, k);
    figures[at + 7] = valueAt(unit.nonSynchronizedMw, k);
    figures[at + 8] = valueAt(unit.thirtyMinuteMw, k);
    figures[at + 9] = Number(valueAt(unit.on, k));
    figures[at + 10] = Number(valueAt(unit.treatment, k) === 'starting');
    const instructed = valueAt(unit.instructed, k);
    figures[at + 11] = instructed === null ? 0 : instructed === 'rtd' ? 1 : 2;
    // Intervals stored before it was kept have no such column.
    figures[at + 12] = (unit.obedientMw && valueAt(unit.obedientMw, k)) ?? Number.NaN;
  }

  constructor(
    private readonly figures: Float64Array,
    private readonly at: number,
  ) {}

  get actualMw(): number {
    return this.figures[this.at];
  }
  get basePointMw(): number {
    return this.figures[this.at + 1];
  }
  get signalMw(): number {
    return this.figures[this.at + 2];
  }
  get upperLimitMw(): number {
    return this.figures[this.at + 3];
  }
  get startUpCost(): number {
    return this.figures[this.at + 4];
  }
  get regulationMw(): number {
    return this.figures[this.at + 5];
  }
  get spinningMw(): number {
    return this.figures[this.at + 6];
  }
  get nonSynchronizedMw(): number {
    return this.figures[this.at + 7];
  }
  get thirtyMinuteMw(): number {
    return this.figures[this.at + 8];
  }
  get on(): boolean {
    return this.figures[this.at + 9] === 1;
  }
  get treatment(): 'starting' | undefined {
    return this.figures[this.at + 10] === 1 ? 'starting' : undefined;
  }
  get instructed(): boolean {
    return this.figures[this.at + 11] !== 0;
  }
  get forReliability(): boolean {
    return this.figures[this.at + 11] === 2;
  }
  get obedientMw(): number | undefined {
    const mw = this.figures[this.at + 12];
    return Number.isNaN(mw) ? undefined : mw;
  }
}

/** From each interval's list, a function that gives the day of the item at a position. */
function pack<Item, View>(layout: Layout<Item, View>, lists: Columns<Item>[]): (k: number) => View[] {
  const { width } = layout;
  const day = lists.length * width;
  const figures = new Float64Array((lists[0]?.count ?? 0) * day);
  for (const [i, list] of lists.entries()) {
    for (let k = 0; k < list.count; k++) layout.write(figures, k * day + i * width, list, k);
  }
  return (k) => lists.map((_, i) => new layout(figures, k * day + i * width));
}

export function packPrices(lists: Columns<LocationPrice>[]): (k: number) => Price[] {
  return pack(PackedPrice, lists);
}

export function packUnits(lists: Columns<UnitInterval>[]): (k: number) => UnitOutcome[] {
  return pack(PackedUnit, lists);
}
