import { z } from 'zod';
import { PROXY_SCHEDULING } from '../../../market/case/system.js';
import { amount, id, interfacePtid, limit, market, optionalId, price, ptid, WHEN } from '../../table/common-columns.js';
import { cell, defineTable } from '../../table/index.js';

export const externalInterfaces = defineTable({
  file: 'external-interfaces.csv',
  description: 'It lists the borders and Scheduled Lines over which transactions are scheduled.',
  columns: {
    external_interface: id('Its name'),
    ptid: interfacePtid,
    area: id('The neighbouring control area; the forbidden paths know PJM and IESO by those names'),
    import_mw: limit('The most net import'),
    export_mw: limit('The most net export'),
    ramp_mw: limit('The most that its net schedule may change at one time'),
  },
});

export const proxies = defineTable({
  file: 'proxies.csv',
  description: 'It lists the Proxy Generator Buses.',
  columns: {
    proxy: id('Its name'),
    ptid,
    bus: id('Where its schedules inject and withdraw'),
    external_interface: id('The interface that limits them'),
    import_mw: limit('The most net import at this bus alone'),
    export_mw: limit('The most net export at this bus alone'),
    ramp_mw: limit('The most that the net schedule at this bus may change at one time'),
    scheduling: z.enum(PROXY_SCHEDULING).default('hourly').describe('How often real time schedules it'),
    non_competitive: z.boolean().default(false).describe('Priced by 17.1.6.3'),
    designated_scheduled_line: z.boolean().default(false).describe('Priced by 17.1.6.4'),
    advance_reservations: z.boolean().default(false).describe('Firm service is curtailed by reservation priority'),
    external_zone: optionalId('The external zone posted at its price'),
    external_zone_ptid: ptid,
  },
});

export const proxyTies = defineTable({
  file: 'proxy-ties.csv',
  description: "It lists ties held to a share of a proxy bus's interchange.",
  columns: {
    tie: id('Its name'),
    proxy: id('The proxy bus'),
    bus: id('Where it lands'),
    share: cell.fraction().describe('Its share of the interchange'),
  },
});

export const transactions = defineTable({
  file: 'transactions.csv',
  description: 'It lists imports, exports, wheels through and internal bilaterals.',
  columns: {
    transaction: id('Its name, which may recur in other hours or the other market'),
    customer: id('Who schedules it'),
    market,
    source: optionalId("A proxy bus, a generator or a hub's zone; blank buys from the LBMP market"),
    source_kind: z.enum(['proxy', 'generator', 'hub']).optional().describe('Needed where two things share the name'),
    sink: optionalId("A proxy bus, a load or a hub's zone; blank sells to the LBMP market"),
    sink_kind: z.enum(['proxy', 'load', 'hub']).optional().describe('Needed where two things share the name'),
    ...WHEN,
    mw: amount.describe('The amount; the market rejects any that is not a whole number, at least 1'),
    usd_per_mwh: price.optional().describe("Decremental bid, sink price cap or wheel's bid; blank takes any price"),
    firm: z.boolean().default(true).describe('Whether it will pay congestion rent'),
    nerc_priority: z.int().min(1).max(7).optional().describe('1 is curtailed first; by default 7 if firm and else 1'),
    min_run_hours: z.int().min(0).max(25).default(0).describe('Once scheduled, it runs at least this long'),
    reservation_priority: z.number().optional().describe('Of its advance reservation; the lowest is curtailed first'),
    recallable: z.boolean().default(false).describe('An export of capacity that the ISO can recall'),
    source_area: optionalId("Where the energy begins, when not in the proxy bus's own area"),
    sink_area: optionalId("Where the energy ends, when not in the proxy bus's own area"),
  },
});
