import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readCase } from '../formats/case-folder/read-case.js';
import { addDays } from '../market/calendar/time.js';
import type { Case } from '../market/case/case.js';
import type { Generator } from '../market/case/system.js';
import { sum, sumOf } from '../market/numbers.js';
import type { DayAheadHour, DayAheadResult } from '../market/results/day-ahead.js';
import { isIntermittent } from '../market/units/traits.js';
import { createArtifacts } from '../record/artifacts.js';
import type { BlobStore } from '../record/store.js';
import { dayAheadMarkets } from './day-ahead-markets.js';

const FIRST_DAY = '2020-07-05';

/** One program's results over the days compared. */
export interface Figures {
  runningCost: number;
  startAndStopCost: number;
  starts: number;
  /** By hour, then bus. */
  prices: number[][];
}

function coldStartCost({ offer }: Generator): number {
  return offer.startUp.at(-1)?.cost ?? 0;
}

/** Far above what any start would cost for each MW of reserve, so that requirements are met outright. */
const FIRM_RESERVES = [{ upToMw: null, price: 4000 }];

function asPublished(generator: Generator): Generator {
  const offer = { ...generator.offer, startUp: [{ offlineHours: 0, cost: 2 * coldStartCost(generator) }] };
  if (!isIntermittent(generator)) return { ...generator, offer };
  // The tariff dispatches wind alone, so solar plants pass for wind here.
  return {
    ...generator,
    kind: 'wind',
    offer: { ...offer, regulationPrice: 0, spinningPrice: 0, thirtyMinutePrice: 0 },
  };
}

/**
 * The published model has no losses, contingencies or storage, and charges a cold start at each start and each stop.
 * Its reserves have no demand curves, and wind and solar plants give them. `newYorkReserves` leaves those two alone.
 */
async function likePlexos(folder: string, newYorkReserves: boolean): Promise<{ kase: Case; switchCosts: number[] }> {
  const kase = await readCase(folder, ['network.losses=false', 'network.security=none', 'dayAhead.lookAheadHours=24']);
  const kept = kase.system.generators.filter(({ reservoir }) => !reservoir);
  const generators = kept.map((unit) => (newYorkReserves && isIntermittent(unit) ? unit : asPublished(unit)));
  const requirements = kase.system.requirements.map((r) =>
    newYorkReserves ? r : { ...r, demandCurve: FIRM_RESERVES },
  );
  const series = kase.timeline.series.filter(({ quantity }) => quantity !== 'inflow');
  return {
    kase: { ...kase, system: { ...kase.system, generators, requirements }, timeline: { ...kase.timeline, series } },
    switchCosts: kept.map(coldStartCost),
  };
}

/** `statuses` are by unit, then hour, and begin with the hour before the first. */
function switching(statuses: boolean[][], switchCosts: number[]): Pick<Figures, 'starts' | 'startAndStopCost'> {
  const changes = statuses.map((hours) => hours.filter((on, t) => t > 0 && on !== hours[t - 1]));
  return {
    starts: sumOf(changes, (list, i) => (switchCosts[i] > 0 ? list.filter(Boolean).length : 0)),
    startAndStopCost: sumOf(changes, (list, i) => list.length * switchCosts[i]),
  };
}

function ourFigures(days: DayAheadResult[], switchCosts: number[]): Figures {
  const hours = days.flatMap((day) => day.hours);
  const statuses = days[0].opening.map(({ on }, i) => [on, ...hours.map(({ units }) => !!units[i].committed)]);
  const startBids = sumOf(hours, ({ units }) => sumOf(units, ({ startUpCost }) => startUpCost));
  return {
    runningCost: sumOf(days, ({ cost }) => cost) - startBids,
    ...switching(statuses, switchCosts),
    prices: hours.map(({ prices }) => prices.buses.map(({ lbmp }) => lbmp)),
  };
}

/** Only each unit's hourly cost is at hand. A unit is off where that is nothing, or just the charge for its stop. */
async function publishedFigures(
  folder: string,
  { system }: Case,
  switchCosts: number[],
  days: number,
): Promise<Figures> {
  const table = async (name: string, ids: { id: string }[]): Promise<number[][]> => {
    const text = await readFile(join(folder, 'published', `PLEXOS_DA_solution_${name}.csv`), 'utf8');
    const rows = parse<Record<string, string>>(text, { columns: true, to: 24 * days });
    return rows.map((row) => ids.map(({ id }) => Number(row[id])));
  };
  const costs = await table('cost', system.generators);
  const statuses = switchCosts.map((cost, i) => {
    const stops = (t: number): boolean => Math.abs(costs[t][i] - cost) < 0.01;
    const hours = costs.map((row, t) => row[i] > 0 && !stops(t));
    return [hours[0] || stops(0), ...hours];
  });
  const { starts, startAndStopCost } = switching(statuses, switchCosts);
  const runningCost = sum(costs.flat()) - startAndStopCost;
  return { runningCost, startAndStopCost, starts, prices: await table('price', system.buses) };
}

/** RTS-GMLC's day-ahead market from 5 July. The day before is run too, so that the first does not begin afresh. */
export async function compareWithPlexos(
  folder: string,
  days: number,
  store: BlobStore,
  newYorkReserves = false,
): Promise<{ ours: Figures; plexos: Figures; hours: DayAheadHour[] }> {
  const { kase, switchCosts } = await likePlexos(folder, newYorkReserves);
  const dates = Array.from({ length: days + 1 }, (_, k) => addDays(FIRST_DAY, k - 1));
  const results = await dayAheadMarkets(kase, dates, createArtifacts(store));
  return {
    ours: ourFigures(results.slice(1), switchCosts),
    hours: results.slice(1).flatMap((day) => day.hours),
    plexos: await publishedFigures(folder, kase, switchCosts, days),
  };
}

export function mean(values: number[]): number {
  return sum(values) / values.length;
}

export function correlation(a: number[], b: number[]): number {
  const [x, y] = [a, b].map((values) => values.map((value) => value - mean(values)));
  return sumOf(x, (value, k) => value * y[k]) / (Math.hypot(...x) * Math.hypot(...y));
}
