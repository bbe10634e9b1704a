import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { writeCase } from '../../../formats/case-folder/write.js';
import { InputError } from '../../../formats/input-error.js';
import { importMatpower } from '../../../formats/matpower/import.js';
import { coveredDates } from '../../../market/case/coverage.js';
import { lbmps } from '../../support/cases.js';
import { runDay } from '../../support/direct-run.js';
import { TRIANGLE } from '../../support/matpower.js';
import { matpowerFile, published, withoutData } from '../../support/published.js';

const scratch = mkdtempSync(join(tmpdir(), 'lbmp-import-'));
afterAll(() => rmSync(scratch, { recursive: true }));
let files = 0;

function saved(text) {
  const path = join(scratch, `file-${files++}`);
  if (text !== undefined) writeFileSync(path, text);
  return path;
}

/** Through the case folder and back, as `lbmp import` and `lbmp check` go. */
async function imported(path, sources = {}) {
  const kase = await importMatpower(path, sources);
  const folder = saved();
  await writeCase(kase, folder);
  return { ...(await readCase(folder, [])), assumed: kase.warnings.join('\n') };
}

const profile = (header, cells) =>
  saved([header, ...Array.from({ length: 24 }, (_, h) => `2020-07-10 ${h}:00,${cells(h)}`)].join('\n'));
const changes = (...rows) => saved(`function chgtab = contab\ndefine_constants;\nchgtab = [\n${rows.join(';\n')}\n];`);
const loadsOf = ({ timeline }) =>
  timeline.series.filter(({ quantity }) => quantity === 'load').map(({ values }) => values[1]);

it('clears an imported triangle at the prices worked by hand', async () => {
  const kase = await imported(saved(TRIANGLE));
  kase.settings.network.losses = false;
  const { dayAhead } = await runDay(kase, { hours: 0 });
  // A MW more at bus 3 with no more on the full line takes two from bus 2 and one back from bus 1.
  expect(lbmps(dayAhead.hours[12])).toEqual([10, 30, 50]);
});

it('fills in what the file lacks, and says so', async () => {
  const text = TRIANGLE.replace('80 0 160', '80 0 0')
    .replace('100 1 200 0', '100 0 200 40')
    .replace('2 0 0 2 10 0', '2 0 0 3 0.05 10 7');
  const { system, assumed } = await imported(saved(`${text}mpc.genfuel = {'coal'; 'wind'};`));
  expect(system.branches[1]).toMatchObject({ normalMw: 80, emergencyMw: 80 });
  expect(system.generators).toMatchObject([{ responseMwPerMinute: 2, minRunHours: 8 }, { kind: 'wind' }]);
  expect(system.generators[0].offer).toMatchObject({
    mode: 'iso-committed-flexible',
    minGenCostPerHour: 7 + 400 + 80,
    steps: [80, 120, 160, 200].map((upToMw) => ({ upToMw, price: 10 + 0.1 * (upToMw - 20) })),
    startUp: [{ cost: 20_000 }],
  });
  for (const words of [
    'rateA where rateC is 0 (1): 1-3',
    'off in the file may be committed (1)',
    '4 equal steps (1)',
    '"coal" (1)',
  ]) {
    expect(assumed).toContain(words);
  }
});

it('keeps branch contingencies, and counts and names the rest', async () => {
  const open = (label, row) => `${label} 0 CT_TBRCH ${row} BR_STATUS CT_REP 0`;
  const contingencies = changes(
    open(1, 2),
    open(2, 1),
    open(2, 3),
    '3 0 CT_TGEN 1 GEN_STATUS CT_REP 0',
    '4 0 CT_TBRCH 1 RATE_A CT_REL 0.5',
  );
  const { system, assumed } = await imported(saved(TRIANGLE), { contingencies });
  expect(system.contingencies).toEqual([
    { id: '1', branches: ['1-3'] },
    { id: '2', branches: ['1-2', '2-3'] },
  ]);
  expect(assumed).toMatch(/take out a generator are not modelled \(1\): 3\.\n.*not modelled \(1\): 4\./);
  await expect(imported(saved(TRIANGLE), { contingencies: changes(open(1, 9)) })).rejects.toThrow(
    /row 4, column CT_ROW/,
  );
});

it('reads load by area or for the whole system', async () => {
  const path = saved(TRIANGLE.replace('1 3 0 0', '1 3 50 0'));
  expect(loadsOf(await imported(path, { load: profile('hour,area 2 MW,1', (h) => `${100 + h},7`) }))).toEqual([7, 101]);
  expect(loadsOf(await imported(path, { load: profile('time,load', () => 80) }))).toEqual([20, 60]);
  await expect(imported(path, { load: profile('time,area 9', () => 80) })).rejects.toThrow(
    /column area 9: The case has no such area/,
  );
  await expect(imported(path, { load: profile('time,1,2', (h) => (h === 3 ? '5,' : '5,5')) })).rejects.toThrow(
    /row 5, column 2: The cell is empty/,
  );
});

describe.skipIf(withoutData)('public cases (skipped without ../shared/data)', () => {
  it('ACTIVSg2000 becomes a valid case of eight days', async () => {
    const sources = {
      load: published('activsg2000/area-load.csv'),
      contingencies: published('activsg2000/contab_ACTIVSg2000.m'),
    };
    const kase = await imported(matpowerFile('case_ACTIVSg2000.m'), sources);
    expect([kase.system.buses.length, kase.system.contingencies.length, coveredDates(kase).length]).toEqual([
      2000, 3190, 8,
    ]);
    expect(kase.assumed).toContain('take out a generator are not modelled (544)');
  });

  it.each(['RTS_GMLC.m', 'pglib_opf_case300_ieee.m', 'pglib_opf_case1354_pegase.m'])(
    '%s becomes a valid case',
    async (name) => {
      expect(coveredDates(await imported(matpowerFile(name)))).toEqual(['2020-01-01']);
    },
  );
});

it.each(['__proto__', 'row'])("reads a profile's times under the heading %s", async (heading) => {
  const { timeline } = await imported(saved(TRIANGLE), { load: saved(`${heading},1\n2020-01-01 00:00,100\n`) });
  expect(timeline.series[0].stamps).toEqual([Date.parse('2020-01-01T05:00Z') / 1000]);
});

it('refuses a spoilt case, load profile or change table, or writes a case that is valid', async () => {
  const sound = {
    file: TRIANGLE,
    load: 'time,1\n2020-01-01 00:00,100\n2020-01-01 01:00,120\n',
    contingencies: 'chgtab = [1 0 CT_TBRCH 1 BR_STATUS CT_REP 0; 2 0 CT_TBRCH 2 BR_STATUS CT_REP 0];',
  };
  const scraps = fc.constantFrom('', '0', '-1', '2.5', '99', '1e999', 'NaN', 'Inf', ';', ']', '\n', '"', '__proto__');
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(sound)),
    fc.noBias(fc.nat()),
    scraps,
    async (name, at, scrap) => {
      const pieces = sound[name].split(/([\s,;]+)/);
      const texts = { ...sound, [name]: pieces.with(2 * (at % Math.ceil(pieces.length / 2)), scrap).join('') };
      const sources = { load: saved(texts.load), contingencies: saved(texts.contingencies) };
      const kase = await importMatpower(saved(texts.file), sources).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      outcomes.add(kase === undefined);
      if (!kase) return;
      const folder = saved();
      await writeCase(kase, folder);
      await readCase(folder);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 40), endOnFailure: true });
  expect(outcomes.size).toBe(2);
});
