import {
  ceilTo,
  contains,
  FIVE_MINUTES,
  floorTo,
  HOUR,
  type Instant,
  QUARTER_HOUR,
  type Span,
} from '../../calendar/time.js';
import { isReservePickup } from '../../calendar/timetable.js';
import type { RtdPass } from '../../editions.js';
import type { Clearing } from '../../results/clearing.js';
import type { DayAheadResult } from '../../results/day-ahead.js';
import type { RtdPassResult } from '../../results/real-time.js';
import { Facts } from '../facts.js';
import type { Findings } from '../findings.js';
import { covers } from '../layout.js';
import { checkClearing } from '../solve/clearing.js';
import { flowingIn } from '../solve/interchange.js';
import type { Market, Scene, UnitInPass } from '../solve/scene.js';
import type { StoredDay } from '../stored.js';
import { HELD_BELOW_MW, NEGLIGIBLE_MW } from '../tolerances.js';
import { readUnit, startsWithin, startUpBid, type Unit } from '../units.js';
import { checkDynamicSchedules } from './real-time-interchange.js';
import { checkLaterPassUnit, checkPhysicalUnit, nextPoint } from './real-time-units.js';
import { isHeldDown } from './unit-history.js';
import type { IntervalInView, IntervalRecord } from './views.js';

export function factsOver({ hours }: StoredDay, span: Span, knownAt: Instant): Facts {
  const slice = hours.find((hour) => contains(hour, span.start));
  if (!slice) throw new Error('the day has no data for this time');
  return new Facts(slice, span, knownAt);
}

function solvedAs(passes: RtdPassResult[], name: RtdPass): Clearing {
  const found = passes.find(({ pass }) => pass === name);
  if (found?.solved) return found.solved.binding;
  if (!found?.reusedFrom || found.reusedFrom === name) throw new Error(`the ${name} pass has no result`);
  return solvedAs(passes, found.reusedFrom);
}

/** 17.1.2.1.2.1.1: a demand-side resource keeps its day-ahead reduction, and goes beyond it only if it offers services. */
function withDayAheadReduction(unit: Unit, scheduledMw: number): Unit {
  const { regulationPrice, spinningPrice, thirtyMinutePrice } = unit.offer;
  const lowerMw = Math.min(Math.max(scheduledMw, unit.lowerMw), unit.upperMw);
  if ((regulationPrice ?? spinningPrice ?? thirtyMinutePrice) !== undefined) return { ...unit, lowerMw };
  return { ...unit, lowerMw, upperMw: lowerMw, heldMw: unit.heldMw === undefined ? undefined : lowerMw };
}

/** A regular run knows what had happened five minutes before it posts; RTD-CAM knows at once. */
export function viewInterval(
  market: Market,
  day: StoredDay,
  dayAhead: DayAheadResult,
  record: IntervalRecord,
): IntervalInView {
  const { result, state, relief, passes } = record;
  const { start, cam, mitigation } = result;
  const knownAt = cam ? start : Math.max(state.knownAt, start - FIVE_MINUTES);
  const from = floorTo(start, FIVE_MINUTES);
  const facts = factsOver(day, { start: from, end: from + FIVE_MINUTES }, knownAt);
  const reading = { system: market.system, edition: market.edition, facts, mitigation };
  const hour = dayAhead.hours.find((span) => contains(span, start));
  const units = market.system.generators.map((generator, i) => {
    const zone = market.layout.zoneOf(i);
    const pickUp = cam?.mode === 'maximum-generation-pickup' && covers(cam.zones, zone);
    const declared = facts.events.some((event) => event.kind === 'emergency-limits' && covers(event.zones, zone));
    const emergency = pickUp ? 'limit-and-rate' : declared ? 'limit' : undefined;
    const asBid = readUnit({ ...reading, dayAheadMw: hour?.units[i].outputMw }, generator, emergency);
    const unit = generator.kind === 'demand-side' ? withDayAheadReduction(asBid, hour?.units[i].outputMw ?? 0) : asBid;
    const manual = relief?.manual.find((order) => order.generator === i);
    if (!manual) return unit;
    // 16.3.4.2.5: no lower than it has volunteered, and no higher than its emergency limit.
    const leastMw = Math.min(generator.manualMinMw ?? unit.lowerMw, unit.lowerMw);
    const mostMw = readUnit(reading, generator, 'limit').upperMw;
    return { ...unit, lowerMw: Math.max(manual.lowerMw, leastMw), upperMw: Math.min(manual.upperMw, mostMw) };
  });
  const caps = [...state.caps, ...(relief?.caps ?? [])];
  const [physical, pricing] = [solvedAs(passes, 'physical'), solvedAs(passes, 'pricing')];
  return { ...record, market, day, dayAhead, knownAt, facts, units, caps, physical, pricing };
}

/** The forecast less the demand response that has been called, and each called resource's part. */
export function reducedLoads(
  { system, layout }: Market,
  facts: Facts,
): { loadsMw: number[]; called: Map<string, number> } {
  const loadsMw = system.loads.map(({ id }) => facts.mw('load', id) ?? 0);
  const called = new Map<string, number>();
  for (const { id, load, mw } of system.demandResponse) {
    const k = layout.load(load);
    if (!facts.events.some((e) => e.kind === 'demand-response-call' && covers(e.zones, system.loads[k].zone))) continue;
    called.set(id, Math.max(0, Math.min(mw, loadsMw[k])));
    loadsMw[k] -= called.get(id) ?? 0;
  }
  return { loadsMw, called };
}

function unitInPass(view: IntervalInView, i: number, { pass, released, solved }: RtdPassResult): UnitInPass {
  const { result, state, relief, market, facts } = view;
  const [unit, before, posted] = [view.units[i], state.units[i], result.units[i]];
  const { treatment, outputMw, regulationMw } = view.physical.units[i];
  const uncommitted = treatment === 'off' || treatment === 'offline-flexible';
  const offSince = before.on ? result.start : before.since;
  const freeAt = Math.max(
    ceilTo(offSince + unit.generator.minDownHours * HOUR, QUARTER_HOUR),
    before.heldOffUntil ?? -Infinity,
  );
  const canStart = uncommitted && unit.available && facts.span.start >= freeAt && !relief?.decommitted.includes(i);

  // 17.1.2.1.2.2: a ten-minute unit that RTD has started keeps its start-up bid in its price.
  const startedByRtd =
    market.edition.startsTenMinuteUnitsInRtd && startsWithin(unit, 10) && posted.instructed?.startsWith('rtd');
  const keptOn = relief?.keptOn?.some(({ generator, from }) => generator === i && from <= result.start);
  const standing =
    before.instructed && before.instructed.until > result.start - Number(!!keptOn) ? before.instructed : undefined;
  const bid = keptOn ? 0 : startUpBid(unit.offer, result.start - offSince);
  const startUpCost = uncommitted ? bid : startedByRtd ? (standing?.startUpCost ?? bid) : 0;

  const { exPostPrices, pinsRegulatingUnits } = market.edition;
  const holding = pass !== 'physical' && !released;
  const allowedMw = market.settings.realTime.basePointTolerance * unit.generator.normalUpperMw;
  const strayed = holding && exPostPrices && posted.on && Math.abs(posted.actualMw - posted.signalMw) > allowedMw;
  const pinned = holding && pinsRegulatingUnits && regulationMw > NEGLIGIBLE_MW && !unit.generator.reservoir;
  const held = (mw: number): number => mw - Math.min(Math.max(mw, 0), HELD_BELOW_MW);
  const manual = relief?.manual.some(({ generator }) => generator === i);
  // A unit held at its meter keeps the room for services that it had at its base point.
  const strayedMw = held(posted.actualMw) - outputMw;
  const fromZero = solved?.binding.units[i].treatment === 'offline-flexible';
  return {
    ...{ ...unit, canStart, startUpCost, manual, storedBeforeMwh: before.storedMwh },
    pastMinimum: pass !== 'physical' && outputMw > NEGLIGIBLE_MW && outputMw >= unit.offer.minGenMw - NEGLIGIBLE_MW,
    responsive: treatment === 'dispatchable' && !manual,
    floorMw: fromZero ? 0 : unit.lowerMw + (strayed ? strayedMw - HELD_BELOW_MW : pinned ? -2 * HELD_BELOW_MW : 0),
    ceilingMw: unit.upperMw + (strayed ? strayedMw + HELD_BELOW_MW : 0),
    meteredMw: strayed ? held(posted.actualMw) : undefined,
    pinnedMw: pinned ? held(outputMw) : undefined,
    exPost: holding && exPostPrices,
    rampTied: solved && isHeldDown(nextPoint(unit, solved, i)),
  };
}

/** Each pass that was solved, at its binding time point. */
export function checkRtdPasses(view: IntervalInView, findings: Findings): void {
  const { market, result, facts, caps } = view;
  const mode = result.cam?.mode;
  const regulationSuspended = isReservePickup(mode) || mode === 'maximum-generation-pickup';
  const { loadsMw } = reducedLoads(market, facts);
  for (const stored of view.passes) {
    const { pass, solved } = stored;
    if (!solved) continue;
    const clearing = solved.binding;
    const scene: Scene = {
      ...{ ...market, clearing, facts, caps, loadsMw, regulationSuspended, bids: [] },
      loadCuts: view.relief?.loadCuts ?? [],
      log: findings.at(`RTD ${pass} pass`, result.start),
      units: view.units.map((_, i) => unitInPass(view, i, stored)),
      setsPrices: clearing === view.pricing,
      flowing: flowingIn(
        market,
        clearing,
        result.transactions.map(({ transaction }) => transaction),
      ),
    };
    scene.log.equal('coverage', 'the time point', 'its offset', clearing.start - result.start, 0, 0);
    checkClearing(scene);
    checkDynamicSchedules(view, scene);
    for (const i of view.units.keys())
      (pass === 'physical' ? checkPhysicalUnit : checkLaterPassUnit)(view, scene, solved, i);
  }
}
