import { isoTime } from '../../market/calendar/time.js';
import type { System } from '../../market/case/system.js';
import type { BillExplanation } from '../../market/explain/bill.js';
import { sumOf } from '../../market/numbers.js';
import { invoicesOf } from '../../market/settlement/billing/invoice.js';
import { CHARGE_GROUPS } from '../../market/settlement/ledger/charges.js';
import type { DayInputs } from '../../record/day-inputs.js';
import { explainBill } from '../../record/results/bills.js';
import type { RunRecord } from '../../record/run-record.js';
import {
  latestVersionNumber,
  readBill,
  readVersion,
  type SettlementVersion,
} from '../../record/settlement/versions.js';
import type { Params } from './address.js';
import type { Catalog } from './catalog.js';
import { instantOf } from './places.js';

export interface VersionShown {
  version: number;
  latest: number;
  reason?: string;
}

async function versionOf(catalog: Catalog, record: RunRecord): Promise<[SettlementVersion, VersionShown]> {
  const latest = await latestVersionNumber(record);
  const version = await readVersion(record, catalog.options.settlement ?? latest);
  return [version, { version: version.number, latest, reason: version.reason }];
}

export interface InvoicesView extends VersionShown {
  groups: readonly string[];
  /** Dollars paid to each account, by group of charges. */
  months: {
    month: string;
    dates: string[];
    partMonth: boolean;
    accounts: { account: string; byGroup: number[]; total: number }[];
  }[];
}

export async function invoicesView(catalog: Catalog, { run }: Params): Promise<InvoicesView> {
  const record = await catalog.record(run);
  const [version, shown] = await versionOf(catalog, record);
  const bills = await Promise.all(version.months.map(({ bill }) => readBill(record, bill)));
  const months = bills.map((bill) => ({
    ...{ month: bill.month, dates: bill.dates, partMonth: bill.partMonth },
    accounts: invoicesOf(bill, []).map(({ account, lines, cents }) => ({
      account,
      byGroup: CHARGE_GROUPS.map((group) => sumOf(lines, (line) => (line.group === group ? line.cents : 0)) / 100),
      total: cents / 100,
    })),
  }));
  return { ...shown, groups: CHARGE_GROUPS, months };
}

export interface BillView extends BillExplanation, VersionShown {
  /** Where the line's generator or load is priced. */
  pricedAt?: { location: string; kind: string };
}

async function pricedAt(record: RunRecord, date: string, item: string | undefined): Promise<BillView['pricedAt']> {
  const { artifacts } = record;
  const inputs = await artifacts.get<DayInputs>('day-inputs', (await record.plan(date)).inputs);
  const { generators, loads } = await artifacts.get<System>('system', inputs.system);
  const [generator, load] = [generators.find(({ id }) => id === item), loads.find(({ id }) => id === item)];
  return generator ? { location: generator.bus, kind: 'bus' } : load && { location: load.zone, kind: 'zone' };
}

export async function billView(
  catalog: Catalog,
  { run, account = '', period = '', charge, item }: Params,
): Promise<BillView> {
  const record = await catalog.record(run);
  const local = period.includes('T') ? isoTime(instantOf(period)) : period;
  const [version, shown] = await versionOf(catalog, record);
  const bill = await explainBill(record, { account, period: local, charge, item }, version);
  const priced = bill.parts.some((part) => part.priced);
  return {
    ...bill,
    ...shown,
    pricedAt: priced ? await pricedAt(record, bill.period.slice(0, 10), bill.item) : undefined,
  };
}
