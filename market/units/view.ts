import type { Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import type { Slice } from '../case/slice.js';
import type { Generator, Offer, System } from '../case/system.js';
import type { Edition } from '../editions.js';
import { borderRoomMw } from '../interchange/gates.js';
import { isDispatchedIntermittent, isFixedBlock, isIntermittent } from './traits.js';

/** One generator over one span, as a run sees it. */
export interface UnitView {
  generator: Generator;
  offer: Offer;
  /** Its upper operating limit, no higher than it has offered. */
  upperMw: number;
  /** Its lowest output while it runs. */
  minMw: number;
  /** False in an outage, or when a derate or the border leaves it less than minimum generation. */
  available: boolean;
  selfScheduleMw?: number;
  inflowMw?: number;
  heldAtForecast: boolean;
}

/** By span, then generator. */
const kept = new WeakMap<Slice, { system: System; edition: Edition; views: Map<number, UnitView[]> }>();

/** Runs look at the same spans again and again. With no event or mitigation, what they see there is the same too. */
function keptViews(conditions: Conditions, span: Span): UnitView[] | undefined {
  const { system, edition } = conditions;
  const slice = conditions.sliceAt(span.start);
  if (slice.events.length > 0 || conditions.mitigation.length > 0) return undefined;
  let own = kept.get(slice);
  if (own?.system !== system || own.edition !== edition) {
    own = { system, edition, views: new Map() };
    kept.set(slice, own);
  }
  const key = (span.start - slice.start) * (slice.end - slice.start + 1) + span.end - slice.start;
  let views = own.views.get(key);
  if (!views) {
    views = new Array(system.generators.length);
    own.views.set(key, views);
  }
  return views;
}

/** The view may be shared: read it only. */
export function viewOf(conditions: Conditions, index: number, span: Span, emergency?: boolean): UnitView {
  const views = emergency === undefined ? keptViews(conditions, span) : undefined;
  if (!views) return freshView(conditions, index, span, emergency);
  views[index] ??= freshView(conditions, index, span);
  return views[index];
}

/** The same for many generators over one span. */
export function viewsOver(conditions: Conditions, span: Span): (index: number) => UnitView {
  const views = keptViews(conditions, span) ?? [];
  return (index) => {
    views[index] ??= freshView(conditions, index, span);
    return views[index];
  };
}

/** For bid load, the day-ahead market schedules wind and solar no higher than they offer. With no steps, that is the forecast. */
export function asOffered(view: UnitView): UnitView {
  const { generator, offer, upperMw } = view;
  const offeredMw = offer.steps.at(-1)?.upToMw ?? Infinity;
  const isShort =
    isIntermittent(generator) &&
    offer.mode !== 'self-committed-fixed' &&
    offeredMw < Math.min(upperMw, generator.normalUpperMw);
  return isShort ? { ...view, upperMw: offeredMw } : view;
}

function freshView(conditions: Conditions, index: number, span: Span, emergency?: boolean): UnitView {
  const generator = conditions.system.generators[index];
  const offer = conditions.offer(index, span.start);
  const limitMw = conditions.upperLimitMw(index, span, emergency);
  const selfScheduleMw = conditions.mw('self-schedule', generator.id, span);
  const offeredMw = offer.steps.at(-1)?.upToMw ?? offer.minGenMw;
  // An offer that reaches the normal limit runs on into the emergency range at its last price.
  const unbounded =
    offeredMw >= generator.normalUpperMw || offer.mode === 'self-committed-fixed' || isIntermittent(generator);
  const heldAtForecast = isIntermittent(generator) && !isDispatchedIntermittent(generator, conditions.edition);
  // The dispatch keeps an external generator within the transfer limit. What it cannot move is cut to that here.
  const roomMw = borderRoomMw(conditions, index, span);
  const ownUpperMw = unbounded ? limitMw : Math.min(limitMw, offeredMw);
  const upperMw = heldAtForecast || offer.mode === 'self-committed-fixed' ? Math.min(ownUpperMw, roomMw) : ownUpperMw;
  const selfMw = offer.mode === 'self-committed-flexible' && !isIntermittent(generator) ? (selfScheduleMw ?? 0) : 0;
  const minGenMw = isIntermittent(generator) ? 0 : offer.minGenMw;
  const out =
    conditions.isOut('generator', generator.id, span) || (isFixedBlock(generator) ? upperMw : minGenMw) > roomMw;
  return {
    generator,
    offer,
    upperMw,
    minMw: isFixedBlock(generator) ? upperMw : Math.min(Math.max(minGenMw, Math.min(selfMw, roomMw)), upperMw),
    available: !out && (isFixedBlock(generator) ? upperMw > 0 : upperMw >= minGenMw),
    selfScheduleMw,
    inflowMw: generator.reservoir && conditions.mw('inflow', generator.id, span),
    heldAtForecast,
  };
}
