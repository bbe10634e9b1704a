import { truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readCase } from '../../../formats/case-folder/read-case.js';
import { LIMITS } from '../../../formats/limits.js';
import { exampleWith, type Files, problemsOf } from './support.js';

const OFFERS = 'generator,start,end,min_gen_mw,step_1_mw,step_1_usd_per_mwh,step_2_mw,step_2_usd_per_mwh\n';
const offers = (...rows: string[]) => ({
  'offers.csv': `${OFFERS}Steam,,,,300,40\nTurbine,,,,200,90\n${rows.join('\n')}`,
});
const hydro = (columns: string, cells: string) => ({
  'generators.csv': `generator,bus,upper_mw,${columns}\nHydro,West,500,${cells}\nSteam,North,300\nTurbine,City,200`,
});
const load = (text: string) => ({ 'day-ahead/load-mw.csv': text });
const event = (columns: string, cells: string) => ({ 'events.csv': `event,start,end,${columns}\n${cells}` });
const HOUR = '2019-07-16 10:00,2019-07-16 11:00';

const MISTAKES: [string, Files, RegExp][] = [
  [
    'falling MW',
    offers('Hydro,,,,300,20,200,30'),
    /^offers.csv, row 4, column step_2_mw: 200 is not above step_1_mw, 300/,
  ],
  ['a falling price', offers('Hydro,,,,300,20,500,10'), /row 4, column step_2_usd_per_mwh: 10 is below/],
  ['a step under minimum generation', offers('Hydro,,,350,300,20'), /step_1_mw: 300 is not above minimum generation/],
  ['a step with no price', offers('Hydro,,,,300'), /column step_1_usd_per_mwh: The cell is blank/],
  ['no standing offer', offers(), /^generators.csv, row 2, column generator: "Hydro" has no standing offer/],
  ['two standing offers', offers('Hydro,,,,500,20', 'Hydro,,,,500,25'), /row 5.*Row 4 is already the standing offer/],
  [
    'overlapping offers',
    offers('Hydro,,,,500,20', `Hydro,${HOUR},,500,25`, 'Hydro,2019-07-16,2019-07-17,,500,30'),
    /row 5.*Row 6 also covers "Hydro" at 2019-07-16T10:00/,
  ],
  [
    'an offer off the hour',
    offers('Hydro,,,,500,20', 'Hydro,2019-07-16 10:30,,,500,25'),
    /column start: It is not on the hour/,
  ],
  ['wind with no forecast', hydro('kind', 'wind'), /"Hydro" is wind and has no forecast/],
  ['storage with no reservoir', hydro('kind', 'storage'), /needs a reservoir/],
  ['a low emergency limit', hydro('emergency_upper_mw', '400'), /column emergency_upper_mw: It is below upper_mw/],
  ['a misspelt column', hydro('min_run_huors', '4'), /no such column. Did you mean "min_run_hours"/],
  [
    'an overfull reservoir',
    { 'reservoirs.csv': 'generator,capacity_mwh,initial_mwh\nHydro,10,20' },
    /initial_mwh: 20 is above/,
  ],
  ['a misspelt file', { 'event.csv': '' }, /^event.csv: A case has no such file. Did you mean "events.csv"/],
  ['a workbook', { 'bids.xlsx': '' }, /^bids.xlsx: .*"bids.csv"/],
  ['a series outside its folder', { 'upper-limit-mw.csv': '' }, /"day-ahead\/upper-limit-mw.csv"/],
  ['no load', { 'day-ahead/load-mw.csv': null }, /load-mw.csv: The file is missing/],
  ['a misspelt load', load('time,CTIY\n2019-07-16 00:00,1'), /row 1, column CTIY: .*Did you mean "CITY"/],
  [
    'lost rows',
    load('time,CITY\n2019-07-16 00:00,1\n2019-07-16 03:00,1'),
    /row 2, column time: The next row is over an hour/,
  ],
  ['a repeated time', load('time,CITY\n2019-07-16 00:00,1\n2019-07-16 00:00,2'), /row 3.*Row 2 has the same time/],
  ['an ambiguous date', load('time,CITY\n7/8/2019 00:00,1'), /is ambiguous.*dates: month-first/],
  ['a load with no series', { 'loads.csv': 'load,zone\nCITY,CITY\nMill,UPSTATE' }, /row 3.*"Mill" has no series/],
  ['a branch counted twice', { 'interfaces.csv': 'interface,branches\nIn,West-City;West-City' }, /listed twice/],
  [
    'an unpriced shortfall',
    { 'requirements.csv': 'requirement,product,mw,shortage_1_mw,shortage_1_usd_per_mw\nR,spinning,9,5,25' },
    /would have no price/,
  ],
  [
    'a virtual bid with no zone',
    { 'bids.csv': 'bid,customer,kind,mw,usd_per_mwh\nV,Me,virtual-load,5,30' },
    /column zone/,
  ],
  [
    'an ambiguous sink',
    { 'transactions.csv': 'transaction,customer,source,sink,mw\nT,Me,Hydro,CITY,5' },
    /names a load and a hub.*sink_kind/,
  ],
  [
    'a derate with no limit',
    event('equipment', `derate,${HOUR},Steam`),
    /column limit_mw: The event derate needs this/,
  ],
  ['a cell that the event ignores', event('equipment,limit_mw', `outage,${HOUR},Steam,5`), /has no use for this/],
  [
    'an event that ends first',
    event('zones', 'emergency-limits,2019-07-16,2019-07-16'),
    /does not end after it starts/,
  ],
  [
    'a misspelt setting',
    { 'case.yaml': 'name: A\ndayAhead:\n  gpa: 0.1' },
    /^case.yaml, row 3: .*Did you mean "dayAhead.gap"/,
  ],
  ['a setting outside its group', { 'case.yaml': 'losses: no' }, /Did you mean "network.losses"/],
  ['a setting given twice', { 'case.yaml': 'tariff: 2013\ntariff: 2018' }, /row 2: This is not valid YAML/],
  ['an unknown reference bus', { 'case.yaml': 'referenceBus: Wset' }, /Did you mean "West"/],
  ['the preset without letters', { 'case.yaml': 'reserves: new-york' }, /^zones.csv, column letter/],
];

test.each(MISTAKES)('%s is one problem, with its place and remedy', async (_, files, expected) => {
  expect(await problemsOf(await exampleWith(files))).toEqual([expect.stringMatching(expected)]);
});

test('problems in several files and in --set are listed together', async () => {
  const dir = await exampleWith({
    'branches.csv': 'branch,from_bus,to_bus,reactance_pu\nA,West,Ctiy,0.1\nA,North,City,lots',
    ...offers('Hydro,,,,500,20', 'Hydra,,,,500,20'),
  });
  const places = (await problemsOf(dir, ['dayAhead.gap=2', 'tariff'])).map((problem) => problem.split(':')[0]);
  expect(places).toEqual([
    '`settings`',
    '`settings`',
    'branches.csv, row 2, column to_bus',
    'branches.csv, row 3, column reactance_pu',
    'branches.csv, row 3, column branch',
    'offers.csv, row 5, column generator',
  ]);
});

test('an unknown file and an event outside the days are named in warnings', async () => {
  const files = { 'scratch.csv': 'a', ...event('equipment', 'outage,2018-07-16,2018-07-17,Steam') };
  expect((await readCase(await exampleWith(files))).warnings).toEqual([
    expect.stringContaining('not read: scratch.csv'),
    expect.stringMatching(/events.csv, row 2: This lies outside .* 2019-07-16/),
  ]);
});

test('a path that is no case says what to name', async () => {
  expect(await problemsOf('no/such/folder')).toEqual([expect.stringContaining('There is no such folder')]);
  expect(await problemsOf('package.json')).toEqual([expect.stringContaining('a case is a folder')]);
  expect(await problemsOf('docs')).toEqual([expect.stringContaining('has no case.yaml')]);
});

describe('past a limit', { timeout: 60_000 }, () => {
  const buses = Array.from({ length: LIMITS.buses }, (_, k) => `b${k},CITY\n`).join('');
  test.each<[string, Files, RegExp]>([
    ['brackets', { 'case.yaml': `name: ${'['.repeat(500_000)}` }, /limit of 16 levels/],
    ['dashes', { 'case.yaml': '- '.repeat(200_000) }, /limit of 16 levels/],
    [
      'indents',
      { 'case.yaml': Array.from({ length: 40 }, (_, k) => `${' '.repeat(k)}a:\n`).join('') },
      /limit of 16 levels/,
    ],
    ['aliases', { 'case.yaml': 'name: &a x\nreferenceBus: *a' }, /is an alias/],
    ['settings', { 'case.yaml': '#'.repeat(LIMITS.settingsBytes + 1) }, /limit of 1 MB/],
    ['rows', { 'bids.csv': '\n'.repeat(LIMITS.rows + 1) }, /limit of 2000000 rows/],
    ['columns', { 'bids.csv': 'bid,'.repeat(LIMITS.columns + 1) }, /limit of 20000 columns/],
    ['cells', { 'bids.csv': `bid,kind\n${','.repeat(LIMITS.cells)}` }, /limit of 50000000 cells/],
    ['buses', { 'buses.csv': `bus,zone\nWest,A\nNorth,A\nCity,CITY\n${buses}` }, /limit of 100000/],
  ])('%s are refused', async (_, files, expected) => {
    expect(await problemsOf(await exampleWith(files))).toEqual([expect.stringMatching(expected)]);
  });

  test('a large file is refused unread', async () => {
    const dir = await exampleWith({ 'bids.csv': '' });
    await truncate(join(dir, 'bids.csv'), LIMITS.fileBytes + 1);
    expect(await problemsOf(dir)).toEqual([expect.stringContaining('limit of 256 MB')]);
  });
});
