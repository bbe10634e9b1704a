import { sumOf } from '../numbers.js';
import { type Candidate, IN_MIX, type PriceSearch } from './price-search.js';

/** The search is handed on after this many units. */
const UNITS_AT_A_TIME = 4;

interface Manner {
  /** The mixed unit that scores highest is rounded next. */
  score(maxMw: number, shares: number[]): number;
  /** A rounding that costs less than this share of what the gap still allows is taken without trying the others. */
  cheapShare: number;
}

/** Large units go first, so that the small ones can make up for their rounding. Each manner ends somewhere else. */
const MANNERS: Manner[] = [
  { score: (maxMw, shares) => maxMw + Math.max(...shares), cheapShare: 0.05 },
  { score: (maxMw, shares) => maxMw * sumOf(shares, (share) => Math.min(share, 1 - share)), cheapShare: 0.01 },
  { score: (maxMw, shares) => maxMw * Math.max(...shares) ** 4, cheapShare: 0.01 },
];

/** A unit's statuses are rounded up from each of these shares in turn: all, the nearest, none. */
const THRESHOLDS = [0, 0.5, 1];

/** By hour, the share of the mix in which a unit runs. Undefined where that is all or none. */
function mixedShares(candidates: Candidate[]): (number | undefined)[] {
  const mix = candidates.filter(({ weight }) => weight > IN_MIX);
  return (mix[0]?.on ?? []).map((first, t) =>
    mix.every(({ on }) => on[t] === first) ? undefined : sumOf(mix, ({ on, weight }) => (on[t] ? weight : 0)),
  );
}

function nextMixed({ candidates, schedulers }: PriceSearch, { score }: Manner): number | undefined {
  const mixed = candidates.flatMap((own, i) => {
    const shares = mixedShares(own).filter((share) => share !== undefined);
    return shares.length > 0 ? [{ i, score: score(schedulers[i].unit.maxMw, shares) }] : [];
  });
  return mixed.sort((a, b) => b.score - a.score)[0]?.i;
}

/** The cheapest way to make one unit's mixed statuses whole. Undefined when each takes the bound past `ceiling`. */
function rounded(
  search: PriceSearch,
  i: number,
  share: number,
  ceiling: number,
  { cheapShare }: Manner,
): PriceSearch | undefined {
  const shares = mixedShares(search.candidates[i]);
  const roundings = THRESHOLDS.map((least) => shares.map((own) => (own === undefined ? undefined : own >= least)));
  let best: PriceSearch | undefined;
  for (const given of new Map(roundings.map((rounding) => [rounding.join(), rounding])).values()) {
    const most = best?.bound ?? ceiling;
    const tried = search.with(i, given).raise(share, { balanced: true, ceiling: most });
    if (tried.bound < most) best = tried;
    if (best && best.bound - search.bound <= cheapShare * (ceiling - search.bound)) break;
  }
  return best;
}

/**
 * Rounds one unit after another, and lets the prices and the other units answer, until no status is mixed or the bound
 * has risen by `allowance`; then begins again in another manner. Yields the search at first, and as it goes.
 */
export function* priceDives(root: PriceSearch, share: number, allowance: number): Generator<PriceSearch> {
  yield root;
  for (const manner of MANNERS) {
    let search = root;
    for (let step = 1, i = nextMixed(root, manner); i !== undefined; step++) {
      const next = rounded(search, i, share, root.bound + allowance, manner);
      if (!next) break;
      search = next;
      i = nextMixed(search, manner);
      if (i === undefined || step % UNITS_AT_A_TIME === 0) yield search;
    }
  }
}
