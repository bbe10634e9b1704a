/** Why an hour's receipts and payments differ. Positive is a surplus. */
export const RESIDUAL_PARTS = {
  'day-ahead-losses': 'Residual loss payment, day-ahead (16.2.1.2)',
  'real-time-losses': 'Residual loss payment, real time (16.2.1.2)',
  'real-time-congestion': 'Congestion on departures from day-ahead schedules',
  'day-ahead-imbalance': 'Day-ahead schedules that do not balance',
  'unaccounted-energy': 'Real-time energy that meters and losses do not account for',
  'inadvertent-energy': 'Inadvertent interchange and its payback (6.4.1)',
  'unpriced-energy':
    'Energy not settled at the LBMP: uncompensated output, Schedule 4 imbalances and demand reductions not made',
  'imbalance-premiums': 'Schedule 4 charges, and replacement energy above the LBMP',
  'hourly-averaging': "Hubs and limited storage settled at the hour's mean LBMP",
  'storm-watch': 'Storm Watch costs recovered from zone J (4.1.8)',
  rounding: 'Rounding of each line to the cent',
} as const;

export type ResidualPart = keyof typeof RESIDUAL_PARTS;

/** By hour. All but `cents` are in dollars, to four decimals. */
export interface ResidualAccount {
  customerPayments: number[];
  isoPayments: number[];
  parts: Record<ResidualPart, number[]>;
  /** What is shared out: customer payments, less ISO payments, plus the further parts. It is also the sum of `parts`. */
  cents: number[];
  /** Day-Ahead Congestion Rent, which is no part of the residual. */
  congestionRentCents: number[];
}
