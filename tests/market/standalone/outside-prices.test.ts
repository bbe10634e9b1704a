import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readMatpower } from '../../../formats/matpower/read.js';
import { Tables } from '../../../formats/matpower/tables.js';
import { lossSlopes } from '../../../market/network/losses.js';
import { dispatch } from '../../../market/standalone/dispatch.js';
import { gridWith } from '../../support/networks.js';
import { matpowerFile, published, publishedText, withoutData } from '../../support/published.js';
import { solver } from '../../support/solver.js';

const results = withoutData
  ? []
  : readdirSync(published('expected')).filter((name) => /(?<!^commitment)\.json$/.test(name));

async function priced(name, options = {}) {
  const kase = await readMatpower(matpowerFile(name));
  return { kase, ...dispatch({ ...kase, dcLines: [] }, solver, { losses: false, security: 'none', ...options }) };
}

describe.skipIf(withoutData)('public cases (skipped without ../shared/data)', () => {
  it.each(results)('%s: cost within 0.01% and every price within a tenth of a cent', async (file) => {
    const expected = JSON.parse(publishedText(`expected/${file}`));
    const { kase, cost, prices, constraints } = await priced(expected.case, { security: expected.n1 ? 'all' : 'none' });
    expect(Math.abs(cost / expected.cost - 1)).toBeLessThan(1e-4);
    expect(kase.buses.map(({ id }) => Number(id))).toEqual(expected.buses.map(({ id }) => id));
    const errors = expected.buses.map(({ lbmp, unique }, k) => (unique ? Math.abs(prices[k].lbmp - lbmp) : 0));
    expect(Math.max(...errors)).toBeLessThan(0.001);
    expect(constraints.filter(({ violationMw }) => violationMw > 0)).toEqual([]);
  });

  it('RTS_GMLC.m costs the $225,806.07 that MATPOWER publishes, at $34.01 everywhere', async () => {
    const { cost, prices } = await priced('RTS_GMLC.m');
    expect(cost).toBeCloseTo(225_806.07, 2);
    expect(new Set(prices.map(({ lbmp }) => lbmp.toFixed(2)))).toEqual(new Set(['34.01']));
  });

  it("RTS_GMLC.m has the 120 flows of MATPOWER's DC power flow", async () => {
    const { buses, branches } = await readMatpower(matpowerFile('RTS_GMLC.m'));
    const running = (await Tables.open(matpowerFile('RTS_GMLC.m')))
      .rows('gen', 'PMIN')
      .filter((row) => row.number('GEN_STATUS'));
    const injections = Float64Array.from(buses, ({ loadMw }) => -loadMw);
    for (const row of running)
      injections[buses.findIndex(({ id }) => +id === row.number('GEN_BUS'))] += row.number('PG');
    const lines = publishedText('rts-gmlc/published/MATPOWER-out.txt').split('Branch Data')[1].split('\n');
    const flows = lines
      .filter((text) => /^ +\d+ +\d+ +\d+ /.test(text))
      .map((text) => Number(text.trim().split(/ +/)[3]));
    expect([...gridWith(branches, { referenceBus: '113' }).flows(injections)]).toEqual(
      flows.map((mw) => expect.closeTo(mw, 1.9)),
    );
  });

  it('prices losses at the final flows, though an early round has a negative energy price', async () => {
    const { kase, prices, flowsMw } = await priced('pglib_opf_case300_ieee.m', { losses: true });
    const buses = kase.buses.map((bus) => ({ ...bus, zone: 'system', loadShare: 1 }));
    const factors = lossSlopes(
      gridWith(kase.branches, { buses, referenceBus: kase.referenceBus }),
      Float64Array.from(flowsMw),
    );
    expect(Math.max(...prices.map(({ energy, losses }, k) => Math.abs(losses + factors[k] * energy)))).toBeLessThan(
      0.01,
    );
  });
});
