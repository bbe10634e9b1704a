import {
  dispatchDay,
  FIVE_MINUTES,
  MINUTE,
  overlapSeconds,
  QUARTER_HOUR,
  type Span,
  split,
} from '../../calendar/time.js';
import { REAL_TIME_REACH_SECONDS } from '../../calendar/timetable.js';
import type { Treatment } from '../../results/clearing.js';
import { Facts } from '../facts.js';
import type { Range } from '../findings.js';
import type { Scene } from '../solve/scene.js';
import { checkLimitsAreWhole } from '../solve/unit-limits.js';
import { NEGLIGIBLE_MW, rounding } from '../tolerances.js';
import { readUnit, type Unit } from '../units.js';
import { checkRampPrice, checkSwitch, type Neighbour } from './unit-history.js';
import type { IntervalInView, SolvedRtd } from './views.js';

function minutesIn({ start, end }: Span): number {
  return (end - start) / MINUTE;
}

function follows(treatment: Treatment | undefined): boolean {
  return treatment === 'dispatchable' || treatment === 'fixed';
}

/** Whether the unit may be coming down for a stop. Past midnight, tomorrow's market decides, and is not read. */
function mayStopSoon({ result, day, dayAhead, market, knownAt }: IntervalInView, i: number): boolean {
  const soon = { start: result.start, end: result.start + REAL_TIME_REACH_SECONDS };
  if (soon.end > dispatchDay(day.date).end) return true;
  if (dayAhead.hours.some((hour) => overlapSeconds(hour, soon) > 0 && !hour.units[i].committed)) return true;
  return day.hours.some((slice) =>
    split(slice, QUARTER_HOUR).some((span) => {
      if (overlapSeconds(span, soon) === 0) return false;
      const reading = { ...market, facts: new Facts(slice, span, knownAt), mitigation: [] };
      const { available, selfOn } = readUnit(reading, market.system.generators[i], undefined);
      return !available || selfOn === false;
    }),
  );
}

/** Checks that the pass left the unit all the room that it has, less what coming down for a stop takes. */
function checkRoom(
  view: IntervalInView,
  scene: Scene,
  i: number,
  [lowerMw, upperMw]: Range,
  toleranceMw?: number,
): void {
  const [unit, dispatch] = [scene.units[i], scene.clearing.units[i]];
  const stopping = dispatch.upperMw < upperMw - rounding(2) && unit.switchingMw < upperMw && mayStopSoon(view, i);
  const topMw = stopping ? unit.switchingMw : upperMw;
  if (!unit.manual) checkLimitsAreWhole(scene, unit.generator.id, dispatch, [lowerMw, topMw], toleranceMw);
}

/** The time point after the binding one, where the pass has one. */
export function nextPoint(unit: Unit, { binding, advisory, modelled }: SolvedRtd, i: number): Neighbour[] {
  const [dispatch, [next]] = [binding.units[i], modelled ?? advisory];
  if (!next) return [];
  const rampMw = unit.rateMwPerMinute * (modelled?.[0].rampMinutes ?? minutesIn(next));
  // 17.1: a unit that RTD is committing has no downward response rate.
  const allowedMw: Range = dispatch.treatment === 'offline-flexible' ? [-Infinity, 0] : [-rampMw, rampMw];
  return [{ aboveMw: dispatch.outputMw - next.outputsMw[i], allowedMw }];
}

function checkNextPoint({ log, units, clearing }: Scene, solved: SolvedRtd, i: number): void {
  checkRampPrice(log, units[i].generator.id, clearing.units[i], nextPoint(units[i], solved, i));
}

/** 17.1.2.1.2.1.1: where the response rate can take a unit. Undefined when nothing is known of where it was. */
function reachOf({ result, state, units, physical }: IntervalInView, i: number): Range | undefined {
  const [unit, before] = [units[i], state.units[i]];
  const rampMw = unit.rateMwPerMinute * minutesIn(physical);
  if (!unit.commits || (before.treatment === undefined && (before.on || unit.heldMw !== undefined))) return undefined;
  const fromMw = result.cam ? before.outputMw : before.reachableMw;
  if (follows(before.treatment) || unit.heldMw !== undefined) return [fromMw - rampMw, fromMw + rampMw];
  const minutesOn = Math.max(0, physical.end - (before.on ? before.since : result.start) - FIVE_MINUTES) / MINUTE;
  const afterStartMw = unit.switchingMw + (minutesOn > 0 ? unit.rateMwPerMinute * minutesOn : 0);
  return [-Infinity, afterStartMw];
}

function checkStatus({ result, state, relief }: IntervalInView, { log, units }: Scene, i: number): void {
  const [unit, before, { on }] = [units[i], state.units[i], result.units[i]];
  const compelled = !unit.available || unit.selfOn !== undefined || relief?.decommitted.includes(i);
  if (unit.commits && on !== before.on && !compelled) checkSwitch(log, unit, on, before.since);
}

export function checkPhysicalUnit(view: IntervalInView, scene: Scene, solved: SolvedRtd, i: number): void {
  const { log } = scene;
  const [unit, dispatch] = [scene.units[i], scene.clearing.units[i]];
  const { id } = unit.generator;
  const { treatment, outputMw } = dispatch;
  const [leastMw, mostMw] = reachOf(view, i) ?? [-Infinity, Infinity];
  const reachable = (mw: number): number => Math.min(Math.max(mw, leastMw), mostMw, unit.upperMw);
  checkStatus(view, scene, i);
  checkNextPoint(scene, solved, i);
  log.holds('unit-limits', id, treatment !== 'flexible-block', 'a physical base point cannot split a block');
  if (treatment === 'offline-flexible')
    log.holds('run-times', id, unit.canStart, 'it is offered, but cannot be started');
  if (follows(treatment)) {
    log.within('ramps', id, 'its base point', outputMw, [reachable(-Infinity), mostMw], rounding(2));
    const flexible = unit.offer.mode.endsWith('-flexible');
    if (unit.heldMw !== undefined)
      log.equal('unit-limits', id, 'its base point', outputMw, reachable(unit.heldMw), rounding(2));
    else if (flexible) checkRoom(view, scene, i, [reachable(unit.lowerMw), reachable(unit.upperMw)]);
  } else if (unit.available && !view.relief?.decommitted.includes(i) && leastMw > 0) {
    // Only from its switching level may a unit drop to nothing.
    const fromMw = leastMw + unit.rateMwPerMinute * minutesIn(scene.clearing);
    const lowestMw = fromMw > unit.switchingMw + NEGLIGIBLE_MW ? Math.min(leastMw, unit.upperMw) : 0;
    log.atLeast('ramps', id, 'as it stops, its base point', outputMw, lowestMw, rounding(2));
  }
}

/** 17.1.2.1.2.2.1: the first pass's limits, or those around the last pricing base point if they are wider. */
function pricingRange({ state, physical, market, result }: IntervalInView, { units }: Scene, i: number): Range {
  const [unit, before, first] = [units[i], state.units[i], physical.units[i]];
  const rampMw = unit.rateMwPerMinute * minutesIn(physical);
  const inRange = (mw: number): number => Math.min(Math.max(mw, unit.lowerMw), unit.upperMw);
  if (unit.exPost && unit.commits) {
    const upperMw = Math.min(result.units[i].actualMw + rampMw, unit.upperMw);
    return [Math.min(inRange(result.units[i].actualMw - rampMw), upperMw), upperMw];
  }
  if (!follows(before.treatment)) return [first.lowerMw, first.upperMw];
  const missedMw = market.edition.correctsPricingLimits ? before.priorBasePointMw - before.priorOutputMw : 0;
  return [
    Math.min(first.lowerMw, inRange(before.pricingBasePointMw - rampMw) - Math.min(missedMw, 0)),
    Math.max(first.upperMw, inRange(before.pricingBasePointMw + rampMw) - Math.max(missedMw, 0)),
  ];
}

export function checkLaterPassUnit(view: IntervalInView, scene: Scene, solved: SolvedRtd, i: number): void {
  const { log } = scene;
  const [unit, dispatch, first] = [scene.units[i], scene.clearing.units[i], view.physical.units[i]];
  const { id } = unit.generator;
  checkNextPoint(scene, solved, i);
  if (unit.meteredMw !== undefined) return;
  if (dispatch.treatment === 'flexible-block' || dispatch.treatment === 'offline-flexible') {
    const allowed = first.treatment === 'offline-flexible' || view.result.units[i].on;
    log.holds('unit-limits', id, unit.offer.mode.endsWith('-flexible'), 'it bid as fixed, but may set the price');
    log.holds('unit-limits', id, allowed, 'it may set the price, though the physical pass could not run it');
    checkLimitsAreWhole(scene, id, dispatch, [0, unit.upperMw]);
  } else if (first.treatment !== 'dispatchable') {
    log.within(
      'unit-limits',
      id,
      'beside the physical pass, its output',
      dispatch.outputMw,
      [first.lowerMw, first.upperMw],
      rounding(2),
    );
  } else if (unit.pinnedMw !== undefined) {
    log.equal('unit-limits', id, 'pinned for regulation, its output', dispatch.outputMw, unit.pinnedMw, rounding(1));
  } else {
    const range = pricingRange(view, scene, i);
    log.within('ramps', id, 'its pricing base point', dispatch.outputMw, range, rounding(4));
    checkRoom(view, scene, i, range, NEGLIGIBLE_MW + rounding(4));
  }
}
