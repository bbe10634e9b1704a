import { overlapSeconds } from '../../calendar/time.js';
import type { Clearing } from '../../results/clearing.js';
import { own, total } from '../arithmetic.js';
import type { Flow, Network } from '../grid/network.js';
import { inject, meanAt, type Place, sharedBy } from '../layout.js';
import { lossToleranceMw, rounding } from '../tolerances.js';
import { bidPlace, zonalPlaces } from './places.js';
import type { Scene } from './scene.js';

/** The audit's own power flow for a clearing's schedules. */
export interface Recomputed extends Flow {
  network: Network;
  /** The buses of each zone, as its price weights them. */
  zonePlaces: Place[];
  /** The same by its fixed load alone, which is where virtual bids lie. */
  fixedPlaces: Place[];
  /** By island: where its load lies, and its shedding less its overgeneration. */
  loadPlaces: Place[];
  slacksMw: number[];
  /** The most that rounding of the stored schedules can move a flow or a balance. */
  roundingMw: number;
}

/** Everything but fixed load and slacks, as MW at a place. */
function schedules(scene: Scene, zonePlaces: Place[]): [Place, number][] {
  const { system, layout, clearing } = scene;
  return [
    ...clearing.units.map(({ outputMw }, i): [Place, number] => [[[layout.generatorBuses[i], 1]], outputMw]),
    ...system.dcLines.map(({ from, to }, k): [Place, number] => [between(scene, from, to), clearing.dcLinesMw[k]]),
    ...scene.bids.map((bid): [Place, number] => [
      bidPlace(scene, bid, zonePlaces),
      (bid.kind === 'virtual-supply' ? 1 : -1) * (own(clearing.bidsMw, bid.id) ?? NaN),
    ]),
    ...scene.flowing.flatMap(({ transaction, mw }) =>
      layout.crossings(transaction).map(({ proxy, sign }): [Place, number] => [layout.proxyPlaces[proxy], sign * mw]),
    ),
  ];
}

function between({ layout }: Scene, from: string, to: string): Place {
  return [
    [layout.bus(from), -1],
    [layout.bus(to), 1],
  ];
}

/** Shunts, unscheduled flows and load as curtailed, and the offsets on controlled ties. */
function unscheduled(scene: Scene): Float64Array {
  const { system, facts, caps } = scene;
  const byBus = Float64Array.from(system.buses, ({ shuntMw }) => -shuntMw);
  for (const { id, entersAt, leavesAt } of system.unscheduledFlows) {
    const mw = facts.mw('unscheduled-flow', id) ?? 0;
    const cuts = caps.filter((cap) => cap.kind === 'unscheduled-flow' && cap.id === id);
    const limitsMw = cuts.filter((cap) => overlapSeconds(cap, facts.span) > 0).map(({ limitMw }) => limitMw);
    inject(byBus, between(scene, leavesAt, entersAt), Math.sign(mw) * Math.min(Math.abs(mw), ...limitsMw));
  }
  for (const { bus, mw } of scene.loadCuts ?? []) byBus[bus] += mw;
  for (const { bus, ties } of system.proxies)
    for (const tie of ties) inject(byBus, between(scene, bus, tie.bus), facts.mw('tie-offset', tie.id) ?? 0);
  return byBus;
}

/** A clearing gives its slacks as totals. Each goes to the islands that need it, or failing those to the first. */
function allot(mw: number, needsMw: number[]): number[] {
  const neededMw = total(needsMw, (need) => Math.max(need, 0));
  return needsMw.map((need, island) => (neededMw > 0 ? (mw * Math.max(need, 0)) / neededMw : island === 0 ? mw : 0));
}

/** What each load lost. A run stored before that was kept shared it among all loads alike. */
export function unservedMw({ unservedMw: stated, shedMw, loadsMw }: Clearing): number[] {
  const demandMw = total(loadsMw, (mw) => Math.max(mw, 0));
  return stated ?? loadsMw.map((mw) => (mw > 0 ? mw * Math.min(shedMw / demandMw, 1) : 0));
}

/** Load is lost only in an island that is short, or at a bus that was curtailed. */
function checkUnserved(scene: Scene, loadPlaces: Place[], slacksMw: number[], toleranceMw: number): void {
  const { system, layout, clearing, log, loadsMw, loadCuts } = scene;
  const cutMw = total(loadCuts ?? [], ({ mw }) => mw);
  log.equal('balance', 'system', 'the load curtailed', clearing.curtailedLoadMw ?? 0, cutMw, rounding(1));
  if (!clearing.unservedMw && (!loadCuts || clearing.shedMw + cutMw === 0)) return;
  const [lostMw, demandMw] = [0, 1].map(() => new Float64Array(system.buses.length));
  for (const { bus, mw } of loadCuts ?? []) lostMw[bus] += mw;
  for (const [island, place] of loadPlaces.entries()) inject(lostMw, place, Math.max(slacksMw[island], 0));
  for (const [k, mw] of loadsMw.entries()) inject(demandMw, layout.loadPlaces[k], Math.max(mw, 0));
  for (const [k, mw] of unservedMw(clearing).entries()) {
    const share = meanAt(layout.loadPlaces[k], (bus) =>
      demandMw[bus] > 0 ? Math.min(lostMw[bus] / demandMw[bus], 1) : 0,
    );
    log.equal('balance', system.loads[k].id, 'what is shed of it', mw, Math.max(loadsMw[k], 0) * share, toleranceMw);
  }
}

/** Checks the loads, the balance and the losses of a clearing, and gives its flows. */
export function checkBalance(scene: Scene): Recomputed {
  const { system, layout, clearing, log } = scene;
  const network = scene.networks.under(scene.facts);
  const busLoadsMw = new Float64Array(system.buses.length);
  for (const [k, mw] of scene.loadsMw.entries()) {
    log.equal('inputs', system.loads[k].id, 'its load', clearing.loadsMw[k], mw, rounding(1));
    inject(busLoadsMw, layout.loadPlaces[k], mw);
  }
  const fixedPlaces = zonalPlaces(scene, busLoadsMw);
  const scheduled = schedules(scene, fixedPlaces);
  const boughtMw = busLoadsMw.slice();
  for (const bid of scene.bids.filter(({ kind }) => kind === 'price-capped-load'))
    inject(boughtMw, bidPlace(scene, bid, fixedPlaces), own(clearing.bidsMw, bid.id) ?? NaN);
  const zonePlaces = zonalPlaces(scene, boughtMw);
  const netMw = unscheduled(scene).map((mw, bus) => mw - busLoadsMw[bus]);
  for (const [place, mw] of scheduled) inject(netMw, place, mw);
  const roundingMw = rounding(scheduled.filter(([, mw]) => mw !== 0).length + 3);

  const surplusesMw = network.islands.map((buses) => total(buses, (bus) => netMw[bus]));
  const loadPlaces = network.islands.map(
    (buses): Place => sharedBy(buses, (bus) => Math.max(busLoadsMw[bus], 0)) ?? [[buses[0], 1]],
  );
  let slacksMw: number[] = [];
  const flow = network.flowOf((lossesMw) => {
    const shortMw = lossesMw.map((mw, island) => mw - surplusesMw[island]);
    const spilt = allot(
      clearing.overgenerationMw,
      shortMw.map((mw) => -mw),
    );
    slacksMw = allot(clearing.shedMw, shortMw).map((mw, island) => mw - spilt[island]);
    const injectionsMw = netMw.slice();
    for (const [island, place] of loadPlaces.entries()) inject(injectionsMw, place, slacksMw[island]);
    return injectionsMw;
  });

  const lossesMw = total(flow.lossesMw, (mw) => mw);
  const suppliedMw = total(surplusesMw, (mw) => mw) + clearing.shedMw - clearing.overgenerationMw;
  log.equal('balance', 'system', 'supply less load and losses', suppliedMw - clearing.lossesMw, 0, roundingMw);
  const lossesWithinMw = network.lossy ? lossToleranceMw(lossesMw) + roundingMw : 0;
  log.equal('losses', 'system', 'the figure for losses', clearing.lossesMw, lossesMw, lossesWithinMw);
  for (const [island, [root]] of network.islands.length > 1 ? network.islands.entries() : []) {
    const leftMw = surplusesMw[island] + slacksMw[island] - flow.lossesMw[island];
    const subject = `the island of ${system.buses[root].id}`;
    log.equal('balance', subject, 'supply less load and losses', leftMw, 0, lossesWithinMw + roundingMw);
  }
  checkUnserved(scene, loadPlaces, slacksMw, lossesWithinMw + roundingMw);
  return { ...flow, network, zonePlaces, fixedPlaces, loadPlaces, slacksMw, roundingMw };
}
