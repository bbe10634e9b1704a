import { checkBalance } from './balance.js';
import { checkConstraints, checkFlows } from './flows.js';
import { checkTransferLimits, checkTransferPrices } from './interchange.js';
import { checkNextMw } from './next-mw.js';
import { checkEnergyPenalties } from './penalties.js';
import { checkPrices } from './prices.js';
import { checkReserves } from './reserves.js';
import type { Scene } from './scene.js';
import { checkSupport } from './support.js';
import { checkUnits } from './unit-limits.js';

/** All that can be checked of one time point alone. `onBids` is false for a pass that minimises something else. */
export function checkClearing(scene: Scene, onBids = true): void {
  const { clearing, bids, flowing, log } = scene;
  const known = new Set([...bids.map(({ id }) => id), ...flowing.map(({ transaction }) => transaction.id)]);
  for (const id of [clearing.bidsMw, clearing.transactionsMw].flatMap(Object.keys))
    log.holds('transactions', id, known.has(id), 'it is scheduled, but was not bid');
  const recomputed = checkBalance(scene);
  checkFlows(scene, recomputed);
  checkUnits(scene);
  checkReserves(scene);
  checkTransferLimits(scene, log, scene.facts, flowing, clearing);
  checkTransferPrices(scene);
  checkPrices(scene, recomputed, checkConstraints(scene, recomputed));
  checkEnergyPenalties(scene, recomputed);
  if (onBids) checkSupport(scene, recomputed);
  if (scene.setsPrices) checkNextMw(scene, recomputed);
}
