import { describe, expect, test } from 'vitest';
import { readCase } from '../../../../formats/case-folder/read-case.js';
import { HOUR } from '../../../../market/calendar/time.js';
import { sumOf } from '../../../../market/numbers.js';
import { readInvoices } from '../../../../record/settlement/files.js';
import { readVersion } from '../../../../record/settlement/versions.js';
import { billCase } from '../../../support/bill-cases.js';
import { runDays } from '../../../support/direct-run.js';

// tests/cli/bill-cases.long.test.ts holds the cases themselves to their values. These are variations on one of them.

async function bill(kase, options) {
  const days = await runDays(kase, options);
  const { record } = days[0];
  const invoices = await readInvoices(record, (await readVersion(record, 1)).months[0].bill);
  const of = (account) => invoices.find((invoice) => invoice.account === account);
  const paid = (account, charges) =>
    sumOf(of(account)?.lines ?? [], ({ charge, cents }) => (charges.test(charge) ? cents : 0)) / 100;
  return { days, paid, notes: (account) => of(account).notes.join('\n') };
}

describe('a unit of 10 to 100 MW that moves 1 MW a minute, with the LBMP at $30', () => {
  /** `readings` are its meter's MW by the hour, from the first day's start. */
  async function metered(readings, { price = 200, days = 1, ...offer } = {}) {
    const kase = await readCase(billCase('runaway-unit'), []);
    const [runaway] = kase.system.generators;
    Object.assign(runaway.offer, { steps: [{ upToMw: 100, price }], ...offer });
    if (price < 30) runaway.initial.outputMw = 100;
    for (const series of kase.timeline.series) {
      const [start] = series.stamps;
      series.stamps = Array.from({ length: 24 * days }, (_, h) => start + h * HOUR);
      series.end = start + 24 * days * HOUR;
      series.values = series.stamps.map((_, h) => (series.id === 'Runaway' ? (readings[h] ?? null) : 200));
    }
    return bill(kase, { days });
  }
  const sidePayments = ({ paid }) => paid('Runaway Co', /guarantee|assurance/);

  test('has no margin assurance when it drops from an economic schedule and drags its base points down', async () => {
    const run = await metered({ 10: 10, 11: 10 }, { price: 20 });
    expect(run.days[0].intervals[11 * 12].units[0]).toMatchObject({ basePointMw: 20, obedientMw: 100 });
    expect(sidePayments(run)).toBe(0);
    expect(run.notes('Runaway Co')).toContain('Margin Assurance Payment, Runaway');
  });

  test('has no guarantee on the day after it ran away, either', async () => {
    expect(sidePayments(await metered({ 22: 100, 23: 100, 24: 100 }, { days: 2 }))).toBe(0);
  });

  test('keeps the guarantee of its minimum generation, $100 an hour, when it runs away', async () => {
    expect(sidePayments(await metered({ 10: 100 }, { minGenCostPerHour: 400 }))).toBe(2400);
  });

  test('has no guarantee for running away on a schedule that RTC sets', async () => {
    expect(sidePayments(await metered({ 10: 100, 11: 100 }, { mode: 'iso-committed-fixed' }))).toBe(0);
  });
});
