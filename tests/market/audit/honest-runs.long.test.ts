import { describe, expect, it } from 'vitest';
import { audit, busyCase, described, runForAudit } from './support.js';

describe('an honest run passes', () => {
  it.each(['2001', '2003', '2018'])('with one of everything under the %s tariff', async (tariff) => {
    expect(described(await audit(await runForAudit(busyCase(tariff), { hours: 3 })))).toEqual([]);
  });

  it('through a settled day and into the next, with every check at work', { timeout: 600_000 }, async () => {
    const report = await audit(await runForAudit(busyCase(), { days: 2, hours: 1 }));
    expect(described(report)).toEqual([]);
    expect(report.checks.filter(({ checked }) => checked === 0)).toEqual([]);
  });
});
