import { z } from 'zod';
import { EDITION_NAMES } from '../editions.js';

const gap = z.number().min(0).max(0.5);
const price = z.number().positive().max(1e6);
const amount = z.number().min(0);

const network = z.strictObject({
  losses: z.boolean().default(true).describe('Marginal losses in dispatch and prices'),
  security: z
    .enum(['none', 'listed', 'all'])
    .default('listed')
    .describe("Contingencies to secure against: none, the case's list, or the list and every single branch"),
  shortageCost: price.default(4000).describe('Transmission Shortage Cost, $/MWh (17.1.4)'),
  marginMw: amount.default(20).describe('Constraint reliability margin where a facility has none of its own (2018)'),
  loadSheddingCost: price.default(10_000).describe('Price of load that cannot be served, $/MWh'),
  overgenerationCost: price.default(1000).describe('Price of output that cannot be absorbed, $/MWh'),
});

const dayAhead = z.strictObject({
  gap: gap.default(0.01).describe('Relative gap at which the day-ahead commitment stops'),
  lookAheadHours: z.int().min(4).max(48).default(12).describe('Hours of the next day that the commitment sees'),
  bidPriceCap: price.default(1000).describe('Imports bid above this are not scheduled for reliability, $/MWh'),
});

const realTime = z.strictObject({
  gap: gap.default(0.005).describe('Relative gap at which RTC stops'),
  hourlyLoad: z
    .enum(['ramp', 'hold'])
    .default('ramp')
    .describe('Real-time load where only a day-ahead forecast exists: ramp between its midpoints, or hold each value'),
  supplementalEvaluation: z
    .boolean()
    .default(true)
    .describe('Start units too slow for RTC when load would be shed or a limit broken without them'),
  curtailLoad: z.boolean().default(false).describe('Curtail load as the last remedy for an overload (16.3.4.2)'),
  basePointTolerance: amount
    .default(0.03)
    .describe('Share of its upper limit by which a unit may miss its base point and still set an ex post price'),
});

const mitigation = z.strictObject({
  enabled: z.boolean().default(true).describe('Automated mitigation, for units that have reference levels'),
  armingPrice: amount.default(150).describe('A zonal price above this arms mitigation, $/MWh'),
  pocketShadowPrice: amount.default(0.04).describe('A shadow price above this makes a load pocket constrained, $/MWh'),
  pocketShare: amount.default(0.02).describe('Pocket threshold: this × average price × 8,760 ÷ constrained hours'),
  energyShare: amount.default(3).describe('Conduct, energy and minimum generation: share above the reference'),
  energyDollars: amount.default(100).describe('Conduct, energy and minimum generation: $/MWh above the reference'),
  energyExemptBelow: amount.default(25).describe('Energy and minimum generation bids under this pass, $/MWh'),
  ancillaryShare: amount.default(3).describe('Conduct, reserves and regulation: share above the reference'),
  ancillaryDollars: amount.default(50).describe('Conduct, reserves and regulation: $/MW above the reference'),
  ancillaryExemptBelow: amount.default(5).describe('Reserve and regulation bids under this pass, $/MW'),
  startUpShare: amount.default(2).describe('Conduct, start-up: share above the reference'),
  constrainedStartUpShare: amount.default(0.5).describe('The same in a constrained load pocket'),
  impactShare: amount.default(2).describe('Impact: share above the mitigated price'),
  impactDollars: amount.default(100).describe('Impact: $/MWh above the mitigated price'),
  guaranteeShare: amount.default(2).describe('Impact on a guarantee: share above what reference levels give'),
  pocketGuaranteeShare: amount.default(0.5).describe('The same for a unit in a load pocket'),
});

const scarcity = z.strictObject({
  shortfallPrice: price.default(500).describe('Price when Special Case Resource offers fall short, $/MWh'),
});

const interchange = z.strictObject({
  nycaRampMw: amount.nullable().default(null).describe('The most that total net interchange may change at one time'),
  constraintFactor: z.number().min(0).max(1).default(0.5).describe('The factor in PConstraint (17.1.6.1)'),
});

const endpoint = z
  .url({ protocol: /^https?$/ })
  .refine(
    (url) => !/^[^/]*\/\/[^/]*@|\?/.test(url),
    'Leave out the password or query: set LBMP_CHECKOUT_TOKEN instead',
  );

const checkout = z.strictObject({
  url: endpoint
    .nullable()
    .default(null)
    .describe("An HTTP endpoint that answers for the neighbours, in place of the case's events"),
  deadlineSeconds: z.number().min(1).max(2700).default(60).describe('How long a silent neighbour is retried'),
});

/** Grouped by reader, so that a step is keyed only by the groups it uses. */
export const settingsSchema = z.strictObject({
  tariff: z.enum(EDITION_NAMES).default('2013').describe('Edition of the tariff'),
  network: network.prefault({}),
  dayAhead: dayAhead.prefault({}),
  realTime: realTime.prefault({}),
  mitigation: mitigation.prefault({}),
  scarcity: scarcity.prefault({}),
  interchange: interchange.prefault({}),
  checkout: checkout.prefault({}),
});

export type Settings = z.output<typeof settingsSchema>;
