import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { fileNames } from '../../../formats/billing/write-invoices.js';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { writeCase } from '../../../formats/case-folder/write.js';

function caseWith(tables) {
  const root = mkdtempSync(join(tmpdir(), 'lbmp-billing-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, 'case');
  cpSync('examples/new-york', folder, { recursive: true, filter: (path) => basename(path) !== 'billing' });
  mkdirSync(join(folder, 'billing'));
  for (const [name, text] of Object.entries(tables)) writeFileSync(join(folder, 'billing', `${name}.csv`), text);
  return folder;
}

const instant = (iso) => Date.parse(iso) / 1000;
const HOUR = '2019-07-18 10:00,2019-07-18 11:00';

test('every billing table is read, and written back the same', async () => {
  const folder = caseWith({
    customers: 'customer,name,services_tariff,rent_share\nMetro Electric,Metro Inc.,no,\nOwner,,,2.5\n',
    'load-terms': 'load,subzone,district,station_power\nWEST,Erie,lipa,yes\n',
    'generator-terms': 'generator,subzone,schedule_class,limited_storage\nErie Wind,Erie,renewable,no\n',
    tccs: 'tcc,customer,injection,withdrawal,mw,end\nT,Owner,Erie Wind,N.Y.C.,50,2019-08-01\n',
    designations: `kind,target,start,end,mw,service,customer\nself-supply,Buffalo CC,${HOUR},5,thirty-minute,Owner\nstorm-watch,Total East,${HOUR},,,\n`,
    claims: 'date,generator,kind,usd\n2019-07-18,Buffalo CC,I-R3,"$1,234.56"\n',
    amounts: 'month,kind,usd,infraction_from,infraction_to\nJul-19,reliability-penalty,0.29,2018-12,January 2019\n',
    budget: 'year,iso_costs_usd,estimated_withdrawal_mwh,tcc_usd_per_mwh\n2019,150000000,160000000,0.02\n',
    'past-activity': 'month,activity,revenue_usd,mwh\n2018-06-01,tcc,5,6\n',
    'past-units': 'month,customer,withdrawal_mwh\n3/1/2019,Gone,7\n',
    inadvertent: 'start,area,mwh\n2019-07-18 10:00,PJM,-4\n',
  });
  const kase = await readCase(folder, []);
  const start = instant('2019-07-18T10:00-04:00');
  expect(kase.billing).toMatchObject({
    customers: [
      { id: 'Metro Electric', name: 'Metro Inc.', servicesTariff: false },
      { servicesTariff: true, rentShare: 2.5 },
    ],
    loads: [{ id: 'WEST', subzone: 'Erie', district: 'lipa', stationPower: true }],
    generators: [{ scheduleClass: 'renewable', limitedStorage: false }],
    tccs: [
      {
        injection: { kind: 'bus', id: 'Buffalo' },
        withdrawal: { kind: 'zone', id: 'N.Y.C.' },
        end: instant('2019-08-01T00:00-04:00'),
      },
    ],
    events: [{ service: 'thirtyMinute', mw: 5, customer: 'Owner', start }, { target: 'Total East' }],
    claims: [{ cents: 123_456 }],
    amounts: [{ month: '2019-07', cents: 29, infraction: ['2018-12', '2019-01'] }],
    years: [{ isoCosts: 150e6, rates: { tcc: 0.02 } }],
    activity: [{ month: '2018-06', revenue: 5 }],
    pastUnits: [{ month: '2019-03', withdrawalMwh: 7 }],
    inadvertent: [{ start, area: 'PJM', mwh: -4 }],
  });
  await writeCase(kase, `${folder}-copy`);
  expect((await readCase(`${folder}-copy`, [])).billing).toEqual(kase.billing);
});

test('every mistake is named at once, by file, row and column', async () => {
  const folder = caseWith({
    'load-terms': 'load,subzone\nWEST,Shared\nNORTH,Shared\nGENESE,Genese.\n',
    'past-units': 'month,customer,withdrawal_mwh\n2019-03,Metro Electric,n/a\n',
    'generator-terms': 'generator,subzone\nErie Wnd,Nowhere\n',
    tccs: 'tcc,customer,injection,withdrawal,mw\nT,Metro Electrik,Buffalo,Mars,50\n',
    designations: `kind,target,start,end,mw\ncapacity-limit,Buffalo CC,${HOUR},\nstorm-watch,Buffalo CC,${HOUR},5\n`,
    amounts: 'month,kind,usd\nsoon,nerc,1\n2019-07,financial-penalty,5\n',
  });
  const { problems, message } = await readCase(folder, []).catch((error) => error);
  expect(problems.map(({ file, row, column }) => `${basename(file)} ${row} ${column}`).sort()).toEqual([
    'amounts.csv 2 month',
    'amounts.csv 3 customer',
    'designations.csv 2 mw',
    'designations.csv 3 mw',
    'designations.csv 3 target',
    'generator-terms.csv 2 generator',
    'generator-terms.csv 2 subzone',
    'load-terms.csv 3 subzone',
    'load-terms.csv 4 subzone',
    'past-units.csv 2 withdrawal_mwh',
    'tccs.csv 2 customer',
    'tccs.csv 2 withdrawal',
  ]);
  expect(message).toContain('Did you mean "Metro Electric"');
});

test('terms for a customer who has nothing are a warning, since the name is likely misspelt', async () => {
  const customers = 'customer,services_tariff\nMetro Electrik,no\n';
  const past = 'month,customer,withdrawal_mwh\n2019-03,Hudson Lite,7\n';
  const { warnings } = await readCase(caseWith({ customers, 'past-units': past }), []);
  expect(warnings.join()).toMatch(/"Hudson Lite" is taken for a former customer.*"Hudson Light"/);
  expect(warnings.join()).toMatch(/Nothing in the case belongs to "Metro Electrik".*"Metro Electric"/);
});

test("invoices' file names are safe and distinct, whatever customers are called", () => {
  const accounts = ['Hydro-Québec', '../../etc', 'A&B', 'a b', 'index', 'NUL', '電力', '电力'];
  const names = accounts.map(fileNames(accounts));
  expect(names.slice(0, 2)).toEqual(['hydro-quebec', 'etc']);
  for (const name of names.slice(2)) expect(name).toMatch(/^[a-z-]*_[0-9a-f]{8}$/);
  expect(new Set(names).size).toBe(accounts.length);
});
