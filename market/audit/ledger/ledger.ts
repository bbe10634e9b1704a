import { total } from '../arithmetic.js';
import type { Findings, Log } from '../findings.js';
import type { StoredLine } from '../stored.js';
import { HALF_CENT } from '../tolerances.js';
import { Bill, storedUsd } from './bill.js';
import { type Units, unitsOf, withdrawalsOf } from './billing-units.js';
import type { BilledDay } from './day.js';
import { deliveriesOf } from './deliveries.js';
import { billDemandReduction, billDemandResponse } from './demand.js';
import { EnergyBill, type OwedInKind } from './energy.js';
import { billGuarantees } from './guarantees.js';
import { billMarginAssurance } from './margin-assurance.js';
import { checkPools } from './pools.js';
import { billServices } from './services.js';
import { Supplier } from './supplier.js';
import { billInterchange, billStormWatch, billTccs } from './transmission.js';
import { UpliftBill } from './uplift.js';

/** What the month's charges need of a day. */
export interface DayTally {
  units: Units;
  inKind: OwedInKind[];
}

/** The other side of every line is the clearing account, so the lines sum to nothing. */
export function checkLedgerSum(log: Log, lines: StoredLine[]): void {
  for (const { account, charge, cents } of lines)
    log.holds('ledger', account, cents.every(Number.isInteger), `its ${charge} is not in whole cents`);
  const cents = total(lines, (line) => total(line.cents, (amount) => amount));
  log.equal('ledger', 'the clearing account', 'its balance', -cents / 100, 0, 0);
  checkPools(log, lines);
}

/** Works out a day's whole bill, and compares the stored lines with it. */
export function checkDayLedger(findings: Findings, stage: string, day: BilledDay, lines: StoredLine[]): DayTally {
  const logs = day.hours.map(({ start }) => findings.at(stage, start));
  const { generators, loads } = day.layout.system;
  const bill = new Bill();
  const suppliers = generators.map((_, g) => new Supplier(day, g));
  const deliveries = deliveriesOf(day, suppliers);
  const energy = new EnergyBill(day, bill, deliveries);
  for (const unit of suppliers) {
    const settledMw = energy.supplier(unit);
    if (!unit.sellsEnergy) billDemandReduction(bill, unit);
    billServices(bill, unit);
    billGuarantees(bill, unit, settledMw);
    billMarginAssurance(bill, unit, settledMw);
  }
  for (const [k, load] of loads.entries()) energy.load(load, k);
  energy.virtuals();
  energy.transactions();
  billInterchange(bill, day);
  billTccs(bill, day);
  billStormWatch(bill, day);
  const demandResponse = billDemandResponse(bill, day);

  const withdrawals = withdrawalsOf(day, deliveries);
  const uplift = new UpliftBill(day, bill, withdrawals);
  uplift.payments();
  uplift.facilities();
  uplift.remainders(lines, energy.rents);

  bill.compare(lines, (h) => logs[h] ?? logs[0]);
  const rentLines = lines.filter(({ charge }) => charge === 'congestion-rent' || charge === 'tcc-payment');
  for (const [h, rent] of energy.rents.entries())
    logs[h].equal(
      'ledger-lines',
      'congestion rent',
      'what TCCs and owners receive',
      storedUsd(rentLines, h),
      rent,
      HALF_CENT,
    );
  return { units: { ...unitsOf(day, suppliers, deliveries, withdrawals), demandResponse }, inKind: energy.inKind };
}
