import { hoursIn } from '../../calendar/time.js';
import { alike, own, total } from '../arithmetic.js';
import type { Facts } from '../facts.js';
import type { Findings, Log, Range } from '../findings.js';
import { unservedMw } from '../solve/balance.js';
import { storedAfterMwh } from '../solve/unit-limits.js';
import { NEGLIGIBLE_MW, rounding } from '../tolerances.js';
import { startUpBid } from '../units.js';
import { checkNotices } from './notices.js';
import { checkPostedPrices, checkPostedServices } from './posted.js';
import { factsOver, reducedLoads } from './real-time.js';
import { checkPostedTransactions } from './real-time-interchange.js';
import { checkRepricing } from './repricing.js';
import type { IntervalInView } from './views.js';

/** Without a meter reading a unit moves toward its signal, and only a trip or derate takes it elsewhere. */
function checkActual(view: IntervalInView, log: Log, actual: Facts, i: number): void {
  const { id, reservoir, emergencyUpperMw } = view.units[i].generator;
  const [{ actualMw, signalMw, basePointMw, storedMwh = NaN }, before] = [view.result.units[i], view.state.units[i]];
  const readingMw = actual.mw('metered-output', id);
  if (readingMw !== undefined) log.equal('inputs', id, 'its metered output', actualMw, readingMw, rounding(1));
  else {
    const levels = [before.outputMw, signalMw, basePointMw, ...(reservoir ? [0] : [])];
    const capMw = Math.min(actual.capMw('generator', id), actual.mw('upper-limit', id) ?? Infinity, emergencyUpperMw);
    const range: Range = [Math.min(...levels, capMw), Math.max(...levels)];
    log.within('posted-schedules', id, 'its actual output', actualMw, range, rounding(2));
  }
  if (!reservoir) return;
  const inflowMw = view.facts.mw('inflow', id) ?? 0;
  const leftMwh = storedAfterMwh(reservoir, before.storedMwh ?? NaN, inflowMw, actualMw, hoursIn(view.result));
  const expected = Math.min(Math.max(leftMwh, readingMw === undefined ? -Infinity : 0), reservoir.capacityMwh);
  log.equal('stored-energy', id, 'given its actual output, stored energy', storedMwh, expected, rounding(2));
}

function checkUnit(view: IntervalInView, log: Log, i: number): void {
  const [unit, posted, solved, before] = [
    view.units[i],
    view.result.units[i],
    view.physical.units[i],
    view.state.units[i],
  ];
  const { id } = unit.generator;
  log.equal('posted-schedules', id, 'its base point', posted.basePointMw, solved.outputMw, 0);
  checkPostedServices(log, id, posted, solved);
  const idle = solved.treatment === 'offline-flexible' && solved.outputMw <= NEGLIGIBLE_MW;
  const on = !idle && !['off', 'starting', 'stopping'].includes(solved.treatment);
  log.holds('posted-schedules', id, posted.on === on, 'its status is not that of the physical pass');
  const startUpCost = on && !before.on && unit.commits ? startUpBid(unit.offer, view.result.start - before.since) : 0;
  log.equal('posted-prices', id, 'its start-up cost', posted.startUpCost, startUpCost, 0);
}

function checkLoads({ market, result, physical }: IntervalInView, log: Log, actual: Facts): void {
  const { loadsMw, called } = reducedLoads(market, actual);
  const lostMw = unservedMw(physical);
  for (const [k, { id }] of market.system.loads.entries()) {
    const shedMw = Math.min(lostMw[k], Math.max(loadsMw[k], 0));
    const expected = actual.mw('metered-load', id) ?? loadsMw[k] - shedMw;
    log.equal('posted-schedules', id, 'its withdrawal', result.loadsMw[k], expected, rounding(2));
  }
  for (const { id } of market.system.demandResponse)
    log.equal(
      'posted-schedules',
      id,
      'its reduction',
      own(result.demandResponseMw, id) ?? 0,
      called.get(id) ?? 0,
      rounding(1),
    );
}

/** The posted interval against its passes and the case's meter readings. */
export function checkIntervalPosting(view: IntervalInView, findings: Findings): void {
  const { market, result, physical, pricing } = view;
  const { system } = market;
  const log = findings.at('RTD posting', result.start);
  const actual = factsOver(view.day, result, Infinity);
  checkPostedPrices(log, system, result.prices, pricing.prices, result.scarcity ? [] : ['buses', 'zones']);
  checkRepricing(view, log);
  log.holds(
    'posted-prices',
    'constraints',
    alike(result.constraints, pricing.constraints),
    'they are not those of the pricing pass',
  );
  log.holds('inputs', 'offers', alike(result.offers, physical.offers), 'they are not those of the pass');
  for (const i of system.generators.keys()) {
    checkUnit(view, log, i);
    checkActual(view, log, actual, i);
  }
  checkLoads(view, log, actual);
  checkPostedTransactions(view, log);
  const lossesMw = physical.lossesMw + total(system.buses, ({ shuntMw }) => shuntMw);
  log.equal('losses', 'system', 'the figure for losses', result.lossesMw, lossesMw, rounding(1));
  log.equal(
    'balance',
    'system',
    'the load shed',
    result.shedMw,
    physical.shedMw + (physical.curtailedLoadMw ?? 0),
    1e-8,
  );
  log.equal('balance', 'system', 'overgeneration', result.overgenerationMw, physical.overgenerationMw, 0);
  for (const pass of new Set([physical, pricing])) checkNotices(log, 'real-time', system, pass, result.notices);
}

/** An interval begins from what the one before it left, so that ramps and minimum times hold across the two. */
export function checkHandOver(
  earlier: IntervalInView,
  { state, result, units }: IntervalInView,
  findings: Findings,
): void {
  const log = findings.at('RTD posting', result.start);
  for (const [i, now] of state.units.entries()) {
    const { id, reservoir } = units[i].generator;
    const [posted, before] = [earlier.result.units[i], earlier.state.units[i]];
    const since = posted.on === before.on ? before.since : earlier.result.start;
    log.holds(
      'run-times',
      id,
      now.on === posted.on && now.since === since,
      'it begins from a status that was not posted',
    );
    log.equal('ramps', id, 'the base point that it begins from', now.basePointMw, posted.basePointMw, 0);
    log.equal(
      'ramps',
      id,
      'the pricing base point that it begins from',
      now.pricingBasePointMw,
      earlier.pricing.units[i].outputMw,
      0,
    );
    const rampMw = 60 * hoursIn(earlier.result) * earlier.units[i].rateMwPerMinute;
    const missed = Math.abs(posted.basePointMw - before.outputMw) > rampMw;
    const levels = [posted.basePointMw, missed ? before.outputMw : posted.basePointMw];
    const range: Range = [Math.min(...levels), Math.max(...levels)];
    if (posted.on) log.within('ramps', id, 'the level that it ramps from', now.reachableMw, range, rounding(2));
    if (reservoir)
      log.equal('stored-energy', id, 'what it begins with', now.storedMwh ?? NaN, posted.storedMwh ?? NaN, rounding(1));
  }
}
