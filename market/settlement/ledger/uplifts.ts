/** A cost that is shared out by withdrawals: most charges of Schedule 1 have this form. */
export interface Uplift {
  title: string;
  period: 'hour' | 'day';
  /** Who shares it, Station Power aside: all Withdrawal Billing Units, or load alone, or load in one area. */
  among: 'withdrawals' | 'load' | 'zone' | 'subzone' | 'district';
  section: string;
  /** A daily charge on Station Power (`section`.2), credited back to those who bore the cost (`section`.3). */
  stationPower?: true;
}

function hourly(title: string, section: string, among: Uplift['among']): Uplift {
  return { title, section, among, period: 'hour' };
}

function daily(title: string, section: string, among: Uplift['among']): Uplift {
  return { title, section, among, period: 'day' };
}

function withStationPower(uplift: Uplift): Uplift & { stationPower: true } {
  return { ...uplift, stationPower: true };
}

export const UPLIFTS = {
  'regulation-cost': hourly('Regulation service', '2.3.3 (assumed)', 'load'),
  'reserve-cost': hourly('Operating reserve service', '2.3.5 (assumed)', 'load'),
  'non-iso-facilities': withStationPower(hourly('Non-ISO facilities', '6.1.6.1', 'withdrawals')),
  'local-rule-cost': daily('Local Reliability Rules I-R3 and I-R5', '6.1.7', 'district'),
  residual: withStationPower(hourly('Residual costs', '6.1.8.1', 'withdrawals')),
  'local-demand-response-cost': hourly('Demand response, local', '6.1.9.1', 'subzone'),
  'demand-response-cost': hourly('Demand response, statewide', '6.1.9.2', 'withdrawals'),
  'local-margin-assurance-cost': withStationPower(hourly('Margin assurance, local', '6.1.10.1', 'subzone')),
  'margin-assurance-cost': withStationPower(hourly('Margin assurance, remaining', '6.1.10.2', 'withdrawals')),
  'import-guarantee-cost': withStationPower(hourly('Import curtailment guarantees', '6.1.11', 'withdrawals')),
  'demand-reduction-cost': daily('Demand reductions', '6.1.12.1', 'zone'),
  'forecast-load-guarantee-cost': daily('Guarantees, forecast load', '6.1.12.2', 'load'),
  'local-guarantee-cost': withStationPower(daily('Guarantees, local', '6.1.12.3', 'subzone')),
  'local-scr-guarantee-cost': daily('Special Case Resource guarantees, local', '6.1.12.4', 'subzone'),
  'scr-guarantee-cost': daily('Special Case Resource guarantees, statewide', '6.1.12.5', 'withdrawals'),
  'guarantee-cost': withStationPower(daily('Guarantees, remaining', '6.1.12.6', 'withdrawals')),
} satisfies Record<string, Uplift>;

export type UpliftId = keyof typeof UPLIFTS;
export type StationPowerUplift = {
  [Id in UpliftId]: (typeof UPLIFTS)[Id] extends { stationPower: true } ? Id : never;
}[UpliftId];

export function hasStationPower(id: UpliftId): id is StationPowerUplift {
  return UPLIFTS[id].stationPower === true;
}

/** Which uplift recovers a payment, and in which zone, subzone or district. */
export interface Recovery {
  uplift: UpliftId;
  area?: string;
}
