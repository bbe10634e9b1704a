import { contains, dispatchDay, floorTo, HOUR, isoTime } from '../../market/calendar/time.js';
import type { Explanation } from '../../market/explain/explanation.js';
import { LIST_OF, LOCATION_KINDS, type LocationKind } from '../../market/explain/locations.js';
import { marginalUnits } from '../../market/explain/margin.js';
import type { Period } from '../../market/explain/period.js';
import { pathOf, transactionsOf } from '../../market/explain/transaction.js';
import type { AncillaryPrices, LocationPrice } from '../../market/results/clearing.js';
import { answer } from '../../record/results/questions.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';
import type { Mark } from './day.js';
import { type Artifact, artifactsOf, type History, historiesOf } from './history.js';
import { type PassTable, passTable } from './passes.js';
import { momentOf, periodAt, postedPeriodAt } from './places.js';

export interface Posting {
  prices: (LocationPrice & { id: string; kind: LocationKind; dayAhead: number; ancillary?: AncillaryPrices })[];
  units: {
    id: string;
    fuel: string;
    status: string;
    dayAheadMw: number;
    mw: number;
    actualMw?: number;
    reservesMw: number;
    marginal: boolean;
  }[];
  transactions: { id: string; path: string; bidMw: number; scheduledMw: number; actualMw: number }[];
  passes: PassTable;
  notices: string[];
}

export interface IntervalView {
  time: string;
  endTime: string;
  /** Times in the periods before and after, where the run has them. */
  previous?: string;
  next?: string;
  marks: Mark[];
  histories: History[];
  artifacts: Artifact[];
  /** Absent until it has been posted. */
  posting?: Posting;
}

function pricesOf({ conditions: { system }, prices, dayAhead }: Period): Posting['prices'] {
  return (['zone', 'proxy'] as const).flatMap((kind) =>
    system[LIST_OF[kind]].map(({ id }, k) => ({
      ...{ id, kind, ...prices[LIST_OF[kind]][k] },
      dayAhead: dayAhead.prices[LIST_OF[kind]][k].lbmp,
      ancillary: kind === 'zone' ? prices.ancillary[k] : undefined,
    })),
  );
}

function unitsOf(period: Period): Posting['units'] {
  const marginal = new Set(marginalUnits(period).map(({ generator }) => generator));
  return period.conditions.system.generators.map(({ id, fuel }, i) => {
    const [ahead, now] = [period.dayAhead.units[i], period.realTime?.result.units[i]];
    const { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw } = now ?? ahead;
    return {
      ...{ id, fuel, marginal: marginal.has(id), status: now?.treatment ?? ahead.committed ?? 'off' },
      ...{ dayAheadMw: ahead.outputMw, mw: now?.basePointMw ?? ahead.outputMw, actualMw: now?.actualMw },
      reservesMw: regulationMw + spinningMw + nonSynchronizedMw + thirtyMinuteMw,
    };
  });
}

function postingOf(period: Period, passes: PassTable): Posting {
  return {
    prices: pricesOf(period),
    units: unitsOf(period),
    transactions: transactionsOf(period).map(({ transaction, scheduledMw, actualMw }) => ({
      ...{ id: transaction.id, path: pathOf(transaction), bidMw: transaction.mw },
      ...{ scheduledMw, actualMw },
    })),
    passes,
    notices: period.realTime?.result.notices.map(({ message }) => message) ?? [],
  };
}

/** A real-time interval or a day-ahead hour. One that has failed or is still solving has a history and no posting. */
export async function intervalView(catalog: Catalog, params: Params): Promise<IntervalView> {
  const moment = await momentOf(catalog, params);
  const { record, day, at, isDayAhead } = moment;
  const entry = isDayAhead ? undefined : day.index.rtd.find((one) => contains(one, at));
  const seconds = isDayAhead ? HOUR : HOUR / 12;
  const { start, end } = entry ?? { start: floorTo(at, seconds), end: floorTo(at, seconds) + seconds };
  const { days } = await record.manifest();
  const before = (!isDayAhead && day.index.rtd.find((one) => one.end === start)?.start) || start - seconds;
  const period = await periodAt(moment);
  return {
    time: isoTime(start),
    endTime: isoTime(end),
    previous: start > dispatchDay(days[0].date).start ? isoTime(before) : undefined,
    next: end < dispatchDay(days[days.length - 1].date).end ? isoTime(end) : undefined,
    marks: entry?.posted?.flags ?? [],
    histories: historiesOf(moment, await catalog.options.temporalUi?.()),
    artifacts: artifactsOf(moment),
    posting: period && postingOf(period, await passTable(moment, period.conditions.system)),
  };
}

export async function explanationView(
  catalog: Catalog,
  params: Params,
): Promise<Explanation & { location?: string; kind?: string }> {
  const moment = await momentOf(catalog, params);
  const { location, unit, transaction } = params;
  const kind = LOCATION_KINDS.find((one) => one === params.kind);
  return answer(moment.day, await postedPeriodAt(moment), { location, kind, unit, transaction });
}
