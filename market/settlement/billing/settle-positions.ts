import { payTccs } from '../energy/congestion.js';
import { payDemandResponse, settleDemandReduction } from '../energy/demand.js';
import { settleExportImbalances } from '../energy/imbalance.js';
import { settleLoad, settleVirtual } from '../energy/loads.js';
import { servicesGiven, settleServices } from '../energy/services.js';
import { compensableMw, settleSupply } from '../energy/supply.js';
import { settleTransaction } from '../energy/transactions.js';
import { bilateralMwOf, transmissionServices } from '../energy/transmission-service.js';
import { payFuelClaims } from '../guarantees/claims.js';
import { payGuarantees } from '../guarantees/guarantees.js';
import { assureMargin } from '../guarantees/margin-assurance.js';
import { startUpCostsOf } from '../guarantees/terms.js';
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
  const inKind: BandImbalance[] = [];
  const unreducedMw = new Map<string, number[]>();
  for (const supplier of positions.suppliers) {
    const bilateralMw = takenMw.get(supplier.id);
    const settledMw = compensableMw(positions, supplier, bilateralMw);
    const exported =
      bilateralMw &&
      supplier.reduces === undefined &&
      settleExportImbalances(book, positions, supplier, services, bilateralMw);
    if (supplier.reduces !== undefined) {
      const others = unreducedMw.get(supplier.reduces);
      const own = settleDemandReduction(book, positions, supplier);
      unreducedMw.set(supplier.reduces, others?.map((mw, i) => mw + own[i]) ?? own);
    } else if (exported) {
      const countedMw = compensableMw(positions, supplier, bilateralMw, exported.madeUpMw);
      settleSupply(book, positions, supplier, countedMw, bilateralMw, exported.madeUpMw);
      inKind.push(...exported.inKind);
    } else settleSupply(book, positions, supplier, settledMw, bilateralMw);
    const given = servicesGiven(supplier);
    settleServices(book, positions, supplier, given);
    payFuelClaims(book, positions, supplier);
    const { offers } = supplier;
    if (!offers) continue;
    // Object spread would give each bidder its own hidden class, and slow every field access.
    const bidder = Object.assign({ services: given, offers, startUpCosts: startUpCostsOf(supplier) }, supplier);
    payGuarantees(book, positions, bidder, settledMw);
    assureMargin(book, positions, bidder, settledMw);
  }
  for (const service of services) settleTransaction(book, positions, service);
  for (const virtual of positions.virtuals) settleVirtual(book, positions, virtual);
  for (const responder of positions.responders) payDemandResponse(book, positions, responder);
  payTccs(book, positions);
  for (const load of positions.consumers)
    inKind.push(...settleLoad(book, positions, load, broughtMw.get(load.id), unreducedMw.get(load.id)));
  return inKind;
}
