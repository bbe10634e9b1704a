import type { System } from '../../market/case/system.js';
import type { Transaction, TransactionEnd } from '../../market/case/timeline.js';
import type { AncillarySchedule } from '../../market/results/clearing.js';
import type { DayAheadHour } from '../../market/results/day-ahead.js';
import type { IntervalResult } from '../../market/results/real-time.js';
import { linesFor, numberCell, textCell } from './csv.js';

const ANCILLARY_COLUMNS = 'regulation_mw,spinning_mw,non_synchronized_mw,thirty_minute_mw';
export const DAY_AHEAD_SCHEDULE_HEADER = `start,end,resource,kind,customer,location,status,mw,${ANCILLARY_COLUMNS},stored_mwh\n`;
export const REAL_TIME_SCHEDULE_HEADER = `start,end,resource,kind,customer,location,status,mw,actual_mw,${ANCILLARY_COLUMNS},stored_mwh\n`;

interface Resource {
  id: string;
  customer: string;
}

function row(
  resource: Resource,
  kind: string,
  location: string,
  status: string,
  cells: (number | undefined)[],
): string {
  const names = `${textCell(resource.id)},${kind},${textCell(resource.customer)},${textCell(location)}`;
  return `${names},${status},${cells.map(numberCell).join()}`;
}

function unitCells(unit?: AncillarySchedule & { storedMwh?: number }): (number | undefined)[] {
  return [unit?.regulationMw, unit?.spinningMw, unit?.nonSynchronizedMw, unit?.thirtyMinuteMw, unit?.storedMwh];
}

function path({ source, sink }: Transaction): string {
  const name = (end: TransactionEnd): string => (end.kind === 'market' ? 'market' : end.id);
  return `${name(source)} > ${name(sink)}`;
}

/** A load's row leaves out its price-capped bids, which have rows of their own, so that the column can be summed. */
export function dayAheadScheduleLines({ generators, loads }: System, hour: DayAheadHour): string {
  const cappedMw = (load: string): number =>
    hour.bids.reduce((sum, { bid, clearedMw }) => sum + (bid.load === load ? clearedMw : 0), 0);
  return linesFor(hour, [
    ...hour.units.map((unit, g) =>
      row(generators[g], 'generator', generators[g].bus, unit.committed ?? 'off', [unit.outputMw, ...unitCells(unit)]),
    ),
    ...loads.map((load, l) => row(load, 'load', load.zone, '', [hour.loadsMw[l] - cappedMw(load.id), ...unitCells()])),
    ...hour.bids.map(({ bid, clearedMw }) => row(bid, bid.kind, bid.zone, '', [clearedMw, ...unitCells()])),
    ...hour.transactions.map(({ transaction, scheduledMw }) =>
      row(transaction, 'transaction', path(transaction), '', [scheduledMw, ...unitCells()]),
    ),
  ]);
}

export function realTimeScheduleLines(system: System, interval: IntervalResult): string {
  const { generators, loads, demandResponse } = system;
  const called = demandResponse.filter(({ id }) => Object.hasOwn(interval.demandResponseMw, id));
  const zoneOf = (load: string): string => loads.find(({ id }) => id === load)?.zone ?? '';
  const followed = (mw: number): (number | undefined)[] => [mw, mw, ...unitCells()];
  return linesFor(interval, [
    ...interval.units.map((unit, g) => {
      const cells = [unit.basePointMw, unit.actualMw, ...unitCells(unit)];
      return row(generators[g], 'generator', generators[g].bus, unit.treatment, cells);
    }),
    ...loads.map((load, l) => row(load, 'load', load.zone, '', followed(interval.loadsMw[l]))),
    ...called.map((resource) =>
      row(resource, 'demand-response', zoneOf(resource.load), '', followed(interval.demandResponseMw[resource.id])),
    ),
    ...interval.transactions.map(({ transaction, scheduledMw, actualMw }) =>
      row(transaction, 'transaction', path(transaction), '', [scheduledMw, actualMw, ...unitCells()]),
    ),
  ]);
}
