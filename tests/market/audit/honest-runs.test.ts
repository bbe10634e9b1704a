import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { anyCase } from '../../support/random-cases.js';
import { audit, busyCase, described, runForAudit } from './support.js';

describe('an honest run passes', () => {
  it.each(['2001', '2003', '2018'])('with one of everything under the %s tariff', async (tariff) => {
    expect(described(await audit(await runForAudit(busyCase(tariff), { hours: 3 })))).toEqual([]);
  });

  it('in random cases, whatever happens in them', { timeout: 0 }, async () => {
    const passes = async (kase) => {
      expect(described(await audit(await runForAudit(kase, { hours: 2 })))).toEqual([]);
    };
    const seed = Number(process.env.LBMP_TEST_SEED ?? 1);
    const numRuns = Number(process.env.LBMP_TEST_RUNS ?? 11);
    await fc.assert(fc.asyncProperty(anyCase, passes), { seed, numRuns, endOnFailure: true });
  });

  it('through a settled day and into the next, with every check at work', { timeout: 600_000 }, async () => {
    const report = await audit(await runForAudit(busyCase(), { days: 2, hours: 1 }));
    expect(described(report)).toEqual([]);
    expect(report.checks.filter(({ checked }) => checked === 0)).toEqual([]);
  });
});
