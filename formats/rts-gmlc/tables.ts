import { join } from 'node:path';
import { z } from 'zod';
import type { InputProblem } from '../input-error.js';
import { LIMITS } from '../limits.js';
import { type Columns, cell, readTable, type Sheet, type SheetOf, type Table } from '../table/index.js';

const amount = z.number().min(0);
const optional = amount.optional();

function source<Shape extends Columns>(name: string, columns: Shape, mostRows?: number): Table<Shape> {
  return {
    file: join('SourceData', name),
    description: 'RTS-GMLC is published with it.',
    columns,
    others: 'ignore',
    mostRows,
  };
}

export const SOURCE_TABLES = {
  buses: source(
    'bus.csv',
    {
      'Bus ID': cell.id(),
      'Bus Type': z.string(),
      'MW Load': amount,
      'MW Shunt G': z.number().default(0),
      Area: cell.id(),
      lat: z.number().optional(),
      lng: z.number().optional(),
    },
    LIMITS.buses,
  ),
  branches: source('branch.csv', {
    UID: cell.id(),
    'From Bus': cell.id(),
    'To Bus': cell.id(),
    R: amount,
    X: z.number().refine((x) => x !== 0, 'Give a reactance other than 0'),
    'Cont Rating': amount,
    'LTE Rating': amount,
    'Tr Ratio': amount,
  }),
  dcLines: source('dc_branch.csv', { UID: cell.id(), 'From Bus': cell.id(), 'To Bus': cell.id(), 'MW Load': amount }),
  generators: source('gen.csv', {
    'GEN UID': cell.id(),
    'Bus ID': cell.id(),
    'Unit Type': z.enum([
      'CT',
      'CC',
      'STEAM',
      'NUCLEAR',
      'HYDRO',
      'ROR',
      'RTPV',
      'PV',
      'WIND',
      'CSP',
      'STORAGE',
      'SYNC_COND',
    ]),
    Category: z.string(),
    Fuel: z.string(),
    'PMax MW': amount,
    'PMin MW': amount,
    'Min Down Time Hr': amount,
    'Min Up Time Hr': amount,
    'Ramp Rate MW/Min': amount,
    'Start Time Cold Hr': amount,
    'Start Time Warm Hr': amount,
    'Start Time Hot Hr': amount,
    'Start Heat Cold MBTU': amount,
    'Start Heat Warm MBTU': amount,
    'Start Heat Hot MBTU': amount,
    'Non Fuel Start Cost $': amount,
    'Fuel Price $/MMBTU': amount,
    Output_pct_1: optional,
    Output_pct_2: optional,
    Output_pct_3: optional,
    Output_pct_4: optional,
    HR_avg_0: amount,
    HR_incr_1: optional,
    HR_incr_2: optional,
    HR_incr_3: optional,
    HR_incr_4: optional,
    VOM: amount,
    'Pump Load MW': amount.default(0),
    'Storage Roundtrip Efficiency': amount.max(100).default(0),
  }),
  storage: source('storage.csv', {
    'GEN UID': cell.id(),
    Storage: cell.id(),
    'Max Volume GWh': amount,
    'Initial Volume GWh': amount,
    position: z.enum(['head', 'tail']),
  }),
  reserves: source('reserves.csv', {
    'Reserve Product': cell.id(),
    'Timeframe (sec)': amount,
    'Requirement (MW)': amount,
    'Eligible Regions': z.string(),
    'Eligible Device SubCategories': z.string(),
    Direction: z.enum(['Up', 'Down']),
  }),
  pointers: source('timeseries_pointers.csv', {
    Simulation: z.enum(['DAY_AHEAD', 'REAL_TIME']),
    Category: z.string(),
    Object: cell.id(),
    Parameter: z.string(),
    'Data File': z.string(),
  }),
};

export type Source = { [Name in keyof typeof SOURCE_TABLES]: SheetOf<(typeof SOURCE_TABLES)[Name]> };

const OPTIONAL = ['dcLines', 'storage', 'reserves'];

export async function readSource(folder: string, problems: InputProblem[]): Promise<Source> {
  const sheets: Record<string, Sheet> = {};
  for (const [name, table] of Object.entries<Table>(SOURCE_TABLES)) {
    sheets[name] = await readTable(join(folder, table.file), table, problems, { required: !OPTIONAL.includes(name) });
  }
  return sheets as unknown as Source;
}

/** The members of a cell such as "(1,2,3)". */
export function membersOf(text: string): string[] {
  return text.split(/[(),]/).flatMap((member) => member.trim() || []);
}

export function zoneName(area: string): string {
  return `Area ${area}`;
}
