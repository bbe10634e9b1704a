import { expect, it } from 'vitest';
import { auditDays } from '../../../record/audit/days.js';
import { fixture } from '../../support/fixtures.js';

// What engine version 4 stored for some of tests/fixtures/cases/market: the day-ahead markets, and the intervals around
// each fault. These results agree with themselves, and are wrong.
const { runs, artifacts } = fixture('wrong-runs.json.br');

it.each([
  ['idle-free-unit', 'idle-units', 'Peak'],
  ['slow-unit-after-trip', 'idle-units', 'Spare'],
  ['outlook-off-peak', 'idle-units', 'Long'],
  ['forecast-block', 'commitments', 'Block'],
  ['forecast-import', 'commitments', 'Imp'],
  ['price-at-a-corner', 'next-mw', 'system'],
  ['full-battery', 'stored-energy', 'Batt'],
  ['block-never-stops', 'rtc-decisions', 'GT'],
])('the audit fails %s on %s', async (name, check, subject) => {
  const { failures } = await auditDays({ get: async (_, ref) => artifacts[ref] }, runs[name]);
  expect(failures).toContainEqual(expect.objectContaining({ check, subject }));
});
