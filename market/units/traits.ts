import type { Generator, Offer } from '../case/system.js';
import type { Edition } from '../editions.js';

const OLD_WIND_MW = 12;

export function isFixedBlock(generator: Generator): boolean {
  return generator.kind === 'fixed-block';
}

export function isIntermittent(generator: Generator): boolean {
  return generator.kind === 'wind' || generator.kind === 'solar';
}

/** 17.1.2.1.2.1.2: dispatched from zero to its forecast, or else held at the forecast. */
export function isDispatchedIntermittent(generator: Generator, edition: Edition): boolean {
  const smallAndOld =
    generator.kind === 'wind' && generator.operatingBefore2002 && generator.normalUpperMw <= OLD_WIND_MW;
  return edition.dispatchedIntermittents.some((dispatched) => dispatched === generator.kind) && !smallAndOld;
}

/** Wind, solar and stored energy have no starts or stops. */
export function hasCommitment(generator: Generator): boolean {
  return !isIntermittent(generator) && !generator.reservoir;
}

export function isIsoCommitted(offer: Offer): boolean {
  return offer.mode === 'iso-committed-flexible' || offer.mode === 'iso-committed-fixed';
}

/** A demand-side resource that offers no reserves or regulation has only its day-ahead schedule to follow. */
export function keepsDayAheadSchedule(generator: Generator, offer: Offer): boolean {
  const prices = [offer.regulationPrice, offer.spinningPrice, offer.thirtyMinutePrice];
  return generator.kind === 'demand-side' && prices.every((price) => price === undefined);
}

/** RTC commits these; the day-ahead market alone commits the rest. */
export function isFastStart(generator: Generator): boolean {
  return hasCommitment(generator) && generator.kind !== 'demand-side' && generator.startMinutes <= 30;
}

export function isTenMinute(generator: Generator): boolean {
  return isFastStart(generator) && generator.startMinutes <= 10;
}

/** The day-ahead market posts this long before its day begins. */
export const DAY_AHEAD_NOTICE_HOURS = 13;

/** Its own day's market is too late to start it for that day's first hour. */
export function isLongStart(generator: Generator): boolean {
  return hasCommitment(generator) && generator.startMinutes > DAY_AHEAD_NOTICE_HOURS * 60;
}

/** It is started for reliability alone, by the seven-day outlook (2001 text, IV). */
export function needsOverADay(generator: Generator): boolean {
  return generator.startMinutes > 24 * 60;
}

/** Being on costs it nothing: no minimum generation, and no reserves that it could sell only while off. */
export function isFreeToRun(generator: Generator, offer: Offer): boolean {
  const sellsWhileOff = isFastStart(generator) && (offer.nonSynchronizedPrice ?? offer.thirtyMinutePrice) !== undefined;
  return offer.minGenMw === 0 && offer.minGenCostPerHour === 0 && !isFixedBlock(generator) && !sellsWhileOff;
}

export function isFreeToStart(offer: Offer): boolean {
  return offer.startUp.every(({ cost }) => cost === 0);
}

/** Infinity for a unit whose output is not ramp-limited. */
export function rampMwPerMinute(generator: Generator, emergency = false): number {
  if (!hasCommitment(generator) || isFixedBlock(generator) || generator.kind === 'demand-side') return Infinity;
  return (emergency ? generator.emergencyResponseMwPerMinute : null) ?? generator.responseMwPerMinute ?? Infinity;
}

/**
 * The most that a unit gives just after a start or just before a stop. A fast unit is at its schedule when its
 * commitment begins; any other is within one RTD interval of minimum generation, so that RTD can follow the schedule.
 */
export function switchingMw(generator: Generator, offer: Offer): number {
  return isFastStart(generator) ? Infinity : offer.minGenMw + 5 * rampMwPerMinute(generator);
}
