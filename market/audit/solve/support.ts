import type { EnergyBid } from '../../case/timeline.js';
import type { AncillaryPrices, UnitDispatch } from '../../results/clearing.js';
import { own, total } from '../arithmetic.js';
import { figure, type Log, type Range } from '../findings.js';
import { meanAt } from '../layout.js';
import { AT_LIMIT_MW, BID_FORGONE_PRICE, LEAST_RESERVE_PRICE, rounding, UNIT_AT_LIMIT_MW } from '../tolerances.js';
import { minimumGenerationPrice, offerCostPerHour, offerPriceAt } from '../units.js';
import type { Recomputed } from './balance.js';
import { dcLineLimits } from './flows.js';
import { bidPlace } from './places.js';
import { ANCILLARY_PRODUCTS, ancillaryValues } from './prices.js';
import { capabilityMw, SERVICE_NAMES, servicesMw, unfilledMwh } from './reserves.js';
import type { Scene, UnitInPass } from './scene.js';

/** Something that earns `margin` on each MW is at its upper limit if that is positive, and at its lower if negative. */
export function checkMargin(log: Log, id: string, mw: number, limits: Range, margin: number, tolerance: number): void {
  const range: Range = [mw > limits[0] + AT_LIMIT_MW ? 0 : -Infinity, mw < limits[1] - AT_LIMIT_MW ? 0 : Infinity];
  log.within('support', id, `at ${figure(mw)} MW, its gain from one MW more`, margin, range, tolerance);
}

/** A MW more or less of energy, reserves and regulation, with what it would earn. */
interface Move {
  words: string[];
  gain: number;
  /** What it takes of the room above the unit's output, of the room for regulation below it, of stored energy and of the room to store more. */
  uses: [headroom: number, footroom: number, stored: number, unfilled: number];
}

const STAY: Move = { words: [], gain: 0, uses: [0, 0, 0, 0] };

/** The price of a MW from a unit that is not simply on its offer. A start is spread over its minimum run, or a quarter hour. */
function specialPriceAt(unit: UnitInPass, { treatment }: UnitDispatch, mw: number): number | undefined {
  const { offer, upperMw, startUpCost, generator } = unit;
  if (treatment === 'starting') return 0;
  if (treatment === 'stopping') return minimumGenerationPrice(offer) ?? offerPriceAt(offer, 0);
  if (treatment !== 'flexible-block' && treatment !== 'offline-flexible') return undefined;
  if (upperMw === 0) return 0;
  const startShare = startUpCost / Math.max(generator.minRunHours, 0.25) / upperMw;
  const meanAtMw = (level: number): number => offerCostPerHour(offer, level) / level;
  if (generator.kind === 'fixed-block') return meanAtMw(upperMw) + startShare;
  // No MW is cheaper than the best mean cost until the unit runs. From then on each step has its own price.
  const levelsMw = [offer.minGenMw, ...offer.steps.map(({ upToMw }) => Math.min(upToMw, upperMw)), upperMw];
  const bestMean = Math.min(...levelsMw.filter((level) => level > 0).map(meanAtMw));
  const firstStep = upperMw > offer.minGenMw ? offerPriceAt(offer, offer.minGenMw + 1e-9) : Infinity;
  const least = unit.pastMinimum ? Math.min(bestMean, firstStep) : bestMean;
  return startShare + (mw <= offer.minGenMw ? least : Math.max(least, offerPriceAt(offer, mw)));
}

/** What the MW just above, or just below, a unit's output costs it. */
function marginalCost(unit: UnitInPass, dispatch: UnitDispatch, offsetMw: number): number {
  const { outputMw, rampPrice = 0, storedEnergyPrice = 0 } = dispatch;
  const { reservoir } = unit.generator;
  const mw = outputMw + offsetMw;
  const charging = storedEnergyPrice * (reservoir?.roundTripEfficiency ?? 1);
  if (mw < 0) return charging;
  return (specialPriceAt(unit, dispatch, mw) ?? offerPriceAt(unit.offer, mw)) + rampPrice + storedEnergyPrice;
}

/** For energy and then each service, the ways in which the unit could move. Within `nearMw` of a limit or step, it is there. */
function choices(
  unit: UnitInPass,
  dispatch: UnitDispatch,
  lbmp: number,
  values: AncillaryPrices,
  nearMw: number,
): Move[][] {
  const along = (
    name: string,
    mw: number,
    [least, most]: Range,
    gain: (side: 1 | -1) => number,
    uses: Move['uses'],
  ): Move[] =>
    ([1, -1] as const)
      .filter((side) => (side > 0 ? mw < most - nearMw : mw > least + nearMw))
      .map((side) => ({
        words: [`${side > 0 ? 'more' : 'less'} ${name}`],
        gain: side * gain(side),
        uses: uses.map((use) => side * use) as Move['uses'],
      }));
  const limits: Range = [dispatch.lowerMw, dispatch.upperMw];
  const energy = along(
    'energy',
    dispatch.outputMw,
    limits,
    (side) => lbmp - marginalCost(unit, dispatch, side * nearMw),
    [1, -1, 0, 0],
  );
  const services = ANCILLARY_PRODUCTS.map((service) => {
    const margin = values[service] - Math.max(unit.offer[`${service}Price`] ?? 0, LEAST_RESERVE_PRICE);
    const range: Range = [0, capabilityMw(unit, service)];
    return along(SERVICE_NAMES[service], dispatch[`${service}Mw`], range, () => margin, [
      1,
      Number(service === 'regulation'),
      1,
      Number(service === 'regulation'),
    ]);
  });
  return [energy, ...services].filter((moves) => moves.length > 0);
}

function bestMove(unit: UnitInPass, dispatch: UnitDispatch, options: Move[][], first = STAY): Move {
  const { outputMw, regulationMw, storedMwh = Infinity } = dispatch;
  const heldMw = servicesMw(dispatch);
  const roomsMw = [
    unit.ceilingMw - outputMw - heldMw,
    unit.responsive ? outputMw - regulationMw - unit.floorMw : Infinity,
    storedMwh - heldMw,
    unfilledMwh(unit, dispatch) - regulationMw,
  ];
  let moves = [first];
  for (const option of options) {
    const joined = moves.flatMap((a) =>
      option.map(
        (b): Move => ({
          words: [...a.words, ...b.words],
          gain: a.gain + b.gain,
          uses: a.uses.map((use, k) => use + b.uses[k]) as Move['uses'],
        }),
      ),
    );
    moves = [...moves, ...joined];
  }
  const possible = moves.filter(({ uses }) => uses.every((use, k) => use <= 0 || roomsMw[k] > rounding(5)));
  return possible.reduce((best, move) => (move.gain <= best.gain ? best : move), { ...STAY, gain: -Infinity });
}

function checkUnit(scene: Scene, i: number, values: AncillaryPrices): void {
  const { clearing, layout, system, log } = scene;
  const [unit, dispatch] = [scene.units[i], clearing.units[i]];
  const { id } = unit.generator;
  for (const { upToMw, price } of dispatch.steps ?? [{ upToMw: unit.upperMw, price: dispatch.flatPrice ?? NaN }]) {
    const expected = specialPriceAt(unit, dispatch, upToMw);
    if (expected !== undefined) log.equal('support', id, 'its price in this pass', price, expected, rounding(1));
  }
  const { lbmp } = clearing.prices.buses[layout.generatorBuses[i]];
  const { words, gain } = bestMove(unit, dispatch, choices(unit, dispatch, lbmp, values, UNIT_AT_LIMIT_MW));
  // Three components, the ramp and storage values, and each requirement's shadow price on both sides of a swap.
  const tolerance = rounding(5 + 2 * system.requirements.length);
  const what = gain <= tolerance ? '' : `at ${figure(dispatch.outputMw)} MW, its gain from ${words.join(' and ')}`;
  log.atMost('support', id, what, gain, 0, tolerance);
}

/** A bid answers to its zone's price. One that lies elsewhere moves that price, and may have to stop short of a jump in it. */
function checkBid(scene: Scene, bid: EnergyBid, { fixedPlaces }: Recomputed): void {
  const { system, layout, clearing, log } = scene;
  const mw = own(clearing.bidsMw, bid.id) ?? NaN;
  log.within('transactions', bid.id, 'what cleared', mw, [0, bid.mw], rounding(1));
  if (scene.bidsAreHeld) return;
  const gainAt = (price: number): number => (bid.kind === 'virtual-supply' ? 1 : -1) * (price - bid.price);
  const gain = gainAt(clearing.prices.zones[layout.zone(bid.zone)].lbmp);
  const localGain = gainAt(meanAt(bidPlace(scene, bid, fixedPlaces), (bus) => clearing.prices.buses[bus].lbmp));
  const isLocated = system.loads.some(({ zone, bus }) => zone === bid.zone && bus !== undefined);
  const excused = isLocated && gain > 0 && (mw > 0 || Math.min(gain, localGain) <= BID_FORGONE_PRICE);
  checkMargin(log, bid.id, mw, [0, bid.mw], excused ? 0 : gain, rounding(3));
}

/** No unit, bid or DC line would rather be elsewhere within its limits. */
export function checkSupport(scene: Scene, recomputed: Recomputed): void {
  const { system, layout, clearing, log } = scene;
  const values = new Map(
    [null, ...system.zones.map(({ id }) => id)].map((zone) => [zone, ancillaryValues(system, clearing, zone)]),
  );
  for (const i of scene.units.keys()) checkUnit(scene, i, values.get(layout.zoneOf(i)) as AncillaryPrices);
  for (const bid of scene.bids) checkBid(scene, bid, recomputed);
  for (const [k, { id, from, to }] of system.dcLines.entries()) {
    const margin = total([from, to], (bus, end) => (end === 0 ? -1 : 1) * clearing.prices.buses[layout.bus(bus)].lbmp);
    checkMargin(log, id, clearing.dcLinesMw[k], dcLineLimits(scene, k), margin, rounding(4));
  }
}

/** The most that a unit gains from a MW more of energy, with whatever services it gives up or takes on to do so. */
export function gainFromMoreEnergy({ units, clearing, layout }: Scene, i: number, values: AncillaryPrices): number {
  const [unit, dispatch, { lbmp }] = [units[i], clearing.units[i], clearing.prices.buses[layout.generatorBuses[i]]];
  // The increment may end on this step or on the next.
  const gains = [rounding(2), UNIT_AT_LIMIT_MW].map((nearMw) => {
    const options = choices(unit, dispatch, lbmp, values, nearMw);
    const more = options[0]?.find(({ words }) => words[0] === 'more energy');
    return more ? bestMove(unit, dispatch, options.slice(1), more).gain : -Infinity;
  });
  return Math.max(...gains);
}
