import { z } from 'zod';
import { BIDDING_MODES, GENERATOR_KINDS, PRODUCTS } from '../../../market/case/system.js';
import { amount, id, limit, market, optionalId, price, ptid, WHEN } from '../../table/common-columns.js';
import { cell, defineTable } from '../../table/index.js';
import { numberedColumns, SHORTAGES, START_UPS, STEPS } from './numbered.js';

export const generators = defineTable({
  file: 'generators.csv',
  description: 'It lists the units and their physical limits.',
  columns: {
    generator: id('Its name'),
    bus: id('Where it injects'),
    customer: optionalId('Who is paid for it; by default a customer of its own name'),
    kind: z.enum(GENERATOR_KINDS).default('conventional').describe('How the tariff treats it'),
    fuel: cell.id().default('other').describe('A label for reports'),
    ptid,
    upper_mw: amount.describe('Normal upper operating limit'),
    emergency_upper_mw: amount.optional().describe('Emergency upper operating limit; by default the normal one'),
    manual_min_mw: amount.optional().describe('How low it volunteers to go in manual operation'),
    response_mw_per_minute: limit('Response rate'),
    emergency_response_mw_per_minute: limit('Response rate in a pick-up; by default the normal one'),
    min_run_hours: amount.default(0).describe('Minimum run time'),
    min_down_hours: amount.default(0).describe('Minimum down time'),
    start_minutes: amount
      .default(60)
      .describe('Notice to start: RTC commits units of up to 30; over 1,440 is long-start'),
    operating_before_2002: z.boolean().optional().describe('Marks old wind, which at 12 MW or less is not dispatched'),
    reduces_load: optionalId('The load that a demand-side resource reduces'),
    initial_on: z.boolean().optional().describe('Whether it is on when a run begins; by default the market chooses'),
    initial_hours: amount.optional().describe('How long it has been on or off; by default long enough to switch'),
    initial_output_mw: z.number().optional().describe('Its output when a run begins'),
  },
});

export const reservoirs = defineTable({
  file: 'reservoirs.csv',
  description: 'It gives the stored energy of batteries, pumped storage and energy-limited units.',
  columns: {
    generator: id('The unit'),
    capacity_mwh: amount.describe('The most that it holds, counted as it would come out'),
    initial_mwh: amount.describe('What it holds when a run begins'),
    final_mwh: amount.optional().describe('What the day-ahead look-ahead must leave; by default the initial amount'),
    charge_mw: amount.default(0).describe('The most that it draws to charge or pump'),
    round_trip_efficiency: cell.fraction().default(1).describe('Share of the energy drawn that comes back'),
  },
});

const ANCILLARY = {
  regulation_usd_per_mw: price.min(0).optional().describe('Price of regulation'),
  spinning_usd_per_mw: price.min(0).optional().describe('Price of spinning reserve'),
  non_synchronized_usd_per_mw: price.min(0).optional().describe('Price of ten-minute reserve while off'),
  thirty_minute_usd_per_mw: price.min(0).optional().describe('Price of thirty-minute reserve'),
};

const CURVES = { ...numberedColumns(STEPS), ...numberedColumns(START_UPS) };

export const offers = defineTable({
  file: 'offers.csv',
  description: 'It gives each generator a standing offer, and any that replace it for some hours.',
  columns: {
    generator: id('The unit'),
    market,
    ...WHEN,
    mode: z.enum(BIDDING_MODES).optional().describe('Bidding mode'),
    iso_approved: z.boolean().optional().describe('Whether the ISO approves iso-committed-fixed for real time'),
    min_gen_mw: amount.default(0).describe('Minimum generation'),
    min_gen_usd_per_hour: z.number().default(0).describe('Cost of the whole of minimum generation'),
    ...CURVES,
    regulation_mw: amount.optional().describe('Regulation offered; by default five minutes of the response rate'),
    ...ANCILLARY,
  },
});

export const referenceLevels = defineTable({
  file: 'reference-levels.csv',
  description: 'It gives what mitigation compares offers with. A blank component is not tested.',
  columns: {
    generator: id('The unit'),
    min_gen_usd_per_hour: z.number().optional().describe('Cost of the whole of minimum generation'),
    ...CURVES,
    ...ANCILLARY,
  },
});

export const requirements = defineTable({
  file: 'requirements.csv',
  description: "It lists reserve and regulation requirements. A row with the name of one of the preset's replaces it.",
  columns: {
    requirement: id('Its name'),
    product: z.enum(PRODUCTS).describe('What meets it'),
    zones: cell.list().default([]).describe('Where it can be met; by default every zone'),
    mw: amount.describe('How much is required where no series says otherwise'),
    ...numberedColumns(SHORTAGES),
  },
});
