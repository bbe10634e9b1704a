import { contains, HOUR } from '../calendar/time.js';
import type { Generator, Offer, System } from '../case/system.js';
import type { MitigatedBid } from '../case/timeline.js';
import type { Edition } from '../editions.js';
import { total } from './arithmetic.js';
import { roomAtBorderMw } from './borders.js';
import type { Facts } from './facts.js';

/** What the case says of one generator over one span. */
export interface Unit {
  generator: Generator;
  offer: Offer;
  /** Its operating range while it runs. Negative where it can charge. */
  lowerMw: number;
  upperMw: number;
  available: boolean;
  /** Wind, solar and stored energy have no starts, stops or ramps. */
  commits: boolean;
  isoCommitted: boolean;
  /** It commits itself, and has said whether it runs. */
  selfOn?: boolean;
  /** The level of a unit that the market may not move: its forecast or its own schedule. */
  heldMw?: number;
  rateMwPerMinute: number;
  /** The most that it gives just after a start or just before a stop. */
  switchingMw: number;
}

export interface Reading {
  system: System;
  facts: Facts;
  edition: Edition;
  mitigation: MitigatedBid[];
  /** A day-ahead pass for bid load, in which wind and solar give no more than they offer. */
  onBids?: boolean;
  /** In real time: the day-ahead schedule, which a unit not approved as ISO-Committed Fixed follows (1.9). */
  dayAheadMw?: number;
}

export function startsWithin({ generator, commits }: Pick<Unit, 'generator' | 'commits'>, minutes: number): boolean {
  return commits && generator.kind !== 'demand-side' && generator.startMinutes <= minutes;
}

function followsForecast(generator: Generator, edition: Edition): boolean {
  const { kind, operatingBefore2002, normalUpperMw } = generator;
  const exempt = kind === 'wind' && !!operatingBefore2002 && normalUpperMw <= 12;
  return exempt || !edition.dispatchedIntermittents.some((dispatched) => dispatched === kind);
}

/** `emergency` says which of its emergency figures apply. */
export function readUnit(
  { system, facts, edition, mitigation, onBids, dayAheadMw }: Reading,
  generator: Generator,
  emergency: 'limit' | 'limit-and-rate' | undefined,
): Unit {
  const { id, kind, reservoir } = generator;
  const mitigated = mitigation.find((bid) => bid.generator === id && contains(bid, facts.span.start));
  const offer = mitigated?.offer ?? facts.timedOffer(id) ?? generator.offer;
  const intermittent = kind === 'wind' || kind === 'solar';
  const ownSchedule = offer.mode === 'self-committed-fixed';
  const isoCommitted = offer.mode.startsWith('iso-');
  const scheduleMw = facts.mw('self-schedule', id) ?? (offer.unapproved ? dayAheadMw : undefined);

  const offeredMw = offer.steps.at(-1)?.upToMw ?? offer.minGenMw;
  const roomMw = roomAtBorderMw(system, facts, generator);
  const limitsMw = [
    ownSchedule || (intermittent && followsForecast(generator, edition)) ? roomMw : Infinity,
    emergency ? generator.emergencyUpperMw : generator.normalUpperMw,
    facts.mw('upper-limit', id) ?? Infinity,
    facts.capMw('generator', id),
    (intermittent && !(onBids && offer.steps.length > 0)) || ownSchedule || offeredMw >= generator.normalUpperMw
      ? Infinity
      : offeredMw,
  ];
  const upperMw = Math.max(0, Math.min(...limitsMw));
  const minGenMw = intermittent ? 0 : offer.minGenMw;
  const leastMw = Math.max(
    minGenMw,
    offer.mode === 'self-committed-flexible' && !intermittent ? Math.min(scheduleMw ?? 0, roomMw) : 0,
  );
  const lowerMw = kind === 'fixed-block' ? upperMw : Math.min(leastMw, upperMw);

  const out = facts.isOut('generator', id) || roomMw < (kind === 'fixed-block' ? upperMw : minGenMw);
  const commits = !intermittent && !reservoir;
  const emergencyRate = emergency === 'limit-and-rate' ? generator.emergencyResponseMwPerMinute : null;
  const ramps = commits && kind !== 'fixed-block' && kind !== 'demand-side';
  const normalRate = (ramps ? generator.responseMwPerMinute : null) ?? Infinity;
  const scheduled = ownSchedule ? Math.max(0, Math.min(scheduleMw ?? upperMw, upperMw)) : undefined;
  return {
    ...{ generator, offer, upperMw, commits, isoCommitted },
    lowerMw: reservoir && !out && lowerMw === 0 ? -reservoir.chargeMw : lowerMw,
    available: !out && (kind === 'fixed-block' ? upperMw > 0 : upperMw >= minGenMw),
    selfOn: isoCommitted ? undefined : scheduleMw === undefined || scheduleMw > 0,
    heldMw: intermittent && followsForecast(generator, edition) ? upperMw : scheduled,
    rateMwPerMinute: (ramps ? emergencyRate : null) ?? normalRate,
    switchingMw: startsWithin({ generator, commits }, 30) ? Infinity : offer.minGenMw + 5 * normalRate,
  };
}

export function minimumGenerationPrice({ minGenMw, minGenCostPerHour }: Offer): number | undefined {
  return minGenMw > 0 ? minGenCostPerHour / minGenMw : undefined;
}

/** The offer's price for the MW at this level. The last price runs on past the last step. */
export function offerPriceAt(offer: Offer, mw: number): number {
  const step = offer.steps.find(({ upToMw }) => upToMw >= mw) ?? offer.steps.at(-1);
  return step?.price ?? minimumGenerationPrice(offer) ?? 0;
}

export function offerCostPerHour(offer: Offer, mw: number): number {
  if (mw < offer.minGenMw) return Math.max(mw, 0) * (minimumGenerationPrice(offer) ?? 0);
  const edges = [
    offer.minGenMw,
    ...offer.steps.map(({ upToMw }) => upToMw).filter((to) => to > offer.minGenMw && to < mw),
  ];
  const stepCost = (fromMw: number, k: number): number =>
    ((edges[k + 1] ?? mw) - fromMw) * offerPriceAt(offer, edges[k + 1] ?? mw);
  return offer.minGenCostPerHour + total(edges, stepCost);
}

export function startUpBid({ startUp }: Offer, offlineSeconds: number): number {
  const reached = startUp.filter(({ offlineHours }, k) => k === 0 || offlineHours * HOUR <= offlineSeconds);
  return reached.at(-1)?.cost ?? 0;
}
