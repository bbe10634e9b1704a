import { z } from 'zod';
import { CAM_MODES } from '../../../market/calendar/timetable.js';
import { amount, optionalId } from '../../table/common-columns.js';
import { cell, defineTable } from '../../table/index.js';

export const events = defineTable({
  file: 'events.csv',
  description: "It lists outages, derates, failed checkouts and the operators' calls.",
  columns: {
    event: z
      .enum([
        'outage',
        'derate',
        'emergency-limits',
        'reliability-commitment',
        'supplemental-commitment',
        'demand-response-call',
        'rtd-cam',
        'checkout-failure',
      ])
      .describe('What happens'),
    start: cell.time().describe('When it begins'),
    end: cell.time().optional().describe('When it ends'),
    equipment: optionalId('The generator, branch, DC line, interface or external interface'),
    equipment_kind: z
      .enum(['generator', 'branch', 'dc-line', 'interface', 'external-interface'])
      .optional()
      .describe('Needed where two things share the name'),
    forced: z.boolean().optional().describe('Yes hides it from every run that begins before it does'),
    limit_mw: amount.optional().describe('The limit under the derate'),
    zones: cell.list().optional().describe('Where it applies; by default every zone'),
    mode: z.enum(CAM_MODES).optional().describe('The mode of RTD-CAM'),
    commit: cell.list().optional().describe('Generators that the operator starts'),
    raise_signals: z.boolean().optional().describe('Whether a pick-up holds or raises base point signals'),
    transaction: optionalId('The transaction that fails checkout'),
    confirmed_mw: amount.optional().describe('What the neighbour still agrees to; by default 0'),
    within_customer_control: z.boolean().optional().describe("Whether the failure is the customer's fault"),
  },
});
