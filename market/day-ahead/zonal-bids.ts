import { weighted } from '../case/lookup.js';
import type { Solved } from '../commitment/solved.js';
import type { Edition } from '../editions.js';
import type { Block, Problem } from '../model/problem.js';
import { entryOf, sum } from '../numbers.js';
import { adviceAt, blocksAt } from '../pricing/clearing.js';

// A dispatch clears a bid against the price where it lies, but a bid settles at its zone's price, whose weights it
// may itself move (17.1.5). Where the two differ, the dispatch is repeated until each bid agrees with what it pays.

/** In $/MWh: how far a bid may be on the wrong side of its price, when it is cleared and when it is not. */
const MOST_LOSS = 1e-4;
const MOST_FORGONE = 5e-3;
/** Losses make a price a little rough. So from this round on, a marginal bid aims at half of this gain, and may keep all of it. */
const ROUGH_FROM_ROUND = 3;
const ROUGH_GAIN = 0.04;
const SAME_MW = 1e-4;
const NARROW_MW = 2e-3;
/** A bid's price is shifted in the first rounds. If it still swings, its MW are found by halving. */
const SHIFTING_ROUNDS = 8;
const HALVING_ROUNDS = 20;

interface Outcome {
  mw: number;
  /** What a MW of it earns at its zone's price, and at the price where it lies. */
  gain: number;
  localGain: number;
}

function outcomesOf(bids: Block[], solved: Solved, edition: Edition, hours: number): (Outcome | undefined)[] {
  const byHour = Array.from({ length: hours }, (_, t) => {
    const { buses, zones } = adviceAt(solved, t, edition, true).prices;
    return { buses: buses.map(({ lbmp }) => lbmp), zones, bidsMw: blocksAt(solved, t, 'bid') };
  });
  return bids.map(({ id, zone, first, spread, price }) => {
    if (zone === undefined || first >= hours) return undefined;
    const { buses, zones, bidsMw } = byHour[first];
    const gain = Math.sign(sum(spread.shares)) * zones[zone].lbmp - price;
    return { mw: entryOf(bidsMw, id) ?? 0, gain, localGain: weighted(spread, buses) - price };
  });
}

/** The search for one bid's MW. */
class Search {
  /** As the next dispatch takes it. */
  block: Block;
  private last?: Outcome;
  private retreats = 0;
  private range?: { lowMw: number; highMw: number };

  constructor(private readonly bid: Block) {
    this.block = bid;
  }

  /** Says whether the bid had to change. */
  adjust(outcome: Outcome, round: number): boolean {
    const loses = outcome.gain < -MOST_LOSS && outcome.mw > SAME_MW;
    const roughGain = round >= ROUGH_FROM_ROUND && outcome.mw > SAME_MW ? ROUGH_GAIN : 0;
    const forgoes = outcome.gain > Math.max(MOST_FORGONE, roughGain) && outcome.mw < this.bid.upperMw - SAME_MW;
    if (round >= SHIFTING_ROUNDS + HALVING_ROUNDS) return loses && this.retreat(outcome);
    if (!loses && !forgoes) return false;
    return round < SHIFTING_ROUNDS ? this.shift(outcome, roughGain / 2) : this.halve(outcome, loses);
  }

  private shift(outcome: Outcome, aimedGain: number): boolean {
    const { last, bid } = this;
    const { gain, localGain } = outcome;
    // A marginal bid sets the price where it lies, and its zone's price follows by only a part of that.
    const isMarginal = ({ mw }: Outcome): boolean => mw > SAME_MW && mw < bid.upperMw - SAME_MW;
    const slope =
      last && isMarginal(last) && isMarginal(outcome) ? (gain - last.gain) / (localGain - last.localGain) : 1;
    this.block = {
      ...bid,
      price: bid.price + localGain - (gain - aimedGain) / (slope > 0.01 && slope < Infinity ? slope : 1),
    };
    this.last = outcome;
    return true;
  }

  private halve(outcome: Outcome, loses: boolean): boolean {
    const { lowMw, highMw } = this.range ?? { lowMw: 0, highMw: this.bid.upperMw };
    this.range = loses ? { lowMw, highMw: outcome.mw } : { lowMw: outcome.mw, highMw };
    const widthMw = this.range.highMw - this.range.lowMw;
    if (widthMw < NARROW_MW) return loses && this.retreat(outcome);
    return this.hold(this.range.lowMw + widthMw / 2);
  }

  /** No bid is left to pay more than it bid. Other bids and hours may have moved its price, so the steps back grow. */
  private retreat({ mw }: Outcome): boolean {
    const heldMw = Math.max(0, mw - NARROW_MW * 3 ** this.retreats++);
    this.range = { lowMw: heldMw, highMw: heldMw };
    return this.hold(heldMw);
  }

  private hold(mw: number): boolean {
    this.block = { ...this.bid, lowerMw: mw, upperMw: mw };
    return true;
  }
}

/** Dispatches so that the bids of the first `hours` clear against their zones' prices. */
export function withZonalBids(
  problem: Problem,
  edition: Edition,
  hours: number,
  dispatch: (problem: Problem) => Solved,
): Solved {
  const { system, blocks } = problem;
  let solved = dispatch(problem);
  // In a zone with no load at a bus of its own, every bid lies as the zone's price is weighted.
  const isLocated = ({ zone }: Block): boolean =>
    zone !== undefined && system.loads.some((load) => load.bus !== undefined && load.zone === system.zones[zone].id);
  if (!blocks.some(isLocated)) return solved;
  const searches = blocks.map((block) => new Search(block));
  for (let round = 0; ; round++) {
    const changes = outcomesOf(blocks, solved, edition, hours).map(
      (outcome, k) => outcome && isLocated(blocks[k]) && searches[k].adjust(outcome, round),
    );
    if (!changes.includes(true)) return solved;
    solved = dispatch({ ...problem, blocks: searches.map(({ block }) => block) });
  }
}

/** The problem with each bid held at what an earlier pass cleared. */
export function withBidsHeld(problem: Problem, clearings: { bidsMw: Record<string, number> }[]): Problem {
  const blocks = problem.blocks.map((block) => {
    const mw = block.kind === 'bid' ? entryOf(clearings[block.first].bidsMw, block.id) : undefined;
    return mw === undefined ? block : { ...block, lowerMw: mw, upperMw: mw, zone: undefined };
  });
  return { ...problem, blocks };
}
