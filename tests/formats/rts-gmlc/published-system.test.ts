import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { writeCase } from '../../../formats/case-folder/write.js';
import type { Case } from '../../../market/case/case.js';
import { coveredDates } from '../../../market/case/coverage.js';
import { scratchFolder } from '../case-folder/support.js';

const folder = '../shared/data/rts-gmlc';

describe.skipIf(!existsSync(folder) && !process.env.CI)('RTS-GMLC as published', { timeout: 60_000 }, () => {
  let kase: Case;
  const unit = (id: string) => kase.system.generators.find((generator) => generator.id === id);
  const series = (id: string, market: string) => kase.timeline.series.find((s) => s.id === id && s.market === market);

  beforeAll(async () => {
    kase = await readCase(folder, ['tariff=2018', 'dayAhead.gap=0.5%']);
  }, 60_000);

  test('has 73 buses, 120 branches, the DC line and all units but the three condensers', () => {
    const { buses, branches, dcLines, generators, referenceBus } = kase.system;
    expect([buses.length, branches.length, generators.length, referenceBus]).toEqual([73, 120, 155, '113']);
    expect(branches[0]).toMatchObject({ id: 'A1', normalMw: 175, emergencyMw: 193, tap: 1 });
    expect(dcLines).toMatchObject([{ from: '113', to: '316', minMw: -100, maxMw: 100 }]);
    expect(kase.warnings[0]).toMatch(/114_SYNC_COND_1.*Flex_Down, Reg_Down/);
    expect(kase.settings).toMatchObject({ tariff: '2018', dayAhead: { gap: 0.005, lookAheadHours: 12 } });
  });

  test('prices a coal unit from its heat rates and fuel', () => {
    const offer = unit('101_STEAM_3')?.offer;
    expect(offer?.minGenCostPerHour).toBeCloseTo(30 * 13.27 * 2.11399, 4);
    expect(offer?.steps[2].price).toBeCloseTo(8.549 * 2.11399, 5);
    expect(offer?.startUp.map((start) => start.offlineHours)).toEqual([4, 10, 12]);
    expect(offer?.startUp[2].cost).toBeCloseTo(5284.8 * 2.11399, 4);
  });

  test('gives each kind of unit its place in the market', () => {
    expect(['101_CT_1', '113_CT_1', '107_CC_1'].map((id) => unit(id)?.startMinutes)).toEqual([10, 30, 60]);
    expect(unit('121_NUCLEAR_1')?.offer.mode).toBe('self-committed-flexible');
    expect(unit('308_RTPV_1')?.offer.mode).toBe('self-committed-fixed');
    expect(unit('313_STORAGE_1')?.reservoir).toMatchObject({ capacityMwh: 150, roundTripEfficiency: 0.85 });
    expect(series('212_CSP_1', 'real-time')?.quantity).toBe('inflow');
  });

  test('reads both layouts of series, unscaled, on New York time', () => {
    const hydro = series('122_HYDRO_1', 'real-time');
    expect(hydro?.values.slice(0, 2)).toEqual([19.63, 20.7]);
    expect(hydro?.stamps[1]).toBe(Date.parse('2020-07-01T00:05-04:00') / 1000);
    expect(series('Reg_Up', 'day-ahead')?.values.slice(23, 25)).toEqual([53, 67]);
    expect(coveredDates(kase)).toHaveLength(33);
  });

  test('passes every check of a case folder once written as one', async () => {
    const dir = await scratchFolder();
    await writeCase(
      { ...kase, timeline: { ...kase.timeline, series: kase.timeline.series.filter((s) => s.market === 'day-ahead') } },
      dir,
    );
    expect((await readCase(dir)).system).toEqual(kase.system);
  });
});
