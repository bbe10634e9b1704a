import { z } from 'zod';
import { LIMITS } from '../../limits.js';
import { amount, id, inService, interfacePtid, limit, marginMw, optionalId, ptid } from '../../table/common-columns.js';
import { cell, defineTable } from '../../table/index.js';

/** What a bus outside the control area has for a zone. */
export const EXTERNAL = 'external';

const ENDS = { from_bus: id('The bus that positive flow leaves'), to_bus: id('The bus that positive flow reaches') };

export const buses = defineTable({
  file: 'buses.csv',
  mostRows: LIMITS.buses,
  description: 'It lists the nodes of the network.',
  columns: {
    bus: id('Its name'),
    zone: id(`Its load zone, or "${EXTERNAL}" outside the control area`),
    load_share: z.number().default(0).describe("Its weight in the zone's load; equal where all of a zone's are 0"),
    shunt_mw: z.number().default(0).describe('Constant withdrawal by shunt conductance'),
    ptid,
    latitude: z.number().min(-90).max(90).optional().describe('Degrees north'),
    longitude: z.number().min(-180).max(180).optional().describe('Degrees east'),
  },
});

export const zones = defineTable({
  file: 'zones.csv',
  description: 'It lists the load zones. Without it, they are those that buses.csv names.',
  columns: {
    zone: id('Its name'),
    letter: z
      .string()
      .toUpperCase()
      .regex(/^[A-K]$/, 'Use one letter from A to K')
      .optional()
      .describe('A to K, by which scarcity pricing and the reserve preset find their regions'),
    ptid,
    reserve_price_zone: optionalId('The zone whose reserve prices are paid here'),
  },
});

export const branches = defineTable({
  file: 'branches.csv',
  description: 'It lists lines and transformers. A case of one bus needs none.',
  columns: {
    branch: id('Its name'),
    ...ENDS,
    reactance_pu: z
      .number()
      .refine((value) => value !== 0, 'Give a small reactance, such as 0.0001, or join the two buses')
      .describe('Series reactance, per unit; it may be negative'),
    resistance_pu: z.number().default(0).describe('Series resistance, per unit, which causes losses'),
    tap: z.number().positive().default(1).describe('Turns ratio'),
    shift_degrees: z.number().min(-180).max(180).default(0).describe('Phase shift'),
    normal_mw: limit('Rating in either direction'),
    emergency_mw: cell.limit().optional().describe('Rating after a contingency; by default the normal one'),
    margin_mw: marginMw,
    in_service: inService,
  },
});

export const dcLines = defineTable({
  file: 'dc-lines.csv',
  description: 'It lists lossless links whose flow the market chooses.',
  columns: {
    dc_line: id('Its name'),
    ...ENDS,
    min_mw: z.number().optional().describe('The least flow; by default the most, in reverse'),
    max_mw: z.number().describe('The most flow'),
    in_service: inService,
  },
});

export const interfaces = defineTable({
  file: 'interfaces.csv',
  description: 'It limits the total flow over sets of branches.',
  columns: {
    interface: id('Its name'),
    ptid: interfacePtid,
    branches: cell.list().default([]).describe('Branches whose flow counts as it is'),
    reversed_branches: cell.list().default([]).describe('Branches whose flow counts backwards'),
    forward_mw: limit('The most that may flow forwards'),
    reverse_mw: limit('The most that may flow backwards, as a positive number'),
    margin_mw: marginMw,
  },
});

export const contingencies = defineTable({
  file: 'contingencies.csv',
  description: 'It lists the losses of branches that every dispatch must survive.',
  columns: { contingency: id('Its name'), branches: cell.list().describe('Branches lost together') },
});

export const unscheduledFlows = defineTable({
  file: 'unscheduled-flows.csv',
  description: 'It lists power that crosses the network with no schedule. The MW are a series.',
  columns: {
    flow: id('Its name'),
    enters_at_bus: id('Where it enters'),
    leaves_at_bus: id('Where it leaves'),
    nerc_priority: z.int().min(1).max(6).optional().describe("Given when it is another's non-firm transaction"),
  },
});

export const loadPockets = defineTable({
  file: 'load-pockets.csv',
  description: 'It lists the areas where congestion tightens mitigation.',
  columns: {
    pocket: id('Its name'),
    buses: cell.list().describe('The buses inside it'),
    facilities: cell.list().describe('Branches and interfaces whose congestion arms mitigation'),
    average_usd_per_mwh: amount.describe('Its average price over the past year'),
    constrained_hours_per_year: z.number().positive().max(8784).describe('Hours for which it was constrained'),
  },
});
