import { HOUR } from '../../market/calendar/time.js';
import type { Case } from '../../market/case/case.js';
import type { System } from '../../market/case/system.js';
import type { Transaction } from '../../market/case/timeline.js';
import { addMonths } from '../../market/settlement/inputs/months.js';
import { quote, suggest } from '../suggest.js';
import { checkOrder } from '../table/hours.js';
import { type Reporter, union } from '../table/ids.js';
import type { SheetOf } from '../table/index.js';
import { idsOf } from './locations.js';
import type { BILLING_TABLES } from './tables.js';

export type BillingSheets = { [Name in keyof typeof BILLING_TABLES]: SheetOf<(typeof BILLING_TABLES)[Name]> };
type AnyRow = { row: number };

function isGiven(row: AnyRow, column: string): boolean {
  return (row as Record<string, unknown>)[column] !== undefined;
}

/** Reports columns that a kind of row needs and lacks, and those that it has and would ignore. */
export function checkFilled(sheet: Reporter, row: AnyRow, what: string, needed: string[], barred: string[] = []): void {
  for (const column of needed.filter((name) => !isGiven(row, name))) {
    sheet.report({ row: row.row, column }, `The cell is blank, and ${what} needs it.`, 'Fill it in.');
  }
  for (const column of barred.filter((name) => isGiven(row, name))) {
    sheet.report({ row: row.row, column }, `It does not apply to ${what}.`, 'Leave it blank.');
  }
}

/** Two columns that mean something only together. */
function checkPair(sheet: Reporter, row: AnyRow, columns: [string, string]): void {
  const given = columns.find((column) => isGiven(row, column));
  if (given) checkFilled(sheet, row, given, columns);
}

export function checkWholeHours(sheet: Reporter, row: { row: number; start?: number; end?: number }): void {
  for (const column of ['start', 'end'] as const) {
    if ((row[column] ?? 0) % HOUR !== 0)
      sheet.report({ row: row.row, column }, 'It is not on the hour.', 'Use whole hours.');
  }
}

export function checkYears(years: BillingSheets['years']): void {
  years.checkUnique('year');
  for (const row of years.rows) {
    if (row.estimated_withdrawal_mwh !== undefined)
      checkFilled(years, row, 'estimated_withdrawal_mwh', ['iso_costs_usd']);
  }
}

/** Payback is interchange between control areas, so no generator, load or hub is at either end. */
function checkPayback(
  events: BillingSheets['events'],
  row: AnyRow & { target: string },
  { transactions }: Case['timeline'],
): void {
  checkWholeHours(events, row);
  const isInterchange = ({ source, sink }: Transaction): boolean =>
    [source.kind, sink.kind].sort().join() === 'market,proxy';
  if (transactions.some((transaction) => transaction.id === row.target && !isInterchange(transaction)))
    events.report(
      { row: row.row, column: 'target' },
      `${quote(row.target)} does not run between a proxy bus and the market.`,
      'Give the transaction a proxy bus at one end, and leave the other blank.',
    );
}

function checkEvents({ events }: BillingSheets, { system, timeline }: Pick<Case, 'system' | 'timeline'>): void {
  const generators = idsOf(system.generators);
  const singleLosses = system.branches.map(({ id }) => ({ id: `loss of ${id}` }));
  const targets = {
    'storm-watch': [
      idsOf([...system.interfaces, ...system.branches, ...system.contingencies, ...singleLosses]),
      'interface, branch or contingency',
    ],
    'inadvertent-payback': [idsOf(timeline.transactions), 'transaction'],
    'owner-pick-up': [idsOf(system.zones), 'zone'],
    'local-reliability': [union(generators, idsOf(system.demandResponse)), 'generator or demand response resource'],
    'capacity-limit': [generators, 'generator'],
    'energy-limit': [generators, 'generator'],
    'self-supply': [generators, 'generator'],
  } as const;
  const details = ['mw', 'service', 'customer'];
  for (const row of events.rows) {
    const [known, what] = targets[row.kind];
    events.checkId({ row: row.row, column: 'target' }, row.target, known, what);
    checkOrder(events, row.row, row);
    const needed = details.slice(0, { 'capacity-limit': 1, 'self-supply': 3 }[row.kind as string] ?? 0);
    checkFilled(events, row, row.kind, needed, details.slice(needed.length));
    if (needed.length > 0) checkWholeHours(events, row);
    if (row.kind === 'inadvertent-payback') checkPayback(events, row, timeline);
  }
}

function checkInterest(amounts: BillingSheets['amounts'], row: BillingSheets['amounts']['rows'][number]): void {
  const columns = ['interest_percent_per_year', 'interest_from', 'interest_to'];
  const given = columns.find((column) => isGiven(row, column));
  if (row.kind !== 'reliability-penalty') checkFilled(amounts, row, row.kind, [], columns);
  else if (given) checkFilled(amounts, row, given, columns.slice(0, 2));
  const { interest_from: from, interest_to: to = `${addMonths(row.month, 1)}-01` } = row;
  if (from && from > to)
    amounts.report(
      { row: row.row, column: 'interest_from' },
      `It is after ${to}, when interest stops.`,
      'Give the day that the penalty was paid.',
    );
}

function checkAmounts({ amounts }: BillingSheets): void {
  for (const row of amounts.rows) {
    checkInterest(amounts, row);
    const { kind, customer, month, infraction_from: from, infraction_to: to = from } = row;
    const shared = kind === 'nerc' || kind.startsWith('non-iso');
    const dated = kind === 'reliability-penalty' && customer === undefined;
    checkFilled(amounts, row, kind, kind === 'financial-penalty' ? ['customer'] : [], shared ? ['customer'] : []);
    checkFilled(
      amounts,
      row,
      'this amount',
      dated && to ? ['infraction_from'] : [],
      dated ? [] : ['infraction_from', 'infraction_to'],
    );
    if (from && to && (to < from || to > month)) {
      amounts.report(
        { row: row.row, column: 'infraction_to' },
        'The months of infraction are out of order.',
        `They run forwards, to ${month} at the latest.`,
      );
    }
  }
}

function plain(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** A subzone lies in one zone, and a generator's local costs need load there to bear them. */
function checkSubzones({ loads, generators }: BillingSheets, system: System): void {
  const zoneOf = new Map(system.zones.map(({ id }) => [id, id]));
  for (const { row, load, subzone } of loads.rows) {
    const zone = system.loads.find(({ id }) => id === load)?.zone;
    if (subzone === undefined || zone === undefined) continue;
    const alike = [...zoneOf.keys()].find((name) => name !== subzone && plain(name) === plain(subzone));
    if (alike !== undefined && !zoneOf.has(subzone))
      loads.report(
        { row, column: 'subzone' },
        `${quote(subzone)} would be a different subzone from ${quote(alike)}.`,
        'Spell them alike, or give it a name of its own.',
      );
    const other = zoneOf.get(subzone) ?? zone;
    if (other !== zone)
      loads.report(
        { row, column: 'subzone' },
        `${quote(subzone)} is in zone ${other}, and this load in ${zone}.`,
        'A subzone lies in one zone: rename it.',
      );
    zoneOf.set(subzone, other);
  }
  generators.checkKnown('subzone', loads.whole ? new Set(zoneOf.keys()) : undefined, 'subzone');
}

function checkCustomers(
  sheets: BillingSheets,
  { system, timeline }: Pick<Case, 'system' | 'timeline'>,
  warnings: string[],
): void {
  const holders = [system.generators, system.loads, system.demandResponse, timeline.bids, timeline.transactions];
  const trading = new Set(holders.flatMap((list) => list.map(({ customer }) => customer)));
  const naming = [sheets.tccs, sheets.events, sheets.amounts, sheets.pastUnits];
  const known = union(trading, sheets.customers.ids('customer'));
  for (const sheet of naming.slice(0, -1))
    sheet.checkKnown('customer', known, 'customer in the case or in billing/customers.csv');
  for (const { row, customer } of sheets.pastUnits.rows) {
    if (!known || known.has(customer)) continue;
    const hint = suggest(customer, known, 'If it still is one, list it in billing/customers.csv.');
    warnings.push(`${sheets.pastUnits.file}, row ${row}: ${quote(customer)} is taken for a former customer. ${hint}`);
  }
  const named = union(trading, ...naming.map((sheet) => sheet.ids('customer')));
  for (const { row, customer, rent_share } of sheets.customers.rows) {
    if (rent_share > 0 || !named || named.has(customer)) continue;
    warnings.push(
      `${sheets.customers.file}, row ${row}: Nothing in the case belongs to ${quote(customer)}. ${suggest(customer, trading)}`,
    );
  }
}

/** All that the cells' own schemas cannot see. */
export function checkBilling(sheets: BillingSheets, kase: Pick<Case, 'system' | 'timeline'>, warnings: string[]): void {
  const { system } = kase;
  const { customers, loads, generators, tccs, claims, activity, pastUnits, inadvertent } = sheets;
  customers.checkUnique('customer');
  loads.checkUnique('load');
  generators.checkUnique('generator');
  tccs.checkUnique('tcc');
  activity.checkUnique('month', 'activity');
  pastUnits.checkUnique('month', 'customer');
  inadvertent.checkUnique('start', 'area');
  loads.checkKnown('load', idsOf(system.loads), 'load');
  for (const { row, load } of loads.rows.filter(({ metered_at_bus }) => metered_at_bus)) {
    if (system.loads.some(({ id, bus }) => id === load && bus === undefined))
      loads.report({ row, column: 'metered_at_bus' }, `${quote(load)} has no bus.`, 'Give it one in loads.csv.');
  }
  for (const sheet of [generators, claims]) sheet.checkKnown('generator', idsOf(system.generators), 'generator');
  inadvertent.checkKnown('area', new Set(system.externalInterfaces.map(({ area }) => area)), 'control area');
  for (const sheet of [tccs, inadvertent]) for (const row of sheet.rows) checkWholeHours(sheet, row);
  for (const row of claims.rows) {
    const fuels: [string, string] = ['alternate_fuel_usd_per_mwh', 'gas_usd_per_mwh'];
    if (row.kind === 'reliability') checkFilled(claims, row, 'a reliability claim', [], fuels);
    else checkPair(claims, row, fuels);
  }
  for (const { row, export_mwh, injection_mwh, withdrawal_mwh } of pastUnits.rows) {
    if (injection_mwh === undefined && withdrawal_mwh === undefined)
      pastUnits.report({ row, column: 'withdrawal_mwh' }, 'The row gives no units.', 'Fill in this or injection_mwh.');
    else if (export_mwh > (withdrawal_mwh ?? 0))
      pastUnits.report(
        { row, column: 'export_mwh' },
        'It is more than withdrawal_mwh.',
        'Count exports in the withdrawals too.',
      );
  }
  checkYears(sheets.years);
  checkEvents(sheets, kase);
  checkAmounts(sheets);
  checkSubzones(sheets, system);
  checkCustomers(sheets, kase, warnings);
}
