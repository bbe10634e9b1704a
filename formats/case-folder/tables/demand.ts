import { z } from 'zod';
import { amount, id, optionalId, price, WHEN } from '../../table/common-columns.js';
import { defineTable } from '../../table/index.js';

export const loads = defineTable({
  file: 'loads.csv',
  description: 'It says whose each load is. Without it, each zone in the load series is one load and its own customer.',
  columns: {
    load: id('Its name, which heads its column in the series'),
    customer: optionalId('Who pays for it; by default a customer of its own name'),
    zone: id('The zone whose price it pays'),
    bus: optionalId("Where it withdraws; by default across the zone's buses by their shares"),
  },
});

export const demandResponse = defineTable({
  file: 'demand-response.csv',
  description: 'It lists load that the ISO can call off.',
  columns: {
    resource: id('Its name'),
    customer: optionalId("Who is paid for it; by default the load's customer"),
    program: z.enum(['scr', 'edrp']).describe('Special Case Resource, or Emergency Demand Response Program'),
    load: id('The load that falls when it is called'),
    mw: amount.describe('The reduction'),
    usd_per_mwh: price.min(0).describe('Its offer'),
  },
});

export const bids = defineTable({
  file: 'bids.csv',
  description: 'It lists day-ahead price-capped and virtual bids. Each hour clears on its own.',
  columns: {
    bid: id('Its name, which may recur in other hours'),
    customer: optionalId("Who bids; for a price-capped bid, by default the load's customer"),
    kind: z.enum(['price-capped-load', 'virtual-load', 'virtual-supply']).describe('What is bid'),
    zone: optionalId("Where it clears; for a price-capped bid, by default the load's zone"),
    load: optionalId('The load that a price-capped bid buys for'),
    ...WHEN,
    mw: amount.describe('The most to buy or sell'),
    usd_per_mwh: price.describe('The most to pay, or the least to take'),
  },
});
