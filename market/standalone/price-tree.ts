import { sumOf } from '../numbers.js';
import { deepestCut } from './capacity-cuts.js';
import type { ThermalUnit } from './commitment-case.js';
import type { PriceSearch } from './price-search.js';
import type { Quota } from './quotas.js';

// Branch and bound on how many units of a size run in an hour. Forbidding one unit would only call up its like.

/** Units are of a size when the largest is within this ratio of the smallest. */
const LIKE_SIZE = 1.15;
const WHOLE = 1e-3;

function groupsBySize(thermal: ThermalUnit[]): number[][] {
  const groups: number[][] = [];
  const free = [...thermal.keys()].filter((i) => !thermal[i].mustRun);
  for (const i of free.sort((a, b) => thermal[a].maxMw - thermal[b].maxMw)) {
    const last = groups.at(-1);
    if (last && thermal[i].maxMw <= LIKE_SIZE * thermal[last[0]].maxMw) last.push(i);
    else groups.push([i]);
  }
  return groups;
}

/** By unit, the share of the mix in which it runs in an hour. */
function sharesIn({ candidates }: PriceSearch, hour: number): number[] {
  return candidates.map((own) => sumOf(own, ({ on, weight }) => (on[hour] ? weight : 0)));
}

export class PriceTree {
  /** Between them they allow every commitment. By rising bound. */
  private readonly leaves: PriceSearch[];
  private readonly groups: number[][];

  constructor(
    private readonly thermal: ThermalUnit[],
    root: PriceSearch,
    private readonly share: number,
  ) {
    this.leaves = [root];
    this.groups = groupsBySize(thermal);
  }

  /** The leaf whose bound is the tree's. */
  get lowest(): PriceSearch {
    return this.leaves[0];
  }

  /** Adds the roundings of capacity that the lowest leaf's mix breaks. False when there are none. */
  cut(ceiling: number): boolean {
    const leaf = this.raised(this.lowest, ceiling);
    const { loadMw, reserveMw, renewableMw } = leaf.need;
    const sizesMw = this.thermal.map(({ maxMw }) => maxMw);
    const cuts = loadMw.flatMap(
      (mw, t) => deepestCut(sizesMw, mw + reserveMw[t] - renewableMw[t][1], sharesIn(leaf, t), t) ?? [],
    );
    this.replaceLowest([cuts.length > 0 ? this.raised(leaf.with(cuts), ceiling) : leaf]);
    return cuts.length > 0;
  }

  /** Splits the lowest leaf, and raises each half no further than `ceiling`. False when there is nothing to split. */
  branch(ceiling: number): boolean {
    const leaf = this.raised(this.lowest, ceiling);
    const alone = this.groups.flat().map((i) => [i]);
    const halves = leaf.bound < ceiling ? (this.halves(leaf, this.groups) ?? this.halves(leaf, alone)) : undefined;
    this.replaceLowest(halves?.map((quota) => this.raised(leaf.with([quota]), ceiling)) ?? [leaf]);
    return halves !== undefined;
  }

  private raised(leaf: PriceSearch, ceiling: number): PriceSearch {
    return leaf.raise(this.share, { balanced: true, ceiling });
  }

  private replaceLowest(leaves: PriceSearch[]): void {
    this.leaves.splice(0, 1, ...leaves);
    this.leaves.sort((a, b) => a.bound - b.bound);
  }

  /** Where a fraction of a unit is worth most: at most the whole count beneath the mix's, or at least the next. */
  private halves(leaf: PriceSearch, groups: number[][]): Quota[] | undefined {
    let best: { units: number[]; hour: number; running: number; sizeMw: number } | undefined;
    let most = 0;
    for (const [hour, price] of leaf.prices.energy.entries()) {
      const shares = sharesIn(leaf, hour);
      for (const units of groups) {
        const sizeMw = Math.max(1, this.thermal[units[0]].maxMw);
        const running = sumOf(units, (i) => shares[i]);
        const fraction = Math.abs(running - Math.round(running));
        const worth = fraction * sizeMw * (leaf.meanPrice + Math.abs(price));
        if (fraction > WHOLE && worth > most) [most, best] = [worth, { units, hour, running, sizeMw }];
      }
    }
    if (!best) return undefined;
    const { units, hour, running, sizeMw } = best;
    const quota = (weightMw: number, count: number): Quota => {
      const weightsMw = this.thermal.map((_, i) => (units.includes(i) ? weightMw : 0));
      return { hour, weightsMw, neededMw: count * weightMw, implied: false };
    };
    return [quota(-sizeMw, Math.floor(running)), quota(sizeMw, Math.ceil(running))];
  }
}
