import { type StationPowerUplift, UPLIFTS, type UpliftId } from './uplifts.js';

export type ChargeGroup = (typeof CHARGE_GROUPS)[number];

/** In the order of an invoice. */
export const CHARGE_GROUPS = [
  'Energy',
  'Transmission',
  'Ancillary services',
  'Guarantees and demand response',
  'Uplift and residual',
  'Monthly charges',
] as const;

export interface Charge {
  title: string;
  /** "(assumed)" marks a rule that the tariff text only points to. */
  section: string;
  group: ChargeGroup;
  period: 'hour' | 'day' | 'month';
  /** What the figures of its entries are. */
  inputs: readonly string[];
}

type Definition = Omit<Charge, 'group'>;

const PRICE = ['LBMP', 'losses', 'congestion'];
const SALE = [...PRICE, 'scheduled MW', 'bilateral MW'];
const BALANCE = [...PRICE, 'day-ahead MW', 'settled MW', 'change in bilateral MW'];
const CHANGE = [...PRICE, 'day-ahead MW', 'real-time MW'];
const SERVICE = ['day-ahead MW', 'real-time MW'];
const SHORTFALL = ['bid cost', 'energy revenue', 'net ancillary revenue'];
const SHARE = ['pool', 'total MWh'];

function defining(period: Charge['period']): (title: string, section: string, inputs?: string[]) => Definition {
  return (title, section, inputs = []) => ({ title, section, period, inputs });
}

const [hourly, daily, monthly] = [defining('hour'), defining('day'), defining('month')];

function grouped<Id extends string>(group: ChargeGroup, definitions: Record<Id, Definition>): Record<Id, Charge> {
  const entries = Object.entries<Definition>(definitions).map(([id, definition]) => [id, { ...definition, group }]);
  return Object.fromEntries(entries);
}

const ENERGY = grouped('Energy', {
  'day-ahead-sale': hourly('Day-ahead energy sold', '4.1.1', SALE),
  'day-ahead-purchase': hourly('Day-ahead energy bought', '16.2.2.5', SALE),
  'day-ahead-virtual': hourly('Day-ahead virtual energy', '4.1.1', PRICE),
  'day-ahead-hub': hourly('Day-ahead energy at a trading hub', '4.1.1', PRICE),
  'withdrawal-above-schedule': hourly('Withdrawals above schedule', '4.5.1', BALANCE),
  'virtual-supply-balance': hourly('Virtual supply bought back', '4.5.2', PRICE),
  'injection-below-schedule': hourly('Injections below schedule', '4.5.3.1', BALANCE),
  'capacity-limited-balance': hourly('Schedule above a capacity limit', '4.5.3.3', CHANGE),
  'withdrawal-below-schedule': hourly('Withdrawals below schedule', '4.5.4.1', BALANCE),
  'virtual-load-balance': hourly('Virtual load sold back', '4.5.5', PRICE),
  'injection-above-schedule': hourly('Injections above schedule', '4.5.6', BALANCE),
  'uncompensated-energy': hourly('Energy not compensated', '4.5.6', ['LBMP', 'metered MW', 'base point MW']),
  'hub-injection': hourly('Energy taken from a trading hub', '4.5.7', CHANGE),
  'hub-withdrawal': hourly('Energy delivered to a trading hub', '4.5.8', CHANGE),
  'regulating-energy': hourly('Energy while regulating', '15.3 (assumed)', BALANCE),
  'limited-storage-energy': hourly('Net energy of limited storage', '15.3 (assumed)', BALANCE),
  'day-ahead-replacement': hourly('Day-ahead replacement energy', '16.3.4', SALE),
  'real-time-replacement': hourly('Real-time replacement energy', '16.3.4', BALANCE),
  'energy-imbalance': hourly('Imbalance outside the band', '6.4.1', ['LBMP', 'delivered MWh', 'taken MWh', 'band MWh']),
  'import-financial-impact': hourly('Financial Impact Charge, injection', '4.5.3.2', ['RTD LBMP', 'RTC LBMP']),
  'export-financial-impact': hourly('Financial Impact Charge, withdrawal', '4.5.4.2', ['RTD LBMP', 'RTC LBMP']),
  'inadvertent-payback': hourly('Payback of inadvertent energy, borne by the residual', '6.4.2'),
  'unreduced-energy': hourly('Energy for reductions not made, paid to the residual', '4.5.3.4'),
  'financial-impact-held': hourly('Financial Impact Charges held for the month', '6.1.14'),
});

const TRANSMISSION = grouped('Transmission', {
  'day-ahead-tuc': hourly('Day-ahead transmission usage', '16.2.2.5', PRICE),
  'real-time-tuc': hourly('Real-time transmission usage', '16.2.2.6', CHANGE),
  'tcc-payment': hourly('Transmission Congestion Contract', 'Attachment N (assumed)', [
    'congestion at injection',
    'at withdrawal',
  ]),
  'congestion-rent': hourly('Congestion rent after TCCs', 'Attachment N (assumed)', ['rent', 'TCC payments']),
  'storm-watch-advance': hourly('Storm Watch costs, advanced to the residual', '4.1.8', [
    'day-ahead MW',
    'real-time MW',
  ]),
});

const ANCILLARY = grouped('Ancillary services', {
  'day-ahead-regulation': hourly('Day-ahead regulation', '15.3 (assumed)'),
  'real-time-regulation': hourly('Real-time regulation', '15.3 (assumed)', SERVICE),
  'day-ahead-spinning': hourly('Day-ahead spinning reserve', '15.4 (assumed)'),
  'real-time-spinning': hourly('Real-time spinning reserve', '15.4 (assumed)', SERVICE),
  'day-ahead-non-synchronized': hourly('Day-ahead non-synchronized reserve', '15.4 (assumed)'),
  'real-time-non-synchronized': hourly('Real-time non-synchronized reserve', '15.4 (assumed)', SERVICE),
  'day-ahead-thirty-minute': hourly('Day-ahead 30-minute reserve', '15.4 (assumed)'),
  'real-time-thirty-minute': hourly('Real-time 30-minute reserve', '15.4 (assumed)', SERVICE),
  'self-supply-provided': hourly('Service given as self-supply', '2.3'),
  'self-supply-credit': hourly('Credit for self-supplied service', '2.3'),
});

const GUARANTEES = grouped('Guarantees and demand response', {
  'day-ahead-guarantee': daily('Day-ahead bid production cost guarantee', 'Attachment C (assumed)', SHORTFALL),
  'real-time-guarantee': daily('Real-time bid production cost guarantee', 'Attachment C (assumed)', SHORTFALL),
  'pick-up-guarantee': daily('Guarantee in Supplemental Event Intervals', 'Attachment C (assumed)', SHORTFALL),
  'margin-assurance': hourly('Day-Ahead Margin Assurance Payment', 'Attachment J (assumed)', [
    'margin lost',
    'real-time profit',
  ]),
  'import-guarantee': hourly('Import Curtailment Guarantee', '4.5.3.2', ['LBMP', 'bid']),
  'reliability-claim': daily('Unbid costs of a reliability commitment', '4.1.8', ['claimed', 'covered by profit']),
  'local-rule-claim': daily('Alternate fuel under Rule I-R3 or I-R5', '4.1.9', ['claimed']),
  'demand-reduction': hourly('Day-ahead demand reduction', 'Attachment R (assumed)'),
  'demand-reduction-imbalance': hourly('Demand reduction not delivered', '4.5.3.4', [
    'day-ahead LBMP',
    'real-time LBMP',
  ]),
  'demand-reduction-credit': hourly('Day-ahead credit taken back for reductions not made', '4.5.3.4'),
  'demand-response': hourly('Called demand response', '6.1.9 (assumed)', ['LBMP', 'offer']),
  'scr-guarantee': daily('Special Case Resource guarantee', 'Attachment C (assumed)', ['LBMP', 'offer']),
});

const MONTHLY = grouped('Monthly charges', {
  'budget-injection': monthly('ISO budget, injections', '6.1.2.2'),
  'budget-withdrawal': monthly('ISO budget, withdrawals', '6.1.2.2'),
  'budget-virtual': monthly('ISO budget, virtual transactions', '6.1.2.4.1'),
  'budget-tcc': monthly('ISO budget, TCCs', '6.1.2.4.2'),
  'budget-demand-response': monthly('ISO budget, demand response', '6.1.2.4.3'),
  'budget-received': monthly('ISO budget, received', '6.1.2.2'),
  'budget-credit-injection': monthly('ISO budget credit, injections', '6.1.2.5'),
  'budget-credit-withdrawal': monthly('ISO budget credit, withdrawals', '6.1.2.5'),
  nerc: monthly('NERC and NPCC', '6.1.3.1'),
  'bad-debt': monthly('Bad debt loss', '6.1.4'),
  'working-capital': monthly('Working Capital Fund', '6.1.5'),
  dispute: monthly('Dispute resolution', '6.1.13.1'),
  'financial-penalty': monthly('Financial penalty', '6.1.14'),
  'penalty-credit': monthly('Credit for financial penalties', '6.1.14'),
  'storm-watch': monthly('Storm Watch costs', '4.1.8'),
  'unreturned-imbalance': monthly('Imbalance not returned in 30 days', '6.4.1'),
  'unreturned-imbalance-credit': monthly('Residual from unreturned imbalances', '6.1.8'),
  'reliability-penalty': monthly('Reliability penalty, directly assigned', '6.11.1'),
  'reliability-penalty-interest': monthly('Interest on a reliability penalty', '6.11.1'),
  'reliability-penalty-injection': monthly('Reliability penalty, injections', '6.11.3.4'),
  'reliability-penalty-withdrawal': monthly('Reliability penalty, withdrawals', '6.11.3.4'),
});

type UpliftChargeId = UpliftId | `${StationPowerUplift}-${'station-power' | 'adjustment'}`;

const UPLIFT_CHARGES = grouped<UpliftChargeId>(
  'Uplift and residual',
  Object.fromEntries(
    Object.entries(UPLIFTS).flatMap(([id, { title, section, period, stationPower }]) =>
      stationPower
        ? [
            [id, defining(period)(title, `${section}.1`, SHARE)],
            [`${id}-station-power`, daily(`${title}: station power`, `${section}.2`, SHARE)],
            [`${id}-adjustment`, daily(`${title}: station power adjustment`, `${section}.3`, SHARE)],
          ]
        : [[id, defining(period)(title, section, SHARE)]],
    ),
  ) as Record<UpliftChargeId, Definition>,
);

/** No run makes these. A shadow settlement charges them at the participant's own rates. */
export const RATE_CHARGES = {
  ...grouped('Transmission', {
    ntac: hourly('NYPA Transmission Adjustment Charge', 'given rate'),
    tsc: hourly('Transmission Service Charge', 'given rate'),
  }),
  ...grouped('Ancillary services', { 'voltage-support': hourly('Voltage support', 'given rate') }),
  ...grouped('Uplift and residual', { uplift: hourly('Uplift', 'given rate') }),
  ...grouped('Monthly charges', {
    capacity: monthly('Installed capacity', 'given rate'),
    other: hourly('Other charge', 'given rate'),
  }),
};

/** Every charge and payment, in the order of an invoice. Quantities are MWh, or MW for an hour of a service. */
export const CHARGES = {
  ...ENERGY,
  ...TRANSMISSION,
  ...ANCILLARY,
  ...GUARANTEES,
  ...UPLIFT_CHARGES,
  ...MONTHLY,
  ...RATE_CHARGES,
};

export type ChargeId = keyof typeof CHARGES;

export function isCharge(id: string): id is ChargeId {
  return Object.hasOwn(CHARGES, id);
}
