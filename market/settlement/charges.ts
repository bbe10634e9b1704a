export const CHARGES = {
  'day-ahead-energy': { section: '4.1', unit: 'MWh' },
  'real-time-energy': { section: '4.5', unit: 'MWh' },
  'day-ahead-reserves': { section: 'assumed', unit: 'MWh' },
  'real-time-reserves': { section: 'assumed', unit: 'MWh' },
  'day-ahead-regulation': { section: 'assumed', unit: 'MWh' },
  'real-time-regulation': { section: 'assumed', unit: 'MWh' },
  'ancillary-cost': { section: 'assumed', unit: 'MWh' },
  'congestion-rent': { section: 'assumed', unit: 'MWh' },
  residual: { section: '6.1.8', unit: 'MWh' },
} as const;

export type ChargeId = keyof typeof CHARGES;
