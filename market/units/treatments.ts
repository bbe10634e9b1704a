import { HOUR, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { Generator, Offer } from '../case/system.js';
import { clamp } from '../numbers.js';
import { type CostCurve, costPerHour, type ServiceOffers, type UnitPoint } from '../optimization/problem.js';
import type { Treatment } from '../results/clearing.js';
import {
  isDispatchedIntermittent,
  isFastStart,
  isFixedBlock,
  isIntermittent,
  isIsoCommitted,
  isTenMinute,
} from './traits.js';

/** One generator over one span, as a run sees it. */
export interface UnitView {
  generator: Generator;
  offer: Offer;
  /** Its upper operating limit, no higher than it has offered. */
  upperMw: number;
  /** Its lowest output while it runs. */
  minMw: number;
  /** False in an outage, or when derated below minimum generation. */
  available: boolean;
  selfScheduleMw?: number;
  inflowMw?: number;
  heldAtForecast: boolean;
}

export function viewOf(conditions: Conditions, index: number, span: Span, emergency?: boolean): UnitView {
  const generator = conditions.system.generators[index];
  const offer = conditions.offer(index, span.start);
  const limitMw = conditions.upperLimitMw(index, span, emergency);
  const selfScheduleMw = conditions.mw('self-schedule', generator.id, span);
  const offeredMw = offer.steps.at(-1)?.upToMw ?? offer.minGenMw;
  // An offer that reaches the normal limit runs on into the emergency range at its last price.
  const unbounded =
    offeredMw >= generator.normalUpperMw || offer.mode === 'self-committed-fixed' || isIntermittent(generator);
  const upperMw = unbounded ? limitMw : Math.min(limitMw, offeredMw);
  const selfMw = offer.mode === 'self-committed-flexible' && !isIntermittent(generator) ? (selfScheduleMw ?? 0) : 0;
  const minGenMw = isIntermittent(generator) ? 0 : offer.minGenMw;
  const out = conditions.isOut('generator', generator.id, span);
  return {
    generator,
    offer,
    upperMw,
    minMw: isFixedBlock(generator) ? upperMw : Math.min(Math.max(minGenMw, selfMw), upperMw),
    available: !out && (isFixedBlock(generator) ? upperMw > 0 : upperMw >= minGenMw),
    selfScheduleMw,
    inflowMw: generator.reservoir && conditions.mw('inflow', generator.id, span),
    heldAtForecast: isIntermittent(generator) && !isDispatchedIntermittent(generator, conditions.edition),
  };
}

export function curveOf(offer: Offer, upperMw = 0): CostCurve {
  const last = offer.steps.at(-1);
  const extension = {
    upToMw: upperMw,
    price: last?.price ?? (offer.minGenMw > 0 ? offer.minGenCostPerHour / offer.minGenMw : 0),
  };
  const steps = upperMw > (last?.upToMw ?? offer.minGenMw) ? [...offer.steps, extension] : offer.steps;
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

function offered(mw: number, price: number | undefined): { mw: number; price: number } | undefined {
  return price === undefined ? undefined : { mw, price };
}

/** Regulation is five minutes of the response rate, spinning ten, and thirty-minute reserve the next twenty. */
function onlineServices({ generator, offer }: UnitView, rangeMw: number): ServiceOffers {
  const within = (minutes: number): number => Math.min(rangeMw, minutes * (generator.responseMwPerMinute ?? Infinity));
  return {
    regulation: offered(Math.min(offer.regulationMw ?? Infinity, within(5), rangeMw / 2), offer.regulationPrice),
    spinning: offered(within(10), offer.spinningPrice),
    thirtyMinute: offered(within(20), offer.thirtyMinutePrice),
  };
}

/** A unit that is off offers its whole capacity, if it can start in time. */
export function offlineServices({ generator, offer, upperMw, available }: UnitView): ServiceOffers {
  if (!available || !isFastStart(generator) || offer.mode !== 'iso-committed-flexible') return {};
  return {
    nonSynchronized: isTenMinute(generator) ? offered(upperMw, offer.nonSynchronizedPrice) : undefined,
    offlineThirtyMinute: offered(upperMw, offer.thirtyMinutePrice),
  };
}

export function off(view: UnitView, canStart: boolean): UnitPoint {
  const services = canStart ? offlineServices(view) : {};
  return {
    on: false,
    treatment: 'off',
    lowerMw: 0,
    upperMw: 0,
    floorMw: 0,
    ceilingMw: view.upperMw,
    curve: NO_COST,
    services,
  };
}

export function fixedAt(view: UnitView, mw: number, treatment: Treatment = 'fixed'): UnitPoint {
  const curve = { baseMw: mw, baseCostPerHour: bidCostPerHour(view.offer, mw), steps: [] };
  const startUp = view.offer.startUp;
  return { on: true, treatment, lowerMw: mw, upperMw: mw, floorMw: mw, ceilingMw: mw, curve, services: {}, startUp };
}

/** A committed unit, over its whole operating range. */
export function running(view: UnitView): UnitPoint {
  const { generator, offer, upperMw, minMw } = view;
  if (view.heldAtForecast) return fixedAt(view, upperMw);
  if (offer.mode === 'self-committed-fixed') return fixedAt(view, clamp(view.selfScheduleMw ?? upperMw, 0, upperMw));
  if (isFixedBlock(generator)) return fixedAt(view, upperMw, 'blocked-on');
  const lowerMw = generator.reservoir && view.available && minMw === 0 ? 0 - generator.reservoir.chargeMw : minMw;
  return {
    on: true,
    treatment: 'dispatchable',
    lowerMw,
    upperMw,
    floorMw: lowerMw,
    ceilingMw: upperMw,
    curve: curveOf(offer, upperMw),
    services: offer.mode === 'iso-committed-fixed' ? {} : onlineServices(view, upperMw - lowerMw),
    startUp: offer.startUp,
    inflowMw: view.inflowMw,
  };
}

/** A unit whose commitment is left to the solve. */
export function undecided(view: UnitView, mayStart = true): UnitPoint {
  const point = running(view);
  const services = { ...point.services, ...offlineServices(view) };
  return { ...point, on: undefined, services, startUp: mayStart ? point.startUp : undefined };
}

/** A unit's own word on whether it runs; undefined when it leaves that to the ISO. */
export function selfCommitment({ offer, selfScheduleMw }: UnitView): boolean | undefined {
  return isIsoCommitted(offer) ? undefined : (selfScheduleMw ?? 1) > 0;
}

/** Anywhere from zero to its upper limit, at the mean cost of full output. A start is spread over its minimum run. */
export function flexible(
  view: UnitView,
  treatment: 'flexible-block' | 'offline-flexible',
  on: boolean,
  startUpCost = 0,
): UnitPoint {
  const { generator, offer, upperMw } = view;
  const runHours = Math.max(generator.minRunHours, LEAST_RUN_SECONDS / HOUR);
  const price = upperMw > 0 ? (bidCostPerHour(offer, upperMw) + startUpCost / runHours) / upperMw : 0;
  const services = on ? {} : offlineServices(view);
  const curve = flatCurve(upperMw, price);
  const neverFalls = treatment === 'offline-flexible';
  return {
    on,
    treatment,
    lowerMw: 0,
    upperMw,
    floorMw: 0,
    ceilingMw: upperMw,
    curve,
    services,
    startUp: offer.startUp,
    neverFalls,
  };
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
