import type { LocationPrice } from '../results/clearing.js';
import type { UnitInterval } from '../results/real-time.js';
import type { Price, UnitOutcome } from './positions.js';

// Results are posted by interval and settled by unit. Following one unit through a day's separate results misses the
// processor's cache at every figure, so the figures are first copied to where each unit's day lies together.
// They are read in place, through getters: never spread a packed value.

interface Layout<Item, View> {
  width: number;
  write(figures: Float64Array, at: number, item: Item): void;
  new (figures: Float64Array, at: number): View;
}

class PackedPrice implements Price {
  static readonly width = 4;

  static write(figures: Float64Array, at: number, price: LocationPrice): void {
    figures[at] = price.lbmp;
    figures[at + 1] = price.energy;
    figures[at + 2] = price.losses;
    figures[at + 3] = price.congestion;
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
  static readonly width = 12;

  static write(figures: Float64Array, at: number, unit: UnitInterval): void {
    figures[at] = unit.actualMw;
    figures[at + 1] = unit.basePointMw;
    figures[at + 2] = unit.signalMw;
    figures[at + 3] = unit.upperLimitMw;
    figures[at + 4] = unit.startUpCost;
    figures[at + 5] = unit.regulationMw;
    figures[at + 6] = unit.spinningMw;
    figures[at + 7] = unit.nonSynchronizedMw;
    figures[at + 8] = unit.thirtyMinuteMw;
    figures[at + 9] = Number(unit.on);
    figures[at + 10] = Number(unit.treatment === 'starting');
    figures[at + 11] = Number(unit.instructed !== undefined);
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
    return this.figures[this.at + 11] === 1;
  }
}

/** From each interval's list, a function that gives the day of the item at a position. */
function pack<Item, View>(layout: Layout<Item, View>, lists: Item[][]): (k: number) => View[] {
  const { width } = layout;
  const day = lists.length * width;
  const figures = new Float64Array((lists[0]?.length ?? 0) * day);
  for (const [i, list] of lists.entries()) {
    for (let k = 0; k < list.length; k++) layout.write(figures, k * day + i * width, list[k]);
  }
  return (k) => lists.map((_, i) => new layout(figures, k * day + i * width));
}

export function packPrices(lists: LocationPrice[][]): (k: number) => Price[] {
  return pack(PackedPrice, lists);
}

export function packUnits(lists: UnitInterval[][]): (k: number) => UnitOutcome[] {
  return pack(PackedUnit, lists);
}
