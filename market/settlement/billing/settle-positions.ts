import { payTccs } from '../energy/congestion.js';
import { payDemandResponse, settleDemandReduction } from '../energy/demand.js';
import { settleLoad, settleVirtual } from '../energy/loads.js';
import { servicesGiven, settleServices } from '../energy/services.js';
import { compensableMw, settleSupply } from '../energy/supply.js';
import { settleTransaction } from '../energy/transactions.js';
import { bilateralMwOf, transmissionServices } from '../energy/transmission-service.js';
import { payFuelClaims, payGuarantees } from '../guarantees/guarantees.js';
import { assureMargin } from '../guarantees/margin-assurance.js';
import type { Positions } from '../inputs/positions.js';
import type { Book } from '../ledger/book.js';
import type { BandImbalance } from '../ledger/ledger.js';

/**
 * Every charge that follows from a customer's own positions and the posted prices. None depends on another
 * customer, so this is also a participant's shadow settlement. Returns the imbalances left to be returned in kind.
 */
export function settlePositions(book: Book, positions: Positions): BandImbalance[] {
  const services = transmissionServices(positions);
  const [takenMw, broughtMw] = [bilateralMwOf(services, 'generator'), bilateralMwOf(services, 'load')];
  for (const supplier of positions.suppliers) {
    const settledMw = compensableMw(positions, supplier);
    if (supplier.reduces !== undefined) settleDemandReduction(book, positions, supplier);
    else settleSupply(book, positions, supplier, settledMw, takenMw.get(supplier.id));
    const given = servicesGiven(supplier);
    settleServices(book, positions, supplier, given);
    payFuelClaims(book, positions, supplier);
    const { offers } = supplier;
    if (!offers) continue;
    // Object spread would give each bidder its own hidden class, and slow every field access.
    const bidder = Object.assign({ services: given, offers }, supplier);
    payGuarantees(book, positions, bidder, settledMw);
    assureMargin(book, positions, bidder, settledMw);
  }
  for (const service of services) settleTransaction(book, positions, service);
  for (const virtual of positions.virtuals) settleVirtual(book, positions, virtual);
  for (const responder of positions.responders) payDemandResponse(book, positions, responder);
  payTccs(book, positions);
  return positions.consumers.flatMap((load) => settleLoad(book, positions, load, broughtMw.get(load.id)));
}
