import type { Billing } from '../../market/case/billing.js';
import { serviceName } from '../../market/settlement/energy/services.js';
import { type Cells, tableText } from '../table/write-table.js';
import { ALWAYS } from './read-billing.js';
import { BILLING_TABLES } from './tables.js';

function rowsOf(billing: Billing): Record<keyof Billing, Cells[]> {
  return {
    customers: billing.customers.map(({ id, name, servicesTariff, rentShare }) => ({
      customer: id,
      name,
      services_tariff: servicesTariff,
      rent_share: rentShare,
    })),
    loads: billing.loads.map(({ id, stationPower, meteredAtBus, ...rest }) => ({
      load: id,
      station_power: stationPower,
      metered_at_bus: meteredAtBus,
      ...rest,
    })),
    generators: billing.generators.map(({ id, subzone, scheduleClass, limitedStorage }) => ({
      generator: id,
      subzone,
      schedule_class: scheduleClass,
      limited_storage: limitedStorage,
    })),
    tccs: billing.tccs.map(({ id, customer, injection, withdrawal, mw, start, end, createdBefore2010 }) => ({
      ...{ tcc: id, customer, mw, created_before_2010: createdBefore2010 },
      ...{
        injection: injection.id,
        injection_kind: injection.kind,
        withdrawal: withdrawal.id,
        withdrawal_kind: withdrawal.kind,
      },
      ...{ start: start === ALWAYS.start ? undefined : start, end: end === ALWAYS.end ? undefined : end },
    })),
    events: billing.events.map((event) => ({
      ...event,
      service: 'service' in event ? serviceName(event.service) : undefined,
    })),
    claims: billing.claims.map((claim) => ({
      ...claim,
      usd: claim.cents / 100,
      alternate_fuel_usd_per_mwh: claim.alternateFuelCost,
      gas_usd_per_mwh: claim.gasCost,
    })),
    amounts: billing.amounts.map(({ cents, infraction, interest, ...rest }) => ({
      ...rest,
      usd: cents / 100,
      infraction_from: infraction?.[0],
      infraction_to: infraction?.at(-1),
      interest_percent_per_year: interest?.percentPerYear,
      interest_from: interest?.from,
      interest_to: interest?.to,
    })),
    years: billing.years.map(({ year, isoCosts, estimatedWithdrawalMwh, rates, revenueRequirements }) => ({
      ...{ year, iso_costs_usd: isoCosts, estimated_withdrawal_mwh: estimatedWithdrawalMwh },
      ...{ virtual_usd_per_mwh: rates.virtual, virtual_requirement_usd: revenueRequirements.virtual },
      ...{ tcc_usd_per_mwh: rates.tcc, tcc_requirement_usd: revenueRequirements.tcc },
    })),
    activity: billing.activity.map((row) => ({ ...row, revenue_usd: row.revenue })),
    pastUnits: billing.pastUnits.map((row) => ({
      ...row,
      injection_mwh: row.injectionMwh,
      withdrawal_mwh: row.withdrawalMwh,
      export_mwh: row.exportMwh,
    })),
    inadvertent: billing.inadvertent.map((row) => ({ ...row })),
  };
}

/** The files that `readBilling` reads back as the same billing. */
export function billingFiles(billing: Billing | undefined): [file: string, text: string][] {
  return Object.entries(billing ? rowsOf(billing) : {}).flatMap(([name, rows]): [string, string][] => {
    const table = BILLING_TABLES[name as keyof Billing];
    return rows.length > 0 ? [[table.file, tableText(table, rows)]] : [];
  });
}
