import { own, total } from '../arithmetic.js';
import { figure } from '../findings.js';
import { eachOverload } from '../grid/outages.js';
import { AT_LIMIT_MW, FLOW_DRIFT_MW, rounding } from '../tolerances.js';
import type { Recomputed } from './balance.js';
import { branchLimitMw, interfaceLimitMw } from './flows.js';
import { transactionMargin } from './interchange.js';
import { ancillaryValues } from './prices.js';
import { servicesMw } from './reserves.js';
import type { Scene } from './scene.js';
import { gainFromMoreEnergy } from './support.js';

/** Room enough for the increment, even where several times as much must be moved to serve it. */
const ROOM_MW = 20 * AT_LIMIT_MW;

function isAnyFlowAtLimit(scene: Scene, { flowsMw, network }: Recomputed): boolean {
  const { system, clearing } = scene;
  const nearMw = ROOM_MW + FLOW_DRIFT_MW;
  let reached =
    system.branches.some((branch, k) => Math.abs(flowsMw[k]) > branchLimitMw(scene, branch, false) - nearMw) ||
    clearing.interfaceFlowsMw.some(
      (mw, k) => mw > interfaceLimitMw(scene, k, 1) - nearMw || -mw > interfaceLimitMw(scene, k, -1) - nearMw,
    );
  if (reached) return true;
  const limitsMw = Float64Array.from(system.branches, (branch) => branchLimitMw(scene, branch, true) - nearMw);
  eachOverload(network.outages, flowsMw, limitsMw, () => {
    reached = true;
  });
  return reached;
}

/** A unit that could serve more load at its offer, giving up nothing at this time or any other. */
function unitWithRoom({ units, clearing, layout }: Scene, { network, loadPlaces }: Recomputed): number {
  return units.findIndex((unit, i) => {
    const dispatch = clearing.units[i];
    const roomMw = Math.min(dispatch.upperMw, unit.ceilingMw - servicesMw(dispatch)) - dispatch.outputMw;
    const isFlexible = unit.offer.mode.endsWith('-flexible') && !unit.generator.reservoir && !unit.rampTied;
    const servesAllLoad = loadPlaces.length === 1 || network.islandOf[layout.generatorBuses[i]] === 0;
    return roomMw > ROOM_MW && isFlexible && layout.zoneOf(i) !== null && servesAllLoad;
  });
}

/** What each bid and transaction would gain by taking less power, or giving more. */
function gainsOfTraders(scene: Scene): number[] {
  const { clearing, layout, bids, flowing } = scene;
  const ofBids = bids.flatMap((bid) => {
    const [mw, { lbmp }] = [own(clearing.bidsMw, bid.id) ?? 0, clearing.prices.zones[layout.zone(bid.zone)]];
    return (bid.kind === 'virtual-supply' ? mw < bid.mw : mw > 0) ? lbmp - bid.price : [];
  });
  const ofTransactions = flowing.flatMap(({ transaction, mw }) => {
    // Its margin is spread over hours, so it may be the marginal one at any price.
    if (transaction.minRunHours > 1) return 0;
    const inward = total(layout.crossings(transaction), ({ sign }) => sign) >= 0 ? 1 : -1;
    // 16.3.3: day-ahead, a non-firm import's bid is not used.
    const margins = [false, !transaction.firm].map((takesPrice) =>
      transactionMargin(scene, clearing, transaction, takesPrice),
    );
    return (inward > 0 ? mw < transaction.mw : mw > 0) ? margins.map((margin) => -Math.abs(margin)) : [];
  });
  return [...ofBids.map((gain) => -Math.abs(gain)), ...ofTransactions];
}

/**
 * 17.1: a price is that of an increment of load. So where one can be served with no penalty, the price covers the cost
 * of someone's serving it. A price that merely supports the dispatch may be as low as that of the last MW.
 */
export function checkNextMw(scene: Scene, recomputed: Recomputed): void {
  const { system, layout, clearing, log } = scene;
  const free = unitWithRoom(scene, recomputed);
  if (free < 0 || clearing.overgenerationMw > 0 || isAnyFlowAtLimit(scene, recomputed)) return;
  const ofUnits = scene.units.map((_, i) =>
    gainFromMoreEnergy(scene, i, ancillaryValues(system, clearing, layout.zoneOf(i))),
  );
  const shortBy = -Math.max(...ofUnits, ...gainsOfTraders(scene));
  const { lbmp } = clearing.prices.buses[layout.generatorBuses[free]];
  const what = `at ${figure(lbmp)} $/MWh, the least that anyone would lose by serving the next MW`;
  log.atMost('next-mw', 'system', what, shortBy, 0, rounding(6 + 2 * system.requirements.length));
}
