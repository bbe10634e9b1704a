import { z } from 'zod';
import { BASES } from '../../market/settlement/shadow/rates.js';
import { BILLING_TABLES, usd } from '../billing/tables.js';
import { fold } from '../suggest.js';
import { amount, id, optionalId, price } from '../table/common-columns.js';
import { cell, defineTable } from '../table/index.js';

export const SUPPLY_KINDS = ['generator', 'wind-or-solar', 'storage', 'limited-storage'] as const;
export const TRANSFER_KINDS = ['import', 'export', 'wheel', 'bilateral'] as const;
const KINDS = [...SUPPLY_KINDS, 'load', 'virtual-load', 'virtual-supply', ...TRANSFER_KINDS, 'tcc'] as const;

const mw = z.number().min(-1e6).max(1e6);

function services(
  usual: string,
): Record<`${'regulation' | 'spinning' | 'non_synchronized' | 'thirty_minute'}_mw`, z.ZodOptional<z.ZodNumber>> {
  const service = (name: string): z.ZodOptional<z.ZodNumber> =>
    amount.optional().describe(`A generator's ${name}; by default ${usual}`);
  return {
    regulation_mw: service('regulation'),
    spinning_mw: service('spinning reserve'),
    non_synchronized_mw: service('non-synchronized reserve'),
    thirty_minute_mw: service('30-minute reserve'),
  };
}

const positions = defineTable({
  file: 'positions.csv',
  description: 'It lists what the participant holds.',
  columns: {
    position: id('Its name'),
    kind: z.enum(KINDS).describe('What it is'),
    location: optionalId("Where it is priced: NYISO's PTID or name"),
    source: optionalId('Where a transaction or TCC begins: a PTID, a name, or one of these generators'),
    sink: optionalId('Where it ends: a PTID, a name, or one of these loads'),
    upper_mw: amount.optional().describe("A generator's normal upper operating limit"),
    zone: optionalId('The zone whose reserve and regulation prices a generator is paid'),
  },
});

const dayAhead = defineTable({
  file: 'day-ahead.csv',
  description: 'It gives day-ahead schedules, and the MW of TCCs. An hour with no row has none.',
  columns: {
    position: id('The position'),
    start: cell.time().describe('The start of its first hour'),
    end: cell.time().optional().describe('The end of its last; by default an hour later'),
    mw: mw.describe('The schedule'),
    ...services('none'),
  },
});

const realTime = defineTable({
  file: 'real-time.csv',
  description:
    'It gives meter readings and real-time schedules. A transaction with no row flowed as scheduled day-ahead.',
  columns: {
    position: id('The position'),
    start: cell.time().describe('When it begins'),
    end: cell.time().optional().describe('When it ends; by default an hour later'),
    mw: mw.optional().describe('The mean metered, or what a transaction flowed'),
    mwh: z.number().min(-1e9).max(1e9).optional().describe('Or the energy from start to end'),
    base_point_mw: mw.optional().describe("A generator's base point; by default what was metered"),
    ...services('as day-ahead'),
    status: z
      .enum(['starting', 'pick-up', 'held-down'])
      .optional()
      .describe('A start-up sequence, a pick-up that pays all output, or wind or sun held down'),
    failed_mw: amount.optional().describe("MW that failed checkout for reasons within the participant's control"),
    rtc_source_lbmp: price.optional().describe("With failed_mw, RTC's price where it enters New York"),
    rtc_sink_lbmp: price.optional().describe('And where it leaves'),
    curtailed_mw: amount.optional().describe('MW that the ISO curtailed'),
    bid_usd_per_mwh: price.optional().describe("With curtailed_mw, an import's real-time bid"),
  },
  heading: (text) => /^(?:meter|metered|actual|energy|hourly|reading)(mwh?)$/.exec(fold(text))?.[1],
});

const rates = defineTable({
  file: 'rates.csv',
  description: 'It gives the rates of charges that prices alone do not. A positive rate is charged to the participant.',
  columns: {
    charge: id('Such as reserves, regulation, voltage-support, uplift, residual, ntac, tsc or capacity'),
    start: cell.time().optional().describe('When the rate begins; by default always'),
    end: cell.time().optional().describe('When it ends; by default when the next begins'),
    position: optionalId('By default all of them'),
    basis: z.enum(BASES).optional().describe('The MWh that it is charged on'),
    usd_per_mwh: price.optional().describe('A rate by energy'),
    usd_per_month: usd.optional().describe('Or an amount for each month'),
    usd_per_kw_month: price.optional().describe('Or a price of capacity'),
    mw: mw.optional().describe('With usd_per_kw_month, the capacity bought'),
  },
  heading: (text) =>
    /^(?:usd|rate|dollars|(?:rate|dollars)?per)(mwh|month|kwmonth)$/.exec(fold(text))?.[1].replace(/^/, 'usd_per_'),
});

const billed = defineTable({
  file: 'billed.csv',
  description: "It lists the ISO's amounts.",
  columns: {
    start: cell.time().describe('The day, or the start of the first hour'),
    end: cell.time().optional().describe('The end of the last hour; by default the next midnight'),
    charge: cell.list().describe('One charge, or several that the ISO bills as one'),
    position: optionalId('By default all of them'),
    usd: usd.describe('Positive is paid to the participant'),
  },
});

export const SHADOW_TABLES = {
  positions,
  dayAhead,
  realTime,
  rates,
  billed,
  years: { ...BILLING_TABLES.years, file: 'budget.csv' },
};
