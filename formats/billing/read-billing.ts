import { HOUR } from '../../market/calendar/time.js';
import type { Billing, BillingEvent, MonthlyAmount, Tcc } from '../../market/case/billing.js';
import type { Case } from '../../market/case/case.js';
import { SERVICE_BY_NAME } from '../../market/settlement/energy/services.js';
import { addMonths } from '../../market/settlement/inputs/months.js';
import { toCents } from '../../market/settlement/ledger/ledger.js';
import type { Folder } from '../table/folder.js';
import { checkOrder } from '../table/hours.js';
import type { RowOf, Table } from '../table/index.js';
import { type BillingSheets, checkBilling } from './check-billing.js';
import { locator } from './locations.js';
import { BILLING_TABLES } from './tables.js';

/** The span of a TCC that gives no dates. */
export const ALWAYS = { start: 0, end: 2 ** 21 * HOUR };

function tccsOf({ tccs }: BillingSheets, { system }: Pick<Case, 'system'>): Tcc[] {
  const locate = locator(system);
  return tccs.rows.flatMap(({ row, tcc: id, customer, mw, start = ALWAYS.start, end = ALWAYS.end, ...rest }) => {
    const injection = locate(tccs, { row, column: 'injection' }, rest.injection, rest.injection_kind);
    const withdrawal = locate(tccs, { row, column: 'withdrawal' }, rest.withdrawal, rest.withdrawal_kind);
    if (!injection || !withdrawal || !checkOrder(tccs, row, { start, end })) return [];
    return { id, customer, injection, withdrawal, mw, start, end, createdBefore2010: rest.created_before_2010 };
  });
}

function eventOf({
  kind,
  target,
  start,
  end,
  mw = 0,
  service = 'regulation',
  customer = '',
}: RowOf<typeof BILLING_TABLES.events>): BillingEvent {
  const common = { target, start, end };
  if (kind === 'self-supply') return { kind, ...common, mw, service: SERVICE_BY_NAME[service], customer };
  return kind === 'capacity-limit' ? { kind, ...common, mw } : { kind, ...common };
}

function amountOf({
  month,
  kind,
  usd,
  customer,
  infraction_from: from,
  infraction_to: to = from,
  interest_percent_per_year: percentPerYear,
  interest_from: paidOn,
  interest_to: repaidOn,
}: RowOf<typeof BILLING_TABLES.amounts>): MonthlyAmount {
  const infraction: string[] = [];
  for (let next = from; next && to && next <= to; next = addMonths(next, 1)) infraction.push(next);
  const interest = percentPerYear === undefined || !paidOn ? undefined : { percentPerYear, from: paidOn, to: repaidOn };
  return { month, kind, cents: toCents(usd), customer, infraction: from ? infraction : undefined, interest };
}

export function yearOf(row: RowOf<typeof BILLING_TABLES.years>): Billing['years'][number] {
  return {
    year: row.year,
    isoCosts: row.iso_costs_usd,
    estimatedWithdrawalMwh: row.estimated_withdrawal_mwh,
    rates: { virtual: row.virtual_usd_per_mwh, tcc: row.tcc_usd_per_mwh },
    revenueRequirements: { virtual: row.virtual_requirement_usd, tcc: row.tcc_requirement_usd },
  };
}

/** A case folder's billing tables, or undefined when it has none. Problems are added to the folder's. */
export async function readBilling(
  folder: Folder,
  kase: Pick<Case, 'system' | 'timeline'>,
): Promise<Billing | undefined> {
  const tables = Object.entries<Table>(BILLING_TABLES);
  if (!tables.some(([, { file }]) => folder.has(file))) return undefined;
  // Ids are judged against the case only once it is sound: a bad generator row must not make its claims unknown.
  const sound = folder.problems.length === 0;
  const read: [string, unknown][] = [];
  for (const [name, table] of tables) read.push([name, await folder.read(table)]);
  const sheets = Object.fromEntries(read) as unknown as BillingSheets;
  if (!sound) return undefined;
  checkBilling(sheets, kase, folder.warnings);
  return {
    customers: sheets.customers.rows.map((row) => ({
      id: row.customer,
      name: row.name,
      servicesTariff: row.services_tariff,
      rentShare: row.rent_share,
    })),
    loads: sheets.loads.rows.map(({ load, subzone, district, station_power, metered_at_bus }) => ({
      id: load,
      subzone,
      district,
      stationPower: station_power,
      meteredAtBus: metered_at_bus || undefined,
    })),
    generators: sheets.generators.rows.map((row) => ({
      id: row.generator,
      subzone: row.subzone,
      scheduleClass: row.schedule_class,
      limitedStorage: row.limited_storage,
    })),
    tccs: tccsOf(sheets, kase),
    events: sheets.events.rows.map(eventOf),
    claims: sheets.claims.rows.map(({ date, generator, kind, usd, ...row }) => ({
      date,
      generator,
      kind,
      cents: toCents(usd),
      alternateFuelCost: row.alternate_fuel_usd_per_mwh,
      gasCost: row.gas_usd_per_mwh,
    })),
    amounts: sheets.amounts.rows.map(amountOf),
    years: sheets.years.rows.map(yearOf),
    activity: sheets.activity.rows.map(({ month, activity, revenue_usd, mwh }) => ({
      month,
      activity,
      revenue: revenue_usd,
      mwh,
    })),
    pastUnits: sheets.pastUnits.rows.map(({ month, customer, ...row }) => ({
      month,
      customer,
      injectionMwh: row.injection_mwh ?? 0,
      withdrawalMwh: row.withdrawal_mwh ?? 0,
      exportMwh: row.export_mwh,
    })),
    inadvertent: sheets.inadvertent.rows.map(({ start, area, mwh }) => ({ start, area, mwh })),
  };
}
