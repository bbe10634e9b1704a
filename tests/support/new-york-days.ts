import { expect } from 'vitest';
import { readCase } from '../../formats/case-folder/read-case.js';
import { dispatchDay, HOUR } from '../../market/calendar/time.js';
import { auditRun } from '../../record/audit/run.js';
import { described } from '../market/audit/support.js';
import { runDays } from './direct-run.js';

/** Three days take minutes, and several times as long on a busy machine. */
export const THREE_DAYS_MS = 2_400_000;

/** Runs the New York example as it is shipped: 16 July is its ordinary day, and 18 July its stressed one. */
export async function runNewYork(tariff: string) {
  const kase = await readCase('examples/new-york', [`tariff=${tariff}`]);
  return { kase, days: await runDays(kase, { from: '2019-07-16', days: 3 }) };
}

/** What holds under every edition. The checks are soft, so that one costly run shows all that is wrong. */
export async function expectToClearRightly({ kase, days }) {
  expect(days.map(({ intervals }) => intervals.at(-1).end - intervals[0].start)).toEqual([86_400, 86_400, 86_400]);
  expect.soft(described(await auditRun(days[0].record)), 'audit').toEqual([]);
  const notices = days.flatMap(({ dayAhead, intervals }) => [dayAhead, ...intervals]).flatMap(({ notices }) => notices);
  expect.soft(notices.filter(({ kind }) => kind === 'unsettled-flows')).toEqual([]);

  // The worst two hours of the stressed day: a unit trips, reserves are picked up, and no load is shed.
  const stressed = days[2];
  const at = (hours: number) => dispatchDay(stressed.date).start + hours * HOUR;
  const worst = stressed.intervals.filter(({ start }) => start >= at(15) && start < at(17));
  const trip = kase.timeline.events.find(({ kind, start }) => kind === 'outage' && start > at(15));
  const tripped = kase.system.generators.findIndex(({ id }) => id === trip.equipment.id);
  const pickUp = stressed.at(at(15.2));
  expect.soft([pickUp.cam?.mode, pickUp.units[tripped].basePointMw]).toEqual(['large-reserve-pickup', 0]);
  expect.soft(sheddingIn(worst), 'shedding').toEqual([]);
  const isScarce = worst.some(({ scarcity }) => scarcity);
  expect.soft(isScarce, 'scarcity pricing').toBe(kase.settings.tariff !== '2001');
}

/** The starts of the periods that shed load. */
export const sheddingIn = (periods) => periods.filter(({ shedMw }) => shedMw > 0).map(({ start }) => start);
