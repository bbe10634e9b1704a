import type { System } from '../../case/system.js';
import type { AncillarySchedule, LocationPrice, Prices } from '../../results/clearing.js';
import type { Log } from '../findings.js';
import { ANCILLARY_PRODUCTS, checkSums, LOCATIONS } from '../solve/prices.js';
import { SERVICE_NAMES } from '../solve/reserves.js';

export function checkSamePrice(
  log: Log,
  id: string,
  posted: LocationPrice,
  solved: LocationPrice,
  tolerance = 0,
): void {
  log.equal('posted-prices', id, 'its LBMP', posted.lbmp, solved.lbmp, tolerance);
  log.equal('posted-prices', id, 'its loss component', posted.losses, solved.losses, tolerance);
  log.equal('posted-prices', id, 'its congestion component', posted.congestion, solved.congestion, tolerance);
}

/** Posted prices add up, and are the pricing pass's at the kinds of location that no later rule has repriced. */
export function checkPostedPrices(
  log: Log,
  system: System,
  posted: Prices,
  solved: Prices,
  unchanged: readonly (typeof LOCATIONS)[number][] = LOCATIONS,
): void {
  checkSums(log, system, posted);
  for (const kind of unchanged)
    for (const [k, { id }] of system[kind].entries()) checkSamePrice(log, id, posted[kind][k], solved[kind][k]);
  for (const [k, { id }] of system.zones.entries()) {
    for (const product of ANCILLARY_PRODUCTS)
      log.equal(
        'posted-prices',
        id,
        `its ${SERVICE_NAMES[product]} price`,
        posted.ancillary[k][product],
        solved.ancillary[k][product],
        0,
      );
  }
}

export function checkPostedServices(log: Log, id: string, posted: AncillarySchedule, solved: AncillarySchedule): void {
  for (const product of ANCILLARY_PRODUCTS)
    log.equal('posted-schedules', id, SERVICE_NAMES[product], posted[`${product}Mw`], solved[`${product}Mw`], 0);
}
