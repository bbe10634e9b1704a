import { expect, it } from 'vitest';
import { readCase } from '../../formats/case-folder/read-case.js';
import { dispatchDay, HOUR } from '../../market/calendar/time.js';
import { EDITION_NAMES } from '../../market/editions.js';
import { runDay } from '../support/direct-run.js';
import { audit, described, runForAudit } from './audit/support.js';

const DATE = '2019-07-18';
const at = (hours) => dispatchDay(DATE).start + hours * HOUR;
const COARSE = ['dayAhead.gap=0.05', 'dayAhead.lookAheadHours=4', 'realTime.gap=0.02'];

it.each(EDITION_NAMES)(
  "clears the worst two hours of New York's stressed day under %s",
  { timeout: 600_000 },
  async (tariff) => {
    const kase = await readCase('examples/new-york', [`tariff=${tariff}`, ...COARSE]);
    const day = await runDay(kase, { from: DATE, fromHour: 15, hours: 17 });
    const trip = kase.timeline.events.find(({ kind, start }) => kind === 'outage' && start > at(15));
    const tripped = kase.system.generators.findIndex(({ id }) => id === trip.equipment.id);
    const pickUp = day.at(at(15.2));
    expect([pickUp.cam.mode, pickUp.units[tripped].basePointMw]).toEqual(['large-reserve-pickup', 0]);
    expect(day.intervals.filter(({ shedMw }) => shedMw > 0).map(({ start }) => start)).toEqual([]);
    expect(day.intervals.some(({ scarcity }) => scarcity)).toBe(tariff !== '2001');
  },
);

it.each(EDITION_NAMES)('passes the audit of its day-ahead market at the usual gap under %s', async (tariff) => {
  const run = await runForAudit(await readCase('examples/new-york', [`tariff=${tariff}`]), { from: DATE, hours: 0 });
  expect(described(await audit(run))).toEqual([]);
});
