import { contains, dispatchDay, HOUR, type Instant, isoTime, type Span } from '../../market/calendar/time.js';
import type { Case } from '../../market/case/case.js';
import { coveredDates } from '../../market/case/coverage.js';
import { meanOver } from '../../market/case/series.js';
import type { Generator, Offer } from '../../market/case/system.js';
import type { Market, Series, TimedOffer } from '../../market/case/timeline.js';
import { hasCommitment, isFixedBlock, isIsoCommitted } from '../../market/units/traits.js';
import { quote } from '../suggest.js';
import { groupBy } from '../table/ids.js';

/** What a unit says of itself from one moment until the next. */
interface Stated {
  at: Instant;
  offer: Offer;
  scheduleMw?: number;
}

interface Own {
  generator: Generator;
  offers: TimedOffer[];
  schedules: Series[];
}

function statedIn({ generator, offers, schedules }: Own, market: Market, data: Span): Stated[] {
  const timed = [market, 'both'].flatMap((scope) => offers.filter((offer) => offer.market === scope));
  const series = schedules.toSorted((a, b) => Number(b.market === market) - Number(a.market === market));
  const moments = [
    data.start,
    ...timed.flatMap(({ start, end }) => [start, end]),
    ...series.flatMap(({ stamps }) => stamps),
  ];
  return [...new Set(moments)]
    .filter((at) => contains(data, at))
    .sort((a, b) => a - b)
    .map((at) => ({
      at,
      offer: timed.find((offer) => contains(offer, at))?.offer ?? generator.offer,
      scheduleMw: series.map((own) => meanOver(own, { start: at, end: at + 1 })).find((mw) => mw !== undefined),
    }));
}

function hoursText(seconds: number): string {
  return `${Number((seconds / HOUR).toFixed(2))} h`;
}

/** The first start and the first stop that come too soon after the switch before. */
function earlySwitches({ initial, minRunHours, minDownHours }: Generator, stated: Stated[]): string[] {
  const found = new Map<boolean, string>();
  let last = initial && { on: initial.on, since: stated[0].at - initial.hours * HOUR };
  for (const { at, offer, scheduleMw = 1 } of stated) {
    const on = scheduleMw > 0;
    // The ISO may switch it at any time that its minimum times allow, so only an unexpired one is still known.
    const heldUntil = last ? last.since + (last.on ? minRunHours : minDownHours) * HOUR : -Infinity;
    if (isIsoCommitted(offer)) last = at < heldUntil ? last : undefined;
    if (isIsoCommitted(offer) || on === last?.on) continue;
    if (last && at < heldUntil && !found.has(on)) {
      const [act, was, minimum, hours] = on
        ? ['starts', 'off', 'down', minDownHours]
        : ['stops', 'on', 'run', minRunHours];
      const conflict = `after ${hoursText(at - last.since)} ${was}, inside its minimum ${minimum} time of ${hours} h`;
      found.set(on, `${act} itself at ${isoTime(at)}, ${conflict}. Its own commitment is followed.`);
    }
    last = { on, since: last ? at : -Infinity };
  }
  return [...found.values()];
}

/** The first self-schedule of each kind that the unit cannot keep, or that its bidding mode leaves unused. */
function unkeptSchedules(generator: Generator, stated: Stated[]): string[] {
  const scheduled = stated.filter(({ scheduleMw }) => scheduleMw !== undefined);
  const used = scheduled.filter(({ offer }) => offer.mode !== 'iso-committed-flexible');
  if (scheduled.length > 0 && used.length === 0)
    return ['has a self-schedule, which iso-committed-flexible does not use.'];
  const first = (conflict: (offer: Offer, mw: number) => string | false): string[] =>
    used
      .flatMap(({ at, offer, scheduleMw: mw = 0 }) => {
        const words = conflict(offer, mw);
        return words ? `schedules ${mw} MW at ${isoTime(at)}, ${words}.` : [];
      })
      .slice(0, 1);
  return [
    ...first(({ minGenMw }, mw) => mw > 0 && mw < minGenMw && `below its minimum generation of ${minGenMw} MW`),
    ...first((_, mw) => mw > generator.emergencyUpperMw && `above its upper limit of ${generator.emergencyUpperMw} MW`),
  ];
}

function initialConflicts(generator: Generator, { timeline }: Case, start: Instant): string[] {
  const { id, initial, offer, minDownHours } = generator;
  if (!initial) return [];
  const { on, hours, outputMw = Infinity } = initial;
  if (on) {
    const isLow = outputMw < offer.minGenMw && !isFixedBlock(generator);
    return isLow ? [`begins on at ${outputMw} MW, below its minimum generation of ${offer.minGenMw} MW.`] : [];
  }
  const order = timeline.events.find(
    (event) =>
      'generator' in event &&
      event.generator === id &&
      event.end > start &&
      Math.max(event.start, start) < start + (minDownHours - hours) * HOUR,
  );
  return order
    ? [`has a ${order.kind} from ${isoTime(order.start)}, inside its minimum down time of ${minDownHours} h.`]
    : [];
}

/** Where a unit's self-commitment, initial state, minimum times and limits disagree. */
export function unitConflicts(kase: Case): string[] {
  const { system, timeline } = kase;
  const dates = coveredDates(kase);
  if (dates.length === 0) return [];
  const data = { start: dispatchDay(dates[0]).start, end: dispatchDay(dates[dates.length - 1]).end };
  const offers = groupBy(timeline.offers, ({ generator }) => generator);
  const schedules = groupBy(
    timeline.series.filter(({ quantity }) => quantity === 'self-schedule'),
    ({ id }) => id,
  );
  return system.generators.filter(hasCommitment).flatMap((generator) => {
    const own = { generator, offers: offers.get(generator.id) ?? [], schedules: schedules.get(generator.id) ?? [] };
    const modes = [generator, ...own.offers].map(({ offer }) => offer);
    const isSilent = own.schedules.length === 0 && modes.every(isIsoCommitted);
    const stated = isSilent ? [] : (['day-ahead', 'real-time'] as const).map((market) => statedIn(own, market, data));
    const conflicts = [
      ...initialConflicts(generator, kase, data.start),
      ...stated.flatMap((moments) => earlySwitches(generator, moments)),
      ...unkeptSchedules(generator, stated.flat()),
    ];
    return [...new Set(conflicts)].map((conflict) => `Generator ${quote(generator.id)} ${conflict}`);
  });
}
