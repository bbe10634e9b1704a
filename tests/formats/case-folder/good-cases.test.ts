import { expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { isoTime } from '../../../market/calendar/time.js';
import { coveredDates } from '../../../market/case/coverage.js';
import { BIDDING_MODES, PROXY_SCHEDULING } from '../../../market/case/system.js';
import { runDay } from '../../support/direct-run.js';
import { exampleWith } from './support.js';

const loadFor = (start: string, end: string) => ({ 'day-ahead/load-mw.csv': `time,end,CITY\n${start},${end},100` });

test('the three-bus example gives the prices and cost of its README', async () => {
  const { dayAhead } = await runDay(await readCase('examples/three-bus'), { hours: 0 });
  const pricesAt = (hour: number) => dayAhead.hours[hour].prices.buses.map(({ lbmp }: { lbmp: number }) => lbmp);
  expect([3, 10, 16].map(pricesAt)).toEqual([
    [20, 20, 20],
    [20, 40, 60],
    [20, 55, 90],
  ]);
  expect(dayAhead.cost).toBeCloseTo(267_600, 2);
}, 60_000);

test('the New York example has its zones, every bidding mode and kind of proxy bus, and nested reserves', async () => {
  const kase = await readCase('examples/new-york');
  const { zones, generators, proxies, requirements } = kase.system;
  expect(kase.warnings).toEqual([]);
  expect(coveredDates(kase)).toEqual(['2019-07-16', '2019-07-17', '2019-07-18']);
  expect(zones[10]).toEqual({ id: 'LONGIL', letter: 'K', ptid: 61762, reservePriceZone: 'HUD VL' });
  expect(new Set(generators.map(({ offer }) => offer.mode))).toEqual(new Set(BIDDING_MODES));
  expect(new Set(proxies.map(({ scheduling }) => scheduling))).toEqual(new Set(PROXY_SCHEDULING));
  expect(requirements.find(({ id }) => id === 'SENY-thirty-minute')).toMatchObject({
    zones: ['HUD VL', 'MILLWD', 'DUNWOD', 'N.Y.C.', 'LONGIL'],
    mw: 1300,
    demandCurve: [{ upToMw: null, price: 500 }],
  });
});

test('four small tables are a case', async () => {
  const dir = await exampleWith({
    'case.yaml': null,
    'branches.csv': null,
    'buses.csv': 'bus,zone\n__proto__,CITY',
    'generators.csv': 'generator,bus,upper_mw\nconstructor,__proto__,150',
    'offers.csv': 'generator,step_1_usd_per_mwh\nconstructor,30',
  });
  const { system } = await readCase(dir);
  expect(system).toMatchObject({ referenceBus: '__proto__', loads: [{ id: 'CITY', customer: 'CITY', zone: 'CITY' }] });
  expect(system.generators[0].offer).toMatchObject({
    mode: 'iso-committed-flexible',
    steps: [{ upToMw: 150, price: 30 }],
  });
});

test('--set goes before case.yaml, which goes before the defaults', async () => {
  const dir = await exampleWith({ 'case.yaml': 'tariff: 2003\ndayAhead: {gap: 2%, lookAheadHours: 6}' });
  const { settings } = await readCase(dir, ['tariff=2018', 'network.losses=no']);
  expect(settings).toMatchObject({
    tariff: '2018',
    dayAhead: { gap: 0.02, lookAheadHours: 6, bidPriceCap: 1000 },
    network: { losses: false },
  });
});

test('a daily window runs over midnight and keeps to the clock when it changes', async () => {
  const dir = await exampleWith({
    ...loadFor('2019-11-02', '2019-11-04'),
    'bids.csv': 'bid,customer,kind,zone,daily_from,daily_to,mw,usd_per_mwh\nV,Me,virtual-load,CITY,22:00,6 AM,5,30',
  });
  expect((await readCase(dir)).timeline.bids.map(({ start, end }) => `${isoTime(start)} ${isoTime(end)}`)).toEqual([
    '2019-11-02T00:00:00-04:00 2019-11-02T06:00:00-04:00',
    '2019-11-02T22:00:00-04:00 2019-11-03T06:00:00-05:00',
    '2019-11-03T22:00:00-05:00 2019-11-04T00:00:00-05:00',
  ]);
});

test("a series that lists November's repeated hour twice covers 25 hours", async () => {
  const hours = [0, 1, ...Array.from({ length: 23 }, (_, k) => k + 1)];
  const rows = hours.map((hour, k) => `3.11.2019 ${hour}:00;${100 + k},5`);
  const kase = await readCase(await exampleWith({ 'day-ahead/load-mw.csv': ['Time;City', ...rows].join('\r\n') }));
  const [{ id, stamps, values }] = kase.timeline.series;
  expect([id, isoTime(stamps[2]), values[2]]).toEqual(['CITY', '2019-11-03T01:00:00-05:00', 102.5]);
  expect(coveredDates(kase)).toEqual(['2019-11-03']);
});

test('a fraction of a MW is left for the market to reject', async () => {
  const dir = await exampleWith({ 'transactions.csv': 'transaction,customer,source,sink,mw\nT,Me,Hydro,UPSTATE,0.5' });
  expect((await readCase(dir)).timeline.transactions).toMatchObject([
    { mw: 0.5, source: { kind: 'generator' }, sink: { kind: 'hub' }, price: null, nercPriority: 7 },
  ]);
});

test('the order of columns in a series makes no difference', async () => {
  const read = async (text: string) => (await readCase(await exampleWith({ 'day-ahead/load-mw.csv': text }))).timeline;
  expect(await read('CITY,UPSTATE,time\n1,2,2019-07-16')).toEqual(await read('time,UPSTATE,CITY\n2019-07-16,2,1'));
});

test('a row added in Windows-1252 does not garble the UTF-8 rows above it', async () => {
  const above = Buffer.from('generator,bus,upper_mw,customer\nHydro,West,500,Boréal\nSteam,North,300\n');
  const generators = Buffer.concat([above, Buffer.from('Turbine,City,200,Boréal', 'latin1')]);
  const { system } = await readCase(await exampleWith({ 'generators.csv': generators }));
  expect(system.generators.map(({ customer }) => customer)).toEqual(['Boréal', 'Steam', 'Boréal']);
});

test('a no-break space in an id is a space', async () => {
  const { system } = await readCase(
    await exampleWith({ 'loads.csv': 'load,zone,customer\nCITY,CITY,River\u00a0Power' }),
  );
  expect(system.loads[0].customer).toBe('River Power');
});

test('a zone spelt two ways and a bus with no branch are warned of', async () => {
  const { warnings } = await readCase(
    await exampleWith({ 'buses.csv': 'bus,zone\nWest,UPSTATE\nNorth,Upstate\nCity,CITY\nIsle,CITY' }),
  );
  expect(warnings).toEqual([
    expect.stringContaining('"UPSTATE", "Upstate" are taken as different zones'),
    expect.stringContaining('No branch reaches Isle'),
  ]);
});

test('a forecast with no rows is no forecast', async () => {
  const header = 'time,Erie Wind\n';
  const files = { 'day-ahead/upper-limit-mw.csv': header, 'real-time/upper-limit-mw.csv': header };
  await expect(readCase(await exampleWith(files, 'new-york'))).rejects.toThrow(
    '"Erie Wind" is wind and has no forecast',
  );
});
