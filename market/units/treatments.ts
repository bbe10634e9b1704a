import { HOUR } from '../calendar/time.js';
import type { Offer, OfferStep } from '../case/system.js';
import {
  byService,
  type CostCurve,
  costPerHour,
  NO_SERVICES,
  type ServiceOffer,
  type ServiceOffers,
  type UnitPoint,
} from '../model/problem.js';
import { clamp } from '../numbers.js';
import type { Treatment } from '../results/clearing.js';
import { isFastStart, isFixedBlock, isIsoCommitted, isTenMinute } from './traits.js';
import type { UnitView } from './view.js';

export function curveOf(offer: Offer, upperMw = 0): CostCurve {
  const last = offer.steps.at(-1);
  const price = last?.price ?? (offer.minGenMw > 0 ? offer.minGenCostPerHour / offer.minGenMw : 0);
  const steps = upperMw > (last?.upToMw ?? offer.minGenMw) ? [...offer.steps, { upToMw: upperMw, price }] : offer.steps;
  return { baseMw: offer.minGenMw, baseCostPerHour: offer.minGenCostPerHour, steps };
}

/** The bid cost of an output. Below minimum generation it is that share of the minimum generation bid. */
export function bidCostPerHour(offer: Offer, outputMw: number): number {
  if (outputMw < offer.minGenMw) return (offer.minGenCostPerHour * Math.max(outputMw, 0)) / offer.minGenMw;
  return costPerHour(curveOf(offer, outputMw), outputMw);
}

function flatCurve(upToMw: number, price: number): CostCurve {
  return { baseMw: 0, baseCostPerHour: 0, steps: [{ upToMw, price }] };
}

const NO_COST = flatCurve(0, 0);
const NO_STEPS: readonly OfferStep[] = [];

function offered(mw: number, price: number | undefined): ServiceOffer | undefined {
  return price === undefined ? undefined : { mw, price };
}

/** Regulation is five minutes of the response rate, spinning ten, and thirty-minute reserve the next twenty. */
function onlineServices({ generator, offer }: UnitView, rangeMw: number): ServiceOffers {
  const within = (minutes: number): number => Math.min(rangeMw, minutes * (generator.responseMwPerMinute ?? Infinity));
  return byService(
    offered(Math.min(offer.regulationMw ?? Infinity, within(5), rangeMw / 2), offer.regulationPrice),
    offered(within(10), offer.spinningPrice),
    undefined,
    offered(within(20), offer.thirtyMinutePrice),
  );
}

/** A unit that is off offers its whole capacity, if it can start in time. `online` is what it offers if it runs. */
export function offlineServices(view: UnitView, online: ServiceOffers = NO_SERVICES): ServiceOffers {
  const { generator, offer, upperMw, available } = view;
  if (!available || !isFastStart(generator) || offer.mode !== 'iso-committed-flexible') return online;
  return byService(
    online.regulation,
    online.spinning,
    isTenMinute(generator) ? offered(upperMw, offer.nonSynchronizedPrice) : undefined,
    online.thirtyMinute,
    offered(upperMw, offer.thirtyMinutePrice),
  );
}

/** Every point begins here, so that all have one shape, which is quicker to read. */
function between(on: boolean, treatment: Treatment, lowerMw: number, upperMw: number, curve: CostCurve): UnitPoint {
  return {
    on,
    treatment,
    lowerMw,
    upperMw,
    floorMw: lowerMw,
    ceilingMw: upperMw,
    curve,
    services: NO_SERVICES,
    startUp: undefined,
    inflowMw: undefined,
    neverFalls: false,
  };
}

export function off(view: UnitView, canStart: boolean): UnitPoint {
  const point = between(false, 'off', 0, 0, NO_COST);
  point.ceilingMw = view.upperMw;
  point.inflowMw = view.inflowMw;
  if (canStart) point.services = offlineServices(view);
  return point;
}

export function fixedAt(view: UnitView, mw: number, treatment: Treatment = 'fixed'): UnitPoint {
  const curve = { baseMw: mw, baseCostPerHour: bidCostPerHour(view.offer, mw), steps: NO_STEPS };
  const point = between(true, treatment, mw, mw, curve);
  point.startUp = view.offer.startUp;
  point.inflowMw = view.inflowMw;
  return point;
}

/** A committed unit, over its whole operating range. */
export function running(view: UnitView): UnitPoint {
  const { generator, offer, upperMw, minMw } = view;
  if (view.heldAtForecast) return fixedAt(view, upperMw);
  if (offer.mode === 'self-committed-fixed') return fixedAt(view, clamp(view.selfScheduleMw ?? upperMw, 0, upperMw));
  if (isFixedBlock(generator)) return fixedAt(view, upperMw, 'blocked-on');
  const lowerMw = generator.reservoir && view.available && minMw === 0 ? 0 - generator.reservoir.chargeMw : minMw;
  const point = between(true, 'dispatchable', lowerMw, upperMw, curveOf(offer, upperMw));
  if (offer.mode !== 'iso-committed-fixed') point.services = onlineServices(view, upperMw - lowerMw);
  point.startUp = offer.startUp;
  point.inflowMw = view.inflowMw;
  return point;
}

/** A unit whose commitment is left to the solve. */
export function undecided(view: UnitView, mayStart = true): UnitPoint {
  const point = running(view);
  point.on = undefined;
  point.services = offlineServices(view, point.services);
  if (!mayStart) point.startUp = undefined;
  return point;
}

/** A unit's own word on whether it runs; undefined when it leaves that to the ISO. */
export function selfCommitment({ offer, selfScheduleMw }: UnitView): boolean | undefined {
  return isIsoCommitted(offer) ? undefined : (selfScheduleMw ?? 1) > 0;
}

/**
 * A unit's offer from zero, with prices that never fall. Until it is running, no MW costs less than its least mean cost,
 * since minimum generation must be paid for first. Once it is, each step has its own price.
 */
function stepsFromZero({ offer, upperMw }: UnitView, isRunning: boolean): OfferStep[] {
  const above = curveOf(offer, upperMw).steps.flatMap(({ upToMw, price }, k, all) =>
    (all[k - 1]?.upToMw ?? offer.minGenMw) < upperMw ? { upToMw: Math.min(upToMw, upperMw), price } : [],
  );
  const levelsMw = [offer.minGenMw, ...above.map(({ upToMw }) => upToMw)].filter((mw) => mw > 0);
  const leastMean = Math.min(...levelsMw.map((mw) => bidCostPerHour(offer, mw) / mw));
  const floor = isRunning ? Math.min(leastMean, above[0]?.price ?? Infinity) : leastMean;
  const minimum = offer.minGenMw > 0 ? [{ upToMw: offer.minGenMw, price: floor }] : [];
  return [...minimum, ...above.map(({ upToMw, price }) => ({ upToMw, price: Math.max(price, floor) }))];
}

/**
 * Anywhere from zero to its upper limit. A block has one price, and any other unit keeps its steps. Each MW bears a
 * share of the start-up bid, which is spread over full output for the minimum run (17.1).
 */
export function flexible(
  view: UnitView,
  treatment: 'flexible-block' | 'offline-flexible',
  on: boolean,
  startUpCost = 0,
  isRunning = false,
): UnitPoint {
  const { generator, offer, upperMw } = view;
  const runHours = Math.max(generator.minRunHours, LEAST_RUN_SECONDS / HOUR);
  const perMw = (usdPerHour: number): number => (upperMw > 0 ? usdPerHour / upperMw : 0);
  const own =
    isFixedBlock(generator) || upperMw === 0
      ? [{ upToMw: upperMw, price: perMw(bidCostPerHour(offer, upperMw)) }]
      : stepsFromZero(view, isRunning);
  const steps = own.map(({ upToMw, price }) => ({ upToMw, price: price + perMw(startUpCost / runHours) }));
  const point = between(on, treatment, 0, upperMw, { baseMw: 0, baseCostPerHour: 0, steps });
  if (!on) point.services = offlineServices(view);
  point.startUp = offer.startUp;
  point.neverFalls = treatment === 'offline-flexible';
  return point;
}

/** A start-up cost is spread over no less than this. */
const LEAST_RUN_SECONDS = 15 * 60;

/**
 * On the way to or from a commitment, between the limits given. Stopping costs the mean of minimum generation.
 * Starting is free, so that the unit climbs whenever there is room and the others make way for it in time.
 */
export function inSequence(
  view: UnitView,
  treatment: 'starting' | 'stopping',
  lowerMw: number,
  upperMw: number,
): UnitPoint {
  const { offer } = view;
  const price = offer.minGenMw > 0 ? offer.minGenCostPerHour / offer.minGenMw : (offer.steps[0]?.price ?? 0);
  return {
    ...off(view, false),
    treatment,
    lowerMw,
    upperMw,
    curve: flatCurve(upperMw, treatment === 'starting' ? 0 : price),
  };
}

/** Where a solve minimises commitment costs, energy keeps this share of its price, so that it stays in merit order. */
export const TRACE = 1e-3;

export function atTracePrices(point: UnitPoint, baseCostPerHour: number): UnitPoint {
  const steps = point.curve.steps.map((step) => ({ ...step, price: step.price * TRACE }));
  const services = Object.fromEntries(
    Object.entries(point.services).map(([name, offer]) => [name, offer && { ...offer, price: offer.price * TRACE }]),
  );
  return { ...point, curve: { ...point.curve, baseCostPerHour, steps }, services };
}

/** For a solve that asks only whether there is enough: anywhere from zero to what it can give, at next to no cost. */
export function capacityOnly(view: UnitView): UnitPoint {
  const { upperMw } = running(view);
  const point = between(true, 'dispatchable', 0, upperMw, flatCurve(upperMw, TRACE));
  point.ceilingMw = view.upperMw;
  point.services = byService(undefined, { mw: view.upperMw, price: 0 });
  return point;
}
