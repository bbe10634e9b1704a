import type { Range } from '../findings.js';
import { meanAt } from '../layout.js';
import { AT_LIMIT_MW, rounding } from '../tolerances.js';
import type { Recomputed } from './balance.js';
import type { Scene } from './scene.js';

/** The shadow prices that agree with using this much of a slack that is priced in steps. */
export function penaltyRange(steps: { upToMw: number | null; price: number }[], usedMw: number): Range {
  const priceAt = (mw: number): number => steps.find(({ upToMw }) => mw <= (upToMw ?? Infinity))?.price ?? Infinity;
  return [usedMw > AT_LIMIT_MW ? priceAt(usedMw - AT_LIMIT_MW) : 0, priceAt(usedMw + AT_LIMIT_MW)];
}

/** Load is shed only at the price of shedding, output is spilt only at its own, and no island's price is beyond them. */
export function checkEnergyPenalties(scene: Scene, { network, loadPlaces, slacksMw, roundingMw }: Recomputed): void {
  const { system, clearing, log } = scene;
  const { loadSheddingCost, overgenerationCost } = scene.settings.network;
  const least = roundingMw + (network.islands.length > 1 ? 1e-4 * clearing.lossesMw : 0);
  for (const [island, place] of loadPlaces.entries()) {
    const price = meanAt(place, (bus) => clearing.prices.buses[bus].lbmp);
    const range: Range = [
      slacksMw[island] > least ? loadSheddingCost : -overgenerationCost,
      slacksMw[island] < -least ? -overgenerationCost : loadSheddingCost,
    ];
    const subject = `load in the island of ${system.buses[network.islands[island][0]].id}`;
    log.within('support', subject, 'given what is shed or spilt, its price', price, range, rounding(3));
  }
}
