import type { System } from '../../market/case/system.js';
import type { Transaction, TransactionEnd } from '../../market/case/timeline.js';
import type { AncillarySchedule } from '../../market/results/clearing.js';
import type { DayAheadHour } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import { linesFor, numberCell, textCell } from './csv.js';

const ANCILLARY_COLUMNS = 'regulation_mw,spinning_mw,non_synchronized_mw,thirty_minute_mw';
export const DAY_AHEAD_SCHEDULE_HEADER = `start,end,resource,kind,customer,location,status,mw,${ANCILLARY_COLUMNS},stored_mwh\n`;
export const REAL_TIME_SCHEDULE_HEADER = `start,end,resource,kind,customer,location,status,mw,actual_mw,${ANCILLARY_COLUMNS},stored_mwh\n`;

/** What one resource was scheduled to do in an hour or an interval. */
export interface Schedule extends Partial<AncillarySchedule> {
  resource: string;
  /** `generator`, `load`, `transaction`, `demand-response`, or a kind of bid. */
  kind: string;
  customer: string;
  location: string;
  /** How a generator was committed or dispatched. Empty for all else. */
  status: string;
  mw: number;
  /** In real time only. */
  actualMw?: number;
  storedMwh?: number;
}

type Names = Pick<Schedule, 'resource' | 'kind' | 'customer' | 'location' | 'status'>;

function names({ id, customer }: { id: string; customer: string }, kind: string, location: string, status = ''): Names {
  return { resource: id, kind, customer, location, status };
}

function services(unit: AncillarySchedule & { storedMwh?: number }): Partial<Schedule> {
  const { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw, storedMwh } = unit;
  return { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw, storedMwh };
}

function path({ source, sink }: Transaction): string {
  const name = (end: TransactionEnd): string => (end.kind === 'market' ? 'market' : end.id);
  return `${name(source)} > ${name(sink)}`;
}

/** A load's row leaves out its price-capped bids, which have rows of their own, so that the column can be summed. */
export function dayAheadSchedules({ generators, loads }: System, hour: DayAheadHour): Schedule[] {
  const cappedMw = (load: string): number =>
    hour.bids.reduce((sum, { bid, clearedMw }) => sum + (bid.load === load ? clearedMw : 0), 0);
  return [
    ...hour.units.map((unit, g) => ({
      ...names(generators[g], 'generator', generators[g].bus, unit.committed ?? 'off'),
      ...services(unit),
      mw: unit.outputMw,
    })),
    ...loads.map((load, l) => ({ ...names(load, 'load', load.zone), mw: hour.loadsMw[l] - cappedMw(load.id) })),
    ...hour.bids.map(({ bid, clearedMw }) => ({ ...names(bid, bid.kind, bid.zone), mw: clearedMw })),
    ...hour.transactions.map(({ transaction, scheduledMw }) => ({
      ...names(transaction, 'transaction', path(transaction)),
      mw: scheduledMw,
    })),
  ];
}

export function realTimeSchedules({ generators, loads, demandResponse }: System, interval: IntervalResult): Schedule[] {
  const called = demandResponse.filter(({ id }) => Object.hasOwn(interval.demandResponseMw, id));
  const zoneOf = (load: string): string => loads.find(({ id }) => id === load)?.zone ?? '';
  const followed = (who: Names, mw: number): Schedule => ({ ...who, mw, actualMw: mw });
  return [
    ...interval.units.map((unit, g) => ({
      ...names(generators[g], 'generator', generators[g].bus, unit.treatment),
      ...services(unit),
      mw: unit.basePointMw,
      actualMw: unit.actualMw,
    })),
    ...loads.map((load, l) => followed(names(load, 'load', load.zone), interval.loadsMw[l])),
    ...called.map((one) =>
      followed(names(one, 'demand-response', zoneOf(one.load)), interval.demandResponseMw[one.id]),
    ),
    ...interval.transactions.map(({ transaction, scheduledMw, actualMw }) => ({
      ...names(transaction, 'transaction', path(transaction)),
      mw: scheduledMw,
      actualMw,
    })),
  ];
}

function row(one: Schedule, energy: (number | undefined)[]): string {
  const figures = [
    ...energy,
    one.regulationMw,
    one.spinningMw,
    one.nonSynchronizedMw,
    one.thirtyMinuteMw,
    one.storedMwh,
  ];
  const who = [textCell(one.resource), one.kind, textCell(one.customer), textCell(one.location), one.status];
  return [...who, ...figures.map(numberCell)].join();
}

export function dayAheadScheduleLines(system: System, hour: DayAheadHour): string {
  return linesFor(
    hour,
    dayAheadSchedules(system, hour).map((one) => row(one, [one.mw])),
  );
}

export function realTimeScheduleLines(system: System, interval: IntervalResult): string {
  return linesFor(
    interval,
    realTimeSchedules(system, interval).map((one) => row(one, [one.mw, one.actualMw])),
  );
}
