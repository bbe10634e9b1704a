import { bestBranching, groupsBySize, halvesOf } from './branching.js';
import { deepestCut } from './capacity-cuts.js';
import type { ThermalUnit } from './commitment-case.js';
import type { PriceSearch } from './price-search.js';

/** What a mix may leave unmet: to be exact, and to be good enough to branch on, as a share of the size branched on. */
const UNMET = { mw: 1e-4, share: 0.05 };

/** Branch and bound, with each leaf's bound from its own prices. */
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
    const cuts = loadMw.flatMap((mw, t) => {
      const shares = sizesMw.map((_, i) => leaf.shareOn(i, t));
      return deepestCut(sizesMw, mw + reserveMw[t] - renewableMw[t][1], shares, t) ?? [];
    });
    this.replaceLowest([cuts.length > 0 ? this.raised(leaf.with(cuts), ceiling) : leaf]);
    return cuts.length > 0;
  }

  /** Splits the lowest leaf, and raises each half no further than `ceiling`. False when it stays lowest, unsplit. */
  branch(ceiling: number): boolean {
    const { thermal, groups, lowest: leaf } = this;
    let branching = bestBranching(leaf, thermal, groups);
    if (!branching && this.raised(leaf, ceiling).bound < ceiling)
      branching = bestBranching(leaf, thermal, [...groups, ...groups.flat().map((i) => [i])]);
    const unmetMw = UNMET.share * (branching?.sizeMw ?? 0);
    const halves = branching && halvesOf(branching, thermal).map((quota) => leaf.with([quota]));
    this.replaceLowest(halves?.map((half) => this.raised(half, ceiling, unmetMw)) ?? [leaf]);
    return this.lowest !== leaf;
  }

  private raised(leaf: PriceSearch, ceiling: number, unmetMw = UNMET.mw): PriceSearch {
    return leaf.raise(this.share, { unmetMw, ceiling });
  }

  private replaceLowest(leaves: PriceSearch[]): void {
    this.leaves.splice(0, 1, ...leaves);
    this.leaves.sort((a, b) => a.bound - b.bound);
  }
}
