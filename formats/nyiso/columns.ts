// The headers of NYISO's price files, in the order posted.

export const [LBMP, LOSSES, CONGESTION] = [
  'LBMP ($/MWHr)',
  'Marginal Cost Losses ($/MWHr)',
  'Marginal Cost Congestion ($/MWHr)',
] as const;

export const SERVICES = {
  spinning: '10 Min Spinning Reserve ($/MWHr)',
  nonSynchronized: '10 Min Non-Synchronous Reserve ($/MWHr)',
  thirtyMinute: '30 Min Operating Reserve ($/MWHr)',
  regulation: 'NYCA Regulation Capacity ($/MWHr)',
} as const;
