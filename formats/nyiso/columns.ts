// The headings of NYISO's files.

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

/** In real time alone. */
export const MOVEMENT = 'NYCA Regulation Movement ($/MW)';

/** The load zones, under the names that head the columns of the load forecast. */
export const ZONES = [
  'WEST',
  'GENESE',
  'CENTRL',
  'NORTH',
  'MHK VL',
  'CAPITL',
  'HUD VL',
  'MILLWD',
  'DUNWOD',
  'N.Y.C.',
  'LONGIL',
].map((name, k) => ({ name, letter: 'ABCDEFGHIJK'[k], ptid: 61752 + k }));
