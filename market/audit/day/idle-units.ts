import { DAY, dispatchDay, HOUR, hoursIn, type Instant, MINUTE, QUARTER_HOUR } from '../../calendar/time.js';
import type { Clearing } from '../../results/clearing.js';
import { type Findings, figure } from '../findings.js';
import { marginMw } from '../solve/flows.js';
import type { Market } from '../solve/scene.js';
import { NOTICEABLE_MW } from '../tolerances.js';
import { offerCostPerHour, startsWithin, type Unit } from '../units.js';
import { isFreeToRun } from './commitments.js';
import type { IntervalInView, PassInView } from './views.js';

/** From a run's learning of a need to its order taking effect: the wait for the next RTC, its solve, and a quarter hour's edge. */
const DECIDING_SECONDS = 3 * QUARTER_HOUR;
/** How long before a known shortage RTC first sees it. */
const SIGHT_SECONDS = 10 * QUARTER_HOUR;

/** Load shed, or else the worst violation of a limit beyond its reliability margin. */
function shortMwIn(market: Market, { shedMw, constraints }: Clearing): number {
  const { branches, interfaces } = market.system;
  const beyondMarginsMw = constraints.map(({ kind, facility, violationMw }) => {
    const found = (kind === 'branch' ? branches : interfaces).find(({ id }) => id === facility);
    return violationMw - marginMw(market, found ?? {});
  });
  return Math.max(shedMw, ...beyondMarginsMw);
}

/** The most that starting the unit could cost, were all of its least output a surplus for all of its minimum run. */
function worstCostOfStart({ settings }: Market, { offer, generator, lowerMw }: Unit): number {
  const perHour = Math.max(offerCostPerHour(offer, lowerMw), 0) + lowerMw * settings.network.overgenerationCost;
  return Math.max(0, ...offer.startUp.map(({ cost }) => cost)) + Math.max(generator.minRunHours, 0.25) * perHour;
}

/** What the unit would have saved in an hour of the shortage, at the price at its bus. */
function savingPerHour(market: Market, physical: Clearing, unit: Unit, i: number, shortMw: number): number {
  const { offer, lowerMw, upperMw, switchingMw } = unit;
  const helpMw = Math.min(shortMw, upperMw, Math.max(switchingMw, lowerMw));
  const { lbmp } = physical.prices.buses[market.layout.generatorBuses[i]];
  const { overgenerationCost, shortageCost } = market.settings.network;
  // Past the need, output may be a surplus, and on a network any of it may bring another limit into play.
  const riskPerMw = market.system.branches.length > 0 && physical.shedMw > 0 ? shortageCost : 0;
  const surplusMw = Math.max(0, lowerMw - helpMw);
  const outputMw = helpMw + surplusMw;
  return helpMw * lbmp - offerCostPerHour(offer, outputMw) - outputMw * riskPerMw - surplusMw * overgenerationCost;
}

function idleMessage(what: string, mw: number): string {
  return `it stood idle, and could have been started in time, while ${what} by ${figure(mw)} MW`;
}

/** The last moment at which something happened that no run could have foreseen. */
function lastSurprise({ day, facts, result, market }: IntervalInView): Instant {
  const { generators } = market.system;
  if (result.cam || generators.some(({ id }) => facts.mw('metered-output', id) !== undefined)) return result.start;
  const events = day.hours.flatMap((hour) => (hour.start <= result.start ? hour.events : []));
  const surprises = events.filter((event) => event.kind === 'checkout-failure' || ('forced' in event && event.forced));
  return Math.max(dispatchDay(day.date).start, ...surprises.map(({ start }) => (start <= result.start ? start : 0)));
}

/** 16.3.4.2: load is shed, or a limit broken, only after commitment. Follows each shortage from interval to interval. */
export class IdleUnits {
  /** Since when the shortage has been known, and by generator what a start would have saved so far. */
  private shortage?: { knownAt: Instant; savings: number[] };

  check(view: IntervalInView, findings: Findings): void {
    const { market, result, units, rtc } = view;
    const log = findings.at('RTD posting', result.start);
    const shortMw = shortMwIn(market, view.physical);
    if (shortMw <= NOTICEABLE_MW) {
      this.shortage = undefined;
      log.passed('idle-units', 1);
      return;
    }
    const surprisedAt = lastSurprise(view);
    this.shortage ??= { knownAt: Math.max(surprisedAt, result.start - SIGHT_SECONDS), savings: units.map(() => 0) };
    const { knownAt, savings } = this.shortage;
    const { gap, supplementalEvaluation = true } = market.settings.realTime;
    for (const [i, unit] of units.entries()) {
      const { id, startMinutes, minDownHours, kind } = unit.generator;
      const before = view.state.units[i];
      const mayBeCalled = kind !== 'demand-side' && (supplementalEvaluation || startsWithin(unit, 30));
      const orderedAt = Math.max(knownAt, surprisedAt) + DECIDING_SECONDS;
      const readyAt = Math.max(orderedAt + startMinutes * MINUTE, before.since + minDownHours * HOUR + QUARTER_HOUR);
      const isIdle = !result.units[i].on && !before.on && isFreeToRun(view, i) && market.layout.zoneOf(i) !== null;
      if (!isIdle || !mayBeCalled || result.start < readyAt) continue;
      savings[i] += hoursIn(result) * Math.max(0, savingPerHour(market, view.physical, unit, i, shortMw));
      const allowed = worstCostOfStart(market, unit) + gap * Math.abs(rtc.solve.cost);
      const what = view.physical.shedMw > NOTICEABLE_MW ? 'load was shed' : 'a limit was broken';
      log.holds('idle-units', id, savings[i] <= allowed, idleMessage(what, shortMw));
    }
  }
}

/** Pass 4 sheds forecast load only if no unit that stays off all day could have been called, by this market or the last. */
export function checkIdleDayAhead({ scenes, solved, histories, result, previous }: PassInView): void {
  const [market] = scenes;
  const postedAt = result.hours[0].start - 13 * HOUR - (previous ? DAY : 0);
  for (const [i, { id, kind, startMinutes, minDownHours }] of market.system.generators.entries()) {
    if (kind === 'demand-side' || market.layout.zoneOf(i) === null || histories[i].some(({ on }) => on)) continue;
    const readyAt = Math.max(postedAt + startMinutes * MINUTE, histories[i][0].since + minDownHours * HOUR);
    let saving = 0;
    for (const { clearing, units, log } of scenes.slice(0, result.hours.length)) {
      const { available, commits, isoCommitted } = units[i];
      if (clearing.shedMw <= NOTICEABLE_MW || clearing.start < readyAt || !(available && commits && isoCommitted))
        continue;
      saving += Math.max(0, savingPerHour(market, clearing, units[i], i, clearing.shedMw));
      const allowed = worstCostOfStart(market, units[i]) + market.settings.dayAhead.gap * Math.abs(solved.solve.cost);
      log.holds('idle-units', id, saving <= allowed, idleMessage('load was shed', clearing.shedMw));
    }
  }
}
