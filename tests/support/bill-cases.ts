export const billCase = (name: string) => `tests/fixtures/cases/bills/${name}`;

/** For each case: dollars paid to an account under the charges that match, worked by hand, and its invoice's note. */
export const BILL_CASES: [name: string, amounts: [account: string, charges: RegExp, usd: number][], note?: string][] = [
  // Its bid of $200 is never economic at $30, and its minimum generation just pays.
  [
    'runaway-unit',
    [['Runaway Co', /guarantee|assurance/, 0]],
    '$62,900.00 is not paid, because its base points were held',
  ],
  // The retailer takes 2,400 MWh at $50.
  [
    'demand-no-show',
    [
      ['Aggregator', /./, 0],
      ['Retailer', /^(?!residual)/, -120_000],
    ],
    '$12,000.00 is not paid, because the load was reduced by less',
  ],
  // 24 × $2,500 at its reference level, less 50 MW × (16 × $30 + 8 × $45).
  ['guarantee-unmitigated', [['CityCo', /guarantee/, 18_000]], '$1,158,000.00 is cut to $18,000.00'],
  // 100 MWh × (RTD's $70 − RTC's $15).
  ['failed-import-congested', [['Failer', /financial-impact/, -5500]]],
  ['non-firm-guarantee', [['T', /guarantee/, 0]], '$225.00 is not paid, because non-firm service'],
  // The retailer sells the 20 MWh more that it is sent, at $40.
  [
    'renewable-replacement',
    [
      ['River Co', /./, 0],
      ['Retailer', /^withdrawal/, 800],
    ],
  ],
  ['export-band', [['Exporter', /./, 0]], '1.000 MWh of imbalance inside the band'],
  // 200 MWh at a bid of $90, less $50.
  [
    'start-up-energy',
    [
      ['CC', /^injection/, 0],
      ['CC', /guarantee/, 8000],
    ],
    'made in a start-up sequence',
  ],
  [
    'unchecked-claims',
    [
      ['Limited', /assurance/, 0],
      ['Idle', /./, 0],
    ],
    '$1,100.00 is not paid, because an Energy Limited Resource',
  ],
];
