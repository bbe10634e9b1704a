import { contains, dispatchDay, HOUR, type Instant, split } from '../../calendar/time.js';
import type { DayAheadPass } from '../../editions.js';
import type { DayAheadResult } from '../../results/day-ahead.js';
import { total } from '../arithmetic.js';
import { Facts } from '../facts.js';
import type { Findings } from '../findings.js';
import { checkClearing } from '../solve/clearing.js';
import { flowingIn } from '../solve/interchange.js';
import type { Market, Scene, UnitInPass } from '../solve/scene.js';
import type { StoredDay } from '../stored.js';
import { readUnit } from '../units.js';
import { checkDayAheadInterchange } from './day-ahead-interchange.js';
import { checkDayAheadUnit } from './day-ahead-units.js';
import { checkIdleDayAhead } from './idle-units.js';
import { hoursAround, isHeldDown } from './unit-history.js';
import type { Before, DayAheadRecord, PassInView, SolvedPass } from './views.js';

/** Passes 2 and 3 minimise the cost of commitment, and their prices are never used. */
function clearsOnBids(pass: DayAheadPass): boolean {
  return pass !== '2' && pass !== '3';
}

/** The pass whose solve stands for this one. */
function solvedFor({ passes }: DayAheadRecord, name: DayAheadPass): DayAheadPass {
  return passes.find(({ pass }) => pass === name)?.reusedFrom ?? name;
}

/** Bids close at 05:00 on the day before. */
export function dayAheadFacts({ dayAhead, date }: StoredDay): Facts[] {
  return split(dayAhead, HOUR).map((hour) => new Facts(dayAhead, hour, dispatchDay(date).start - 19 * HOUR));
}

/** Undefined where the market may choose how the unit begins. */
export function givenOpening(
  { system }: Market,
  start: Instant,
  i: number,
  previous?: DayAheadResult,
): Before | undefined {
  const { initial } = system.generators[i];
  return previous?.closing[i] ?? (initial && { ...initial, since: start - initial.hours * HOUR });
}

function historyOf(opening: Before | undefined, { committed, clearings }: SolvedPass, i: number): Before[] {
  const history = [opening ?? { on: committed[i][0], since: -Infinity }];
  for (const [t, { start, units }] of clearings.entries()) {
    const on = committed[i][t];
    const { outputMw, storedMwh } = units[i];
    history.push({ on, since: on === history[t].on ? history[t].since : start, outputMw, storedMwh });
  }
  return history;
}

/** What each load buys at any price: its bid, or else its forecast less what it bids for under a cap. */
function bidLoadsMw({ system }: Market, facts: Facts): number[] {
  const capped = facts.slice.bids.filter((bid) => bid.kind === 'price-capped-load' && contains(bid, facts.span.start));
  return system.loads.map(({ id }) => {
    const forecastMw = facts.mw('load', id) ?? 0;
    const cappedMw = total(capped, ({ load, mw }) => (load === id ? mw : 0));
    return facts.mw('bid-load', id) ?? forecastMw - Math.min(cappedMw, Math.max(forecastMw, 0));
  });
}

function viewOf(
  market: Market,
  hours: Facts[],
  findings: Findings,
  record: DayAheadRecord,
  pass: DayAheadPass,
  solved: SolvedPass,
): PassInView {
  const { system, edition } = market;
  const histories = system.generators.map((_, i) =>
    historyOf(givenOpening(market, hours[0].span.start, i, record.previous), solved, i),
  );
  const onForecast = ['2', '3', '4'].includes(pass);
  const setsPrices = pass === solvedFor(record, '5');
  const scenes = hours.map((facts, t): Scene => {
    const { start } = facts.span;
    const clearing = solved.clearings[t];
    const units = system.generators.map((generator, i): UnitInPass => {
      const unit = readUnit(
        { system, facts, edition, mitigation: solved.mitigation, onBids: !onForecast },
        generator,
        undefined,
      );
      const { on, since } = histories[i][t + 1];
      const canStart = !on && unit.available && start - since >= generator.minDownHours * HOUR;
      const storedBeforeMwh = histories[i][t].storedMwh ?? generator.reservoir?.initialMwh;
      const responsive = clearing.units[i].treatment === 'dispatchable';
      return {
        ...unit,
        canStart,
        responsive,
        floorMw: unit.lowerMw,
        ceilingMw: unit.upperMw,
        startUpCost: 0,
        rampTied: isHeldDown(
          hoursAround(unit, clearing.units[i].outputMw, [histories[i][t], ...histories[i].slice(t + 2, t + 3)]),
        ),
        storedBeforeMwh,
      };
    });
    const requested = solved.requests.filter(({ first, last }) => first <= t && t <= last);
    return {
      ...{ ...market, clearing, facts, units, setsPrices, caps: [] },
      log: findings.at(`day-ahead pass ${pass}`, start),
      loadsMw: onForecast ? system.loads.map(({ id }) => facts.mw('load', id) ?? 0) : bidLoadsMw(market, facts),
      bidsAreHeld: pass === '6' && edition.finalSchedules === 'pass-6',
      bids: onForecast ? [] : facts.slice.bids.filter((bid) => contains(bid, start)),
      flowing: flowingIn(
        market,
        clearing,
        requested.map(({ transaction }) => transaction),
      ),
    };
  });
  return { ...record, pass, solved, scenes, histories };
}

/** Each pass alone, over the hours of the day. The look-ahead only advises, and its losses have not converged. */
export function checkDayAheadPasses(market: Market, day: StoredDay, record: DayAheadRecord, findings: Findings): void {
  const hours = dayAheadFacts(day);
  const count = split(dispatchDay(day.date), HOUR).length;
  for (const { pass, solved } of record.passes) {
    if (!solved) continue;
    const view = viewOf(market, hours, findings, record, pass, solved);
    if (pass === solvedFor(record, '4')) checkIdleDayAhead(view);
    for (const [t, scene] of view.scenes.slice(0, count).entries()) {
      scene.log.equal('coverage', 'the hour', 'its offset', scene.clearing.start - scene.facts.span.start, 0, 0);
      checkClearing(scene, clearsOnBids(pass));
      for (const i of market.system.generators.keys()) checkDayAheadUnit(view, i, t);
      checkDayAheadInterchange(view, t, clearsOnBids(pass));
    }
  }
}
