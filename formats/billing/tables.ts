import { DateTime } from 'luxon';
import { z } from 'zod';
import { ACTIVITIES, AMOUNT_KINDS, CLAIM_KINDS, DISTRICTS, SCHEDULE_CLASSES } from '../../market/case/billing.js';
import { SERVICE_NAMES } from '../../market/settlement/energy/services.js';
import { amount, id, optionalId } from '../table/common-columns.js';
import { cell, defineTable } from '../table/index.js';

/** A spreadsheet saves 2019-07 as Jul-19, or as the month's first day. */
const MONTH_FORMATS = [
  'yyyy-M',
  'yyyy/M',
  'M/yyyy',
  'LLL yyyy',
  'LLLL yyyy',
  'LLL-yy',
  'LLL-yyyy',
  'yyyy-MM-dd',
  "M/'1'/yyyy",
  "MM/'01'/yyyy",
  "'01'.MM.yyyy",
];

const month = z.string().transform((text, context) => {
  const parsed = MONTH_FORMATS.map((format) => DateTime.fromFormat(text, format, { locale: 'en-US', zone: 'utc' }));
  const found = parsed.find(({ isValid }) => isValid)?.toFormat('yyyy-MM');
  if (found === undefined) context.addIssue({ code: 'custom', message: 'Write the month as 2019-07' });
  return found ?? z.NEVER;
});

export const usd = z.number().min(-1e12).max(1e12);
export const locationKind = z
  .enum(['zone', 'bus', 'proxy', 'generator'])
  .optional()
  .describe('Needed only where two things share the name');
export const SPAN = { start: cell.time().describe('When it begins'), end: cell.time().describe('When it ends') };

const customers = defineTable({
  file: 'billing/customers.csv',
  description: "It gives customers' terms. One that is not listed takes service under the Services Tariff.",
  columns: {
    customer: id('As the other tables name it'),
    name: optionalId('Its name on invoices'),
    services_tariff: z.boolean().default(true).describe('No for a customer of the OATT alone (Schedule 4)'),
    rent_share: amount
      .max(1e9)
      .default(0)
      .describe("A transmission owner's weight in the congestion rent left after TCCs"),
  },
});

const loads = defineTable({
  file: 'billing/load-terms.csv',
  description: 'It says how loads share costs.',
  columns: {
    load: id('The load'),
    subzone: optionalId('By default its zone'),
    district: z
      .enum(DISTRICTS)
      .optional()
      .describe('Its Transmission District; by default con-edison in zones H to J and lipa in K'),
    station_power: z.boolean().default(false).describe('Whether it is Station Power supplied by a third party'),
    metered_at_bus: z
      .boolean()
      .default(false)
      .describe("Whether its bus has a revenue-quality meter, and so is its transactions' Point of Withdrawal"),
  },
});

const generators = defineTable({
  file: 'billing/generator-terms.csv',
  description: 'It says how generators settle. Under a MW cap, earlier rows come first.',
  columns: {
    generator: id('The generator'),
    subzone: optionalId('By default its zone'),
    schedule_class: z
      .enum(SCHEDULE_CLASSES)
      .optional()
      .describe('Why its schedule is set to its output (4.5, 16.3.4.1)'),
    limited_storage: z
      .boolean()
      .optional()
      .describe('By default yes for storage that holds less than an hour of output'),
  },
});

const tccs = defineTable({
  file: 'billing/tccs.csv',
  description: 'It lists Transmission Congestion Contracts.',
  columns: {
    tcc: id('Its name'),
    customer: id('Its holder'),
    injection: id('A zone, bus, proxy bus or generator'),
    injection_kind: locationKind,
    withdrawal: id('A zone, bus, proxy bus or generator'),
    withdrawal_kind: locationKind,
    mw: amount.describe('Its size'),
    start: cell.time().optional().describe('When it begins; by default it always has'),
    end: cell.time().optional().describe('When it ends; by default never'),
    created_before_2010: z.boolean().default(false).describe('Yes exempts it from the budget charge (6.1.2.4.2)'),
  },
});

const events = defineTable({
  file: 'billing/designations.csv',
  description: 'It lists what operators have declared that changes a bill and no dispatch.',
  columns: {
    kind: z
      .enum([
        'storm-watch',
        'owner-pick-up',
        'local-reliability',
        'capacity-limit',
        'energy-limit',
        'self-supply',
        'inadvertent-payback',
      ])
      .describe('What is declared'),
    target: id(
      'An interface, branch or contingency for storm-watch, a zone for owner-pick-up, a transaction for inadvertent-payback, and otherwise a generator; local-reliability also takes a demand response resource',
    ),
    ...SPAN,
    mw: amount.optional().describe('The approved limit of a capacity-limit, or the amount of a self-supply'),
    service: z.enum(SERVICE_NAMES).optional().describe('What is self-supplied'),
    customer: optionalId('Whom a self-supply serves'),
  },
});

const claims = defineTable({
  file: 'billing/claims.csv',
  description: 'It lists costs that generators claim.',
  columns: {
    date: cell.date().describe('The dispatch day'),
    generator: id('The generator'),
    kind: z
      .enum(CLAIM_KINDS)
      .describe('Unbid start-up and minimum generation costs (4.1.8), or alternate fuel (4.1.9)'),
    usd: usd.min(0).describe('The cost'),
    alternate_fuel_usd_per_mwh: amount.optional().describe("The alternate fuel's indexed cost in the hours claimed"),
    gas_usd_per_mwh: amount.optional().describe('That of gas. Nothing is paid when it is the higher'),
  },
});

const amounts = defineTable({
  file: 'billing/amounts.csv',
  description: 'It lists amounts that the tariff takes from elsewhere.',
  columns: {
    month: month.describe('The month whose invoices carry it'),
    kind: z.enum(AMOUNT_KINDS).describe('What it is'),
    usd: usd.describe('Positive is collected from customers, negative is paid to them'),
    customer: optionalId('Who owes it; by default it is shared'),
    infraction_from: month
      .optional()
      .describe("A shared reliability penalty's first month of infraction; by default the month billed"),
    infraction_to: month.optional().describe('Its last; by default the first'),
    interest_percent_per_year: amount
      .max(100)
      .optional()
      .describe('The refund rate at which a reliability penalty bears interest'),
    interest_from: cell.date().optional().describe('The day that the penalty was paid'),
    interest_to: cell.date().optional().describe('The day that interest stops; by default the first of the next month'),
  },
});

const years = defineTable({
  file: 'billing/budget.csv',
  description: "It gives the ISO's budget and rates by year.",
  columns: {
    year: z.int().min(1999).max(2200).describe('The calendar year'),
    iso_costs_usd: usd.min(0).optional().describe("The ISO's budgeted costs"),
    estimated_withdrawal_mwh: z
      .number()
      .positive()
      .optional()
      .describe("The year's estimated Withdrawal Billing Units"),
    virtual_usd_per_mwh: amount.optional().describe('The virtual rate; by default it is reset (6.1.2.4.4)'),
    tcc_usd_per_mwh: amount.optional().describe('The TCC rate, likewise'),
    virtual_requirement_usd: usd
      .min(0)
      .optional()
      .describe("The virtual revenue requirement; by default last year's, escalated"),
    tcc_requirement_usd: usd.min(0).optional().describe('The TCC revenue requirement, likewise'),
  },
});

const activity = defineTable({
  file: 'billing/past-activity.csv',
  description: "It gives the 36 months, to June of last year, that reset a year's virtual or TCC rate.",
  columns: {
    month: month.describe('The month'),
    activity: z.enum(ACTIVITIES).describe('Which rate'),
    revenue_usd: usd.min(0).describe('What the charge collected'),
    mwh: amount.describe('Its billing units'),
  },
});

const pastUnits = defineTable({
  file: 'billing/past-units.csv',
  description: "It gives customers' billing units in earlier months, for NERC charges and reliability penalties.",
  columns: {
    month: month.describe('The month'),
    customer: id('The customer'),
    injection_mwh: amount.optional().describe('Injection Billing Units; by default none'),
    withdrawal_mwh: amount.optional().describe('Withdrawal Billing Units; by default none'),
    export_mwh: amount.default(0).describe('The part of the withdrawals that was exports and wheels'),
  },
});

const inadvertent = defineTable({
  file: 'billing/inadvertent.csv',
  description: 'It gives inadvertent interchange by the hour.',
  columns: {
    start: cell.time().describe('The start of the hour'),
    area: id('The neighbouring control area'),
    mwh: z.number().describe('Actual less scheduled interchange; positive flowed into New York'),
  },
});

/** Each is optional. */
export const BILLING_TABLES = {
  customers,
  loads,
  generators,
  tccs,
  events,
  claims,
  amounts,
  years,
  activity,
  pastUnits,
  inadvertent,
};
