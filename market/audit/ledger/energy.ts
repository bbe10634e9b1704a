import type { Instant } from '../../calendar/time.js';
import type { Load } from '../../case/system.js';
import { total } from '../arithmetic.js';
import { type Bill, doubtOf, toPlaces } from './bill.js';
import { type BilledDay, type PriceOf, penaltyRate } from './day.js';
import { type Deliveries, type Delivery, isAt, priceAtEnd, takenMw } from './deliveries.js';
import type { Supplier } from './supplier.js';

/** An hour's imbalance inside Schedule 4's band. Positive was taken, and costs `rate` if it is not returned. */
export interface OwedInKind {
  customer: string;
  item: string;
  at: Instant;
  mwh: number;
  rate: number;
  /** How far rounding may have moved its MWh. */
  doubtMwh: number;
}

interface Holder {
  id: string;
  customer: string;
}

/** 16.3.4: MW that a source owes its transactions and does not give. */
function shortMw(owedMw: number, givenMw: number): number {
  return Math.max(0, owedMw - Math.max(givenMw, 0));
}

/** Energy and transmission usage in both markets (4.5, 16.2.2), with Schedule 4. */
export class EnergyBill {
  /** Day-Ahead Congestion Rent, by hour. */
  readonly rents: number[];
  readonly inKind: OwedInKind[] = [];

  constructor(
    private readonly day: BilledDay,
    private readonly bill: Bill,
    private readonly deliveries: Deliveries,
  ) {
    this.rents = day.hours.map(() => 0);
  }

  /** Returns the output that its side payments count. */
  supplier(unit: Supplier): number[] {
    const { day, deliveries } = this;
    const { generator, price, ahead } = unit;
    const [owedAhead, owed] = [deliveries.ahead, deliveries.live].map((periods) =>
      periods.map((some) => takenMw(some, 'generator', generator.id)),
    );
    const settledMw = unit.settledMw(owed);
    if (!unit.sellsEnergy) return settledMw;
    const isOutside = day.isOutsideServicesTariff(generator.customer);
    const paidMw = isOutside ? unit.settledMw(owed, this.exportsFrom(unit, owed)) : settledMw;
    const replacementRate = (lbmp: number): number => (isOutside ? penaltyRate(lbmp) : lbmp);
    for (const [h, { outputMw }] of ahead.entries()) {
      const { lbmp } = price(day.hours[h]);
      const replacedMw = shortMw(owedAhead[h], outputMw);
      this.sellAhead(
        generator,
        'energy',
        h,
        outputMw - owedAhead[h],
        price,
        replacedMw * (lbmp - replacementRate(lbmp)),
      );
      const meanLbmp = unit.isLimitedStorage ? day.meanLbmp(h, price) : undefined;
      const relievedMw = Math.max(0, outputMw - unit.capacityMw(h));
      const usd = day.overHour(h, (step) => {
        const { lbmp } = price(step);
        const replacingMw = Math.max(0, shortMw(owed[step.i], paidMw[step.i]) - replacedMw);
        const netMw = paidMw[step.i] - owed[step.i] - (outputMw - owedAhead[h]);
        const bought = replacingMw * replacementRate(lbmp) + relievedMw * lbmp;
        return (netMw + replacingMw + relievedMw) * (meanLbmp ?? lbmp) - bought;
      });
      this.earn(generator, 'real-time-energy', h, usd);
    }
    return settledMw;
  }

  load(load: Load, k: number): void {
    const { day, deliveries } = this;
    const price = day.priceAt({ kind: 'zone', id: load.zone });
    const reducers = day.reducersOf(load);
    for (const [h, hour] of day.hours.entries()) {
      const scheduledMw = hour.loadsMw[k] - total(reducers, (g) => hour.units[g].outputMw);
      const boughtMw = scheduledMw + takenMw(deliveries.ahead[h], 'load', load.id);
      this.sellAhead(load, 'energy', h, -boughtMw, price);
      // 4.5.3.4 charges for an hour's shortfall of a demand reduction, so its load does not buy that energy again.
      let doubtMwh = 0;
      const chargedShares = reducers.map((g) => {
        const madeMwh = day.overHour(h, ({ units }) => units[g].actualMw);
        const missingMwh = hour.units[g].outputMw - Math.max(madeMwh, 0);
        const shortMwh = toPlaces(missingMwh, 4);
        doubtMwh += doubtOf(missingMwh, 4);
        return shortMwh > 0 ? shortMwh / (hour.units[g].outputMw - madeMwh) : 0;
      });
      const meteredMw = (i: number): number =>
        day.steps[i].loadsMw[k] -
        total(reducers, (g, r) => {
          const { actualMw } = day.steps[i].units[g];
          return actualMw + chargedShares[r] * (hour.units[g].outputMw - actualMw);
        });
      const dueMw = (i: number): number => boughtMw - takenMw(deliveries.live[i], 'load', load.id);
      if (day.isOutsideServicesTariff(load.customer)) {
        const [dueMwh, meteredMwh] = [dueMw, meteredMw].map((mw) => day.overHour(h, ({ i }) => mw(i)));
        this.imbalance(load, h, dueMwh, meteredMwh - dueMwh, price, doubtMwh);
      } else {
        const usd = day.overHour(h, (step) => (dueMw(step.i) - meteredMw(step.i)) * price(step).lbmp);
        const slack = doubtMwh * total(day.stepsIn[h], (step) => Math.abs(price(step).lbmp));
        this.bill.line(load.customer, 'real-time-energy', load.id).add(h, usd, slack);
      }
    }
  }

  virtuals(): void {
    for (const [h, { bids }] of this.day.hours.entries())
      for (const { bid, clearedMw } of bids.filter(({ bid }) => bid.kind !== 'price-capped-load')) {
        const price = this.day.priceAt({ kind: 'zone', id: bid.zone });
        const mw = bid.kind === 'virtual-supply' ? clearedMw : -clearedMw;
        this.sellAhead(bid, 'energy', h, mw, price);
        this.earn(bid, 'real-time-energy', h, -mw * this.day.meanLbmp(h, price));
      }
  }

  /** A transaction sells at its source and buys at its sink. Between two priced ends, that is its usage charge. */
  transactions(): void {
    const { day, deliveries } = this;
    for (const [h, scheduled] of deliveries.ahead.entries()) {
      for (const one of scheduled)
        this.legs(one, undefined, (holder, head, mw, price, { replacedMw = 0 }) => {
          const { lbmp } = price(day.hours[h]);
          this.sellAhead(holder, head, h, mw, price, replacedMw * (lbmp - penaltyRate(lbmp)));
        });
      for (const step of day.stepsIn[h])
        for (const one of deliveries.live[step.i]) {
          const before = scheduled.find(({ key }) => key === one.key);
          this.legs(one, before, (holder, head, mw, price, { replacedMw = 0, atMean }) => {
            const lbmp = atMean ? day.meanLbmp(h, price) : price(step).lbmp;
            const usdPerHour = mw * lbmp + replacedMw * (lbmp - penaltyRate(lbmp));
            this.earn(holder, `real-time-${head}`, h, usdPerHour * step.length);
          });
        }
    }
  }

  /** What a delivery trades beyond an earlier schedule. `replacedMw` is the part bought at the penalty rate. */
  private legs(
    { transaction, account, sentMw, serviceMw }: Delivery,
    before: Delivery | undefined,
    trade: (
      who: Holder,
      head: string,
      mw: number,
      price: PriceOf,
      terms: { replacedMw?: number; atMean?: true },
    ) => void,
  ): void {
    const { id, source, sink } = transaction;
    const holder = { id, customer: account };
    const head = source.kind === 'market' || sink.kind === 'market' ? 'energy' : 'tuc';
    const moreMw = serviceMw - (before?.serviceMw ?? 0);
    for (const [k, end] of [source, sink].entries()) {
      const [price, mw] = [priceAtEnd(this.day, end), k === 0 ? moreMw : -moreMw];
      if (!price) continue;
      trade(holder, head, mw, price, {});
      if (end.kind === 'hub') trade(holder, 'energy', -mw, price, { atMean: true });
      if (end.kind !== 'proxy' || k === 1) continue;
      const newlyShortMw = shortMw(serviceMw, sentMw) - (before ? shortMw(before.serviceMw, before.sentMw) : 0);
      const replacedMw = this.day.isOutsideServicesTariff(account) ? Math.max(newlyShortMw, 0) : 0;
      trade(holder, 'energy', sentMw - (before?.sentMw ?? 0) - moreMw, price, { replacedMw });
    }
  }

  /** 6.4 (2): bills the exports' share of the unit's straying, and returns its meter with that share made up. */
  private exportsFrom(unit: Supplier, owedMw: number[]): number[] {
    const { day, deliveries } = this;
    const isBanded = ({ account, transaction: { source, sink } }: Delivery): boolean =>
      isAt(source, 'generator', unit.generator.id) && sink.kind === 'proxy' && day.isOutsideServicesTariff(account);
    const exports = deliveries.live.map((some) => some.filter(isBanded));
    const failedShares = unit.live.map(({ actualMw, basePointMw, signalMw, obedientMw = signalMw }, i) => {
      if (owedMw[i] <= 0) return 0;
      const sellsMore = Math.min(basePointMw, obedientMw) > owedMw[i];
      if (actualMw > owedMw[i]) return sellsMore ? 0 : 1 - actualMw / owedMw[i];
      return shortMw(Math.min(Math.max(basePointMw, obedientMw), owedMw[i]), actualMw) / owedMw[i];
    });
    for (const [key, { transaction, account }] of new Map(exports.flat().map((one) => [one.key, one]))) {
      const price = day.priceAt({ kind: 'proxy', id: transaction.sink.id });
      const mw = (i: number): number => exports[i].find((one) => one.key === key)?.serviceMw ?? 0;
      for (const h of day.hours.keys()) {
        const [dueMwh, failedMwh] = [
          day.overHour(h, ({ i }) => mw(i)),
          day.overHour(h, ({ i }) => mw(i) * failedShares[i]),
        ];
        this.imbalance({ id: transaction.id, customer: account }, h, dueMwh, failedMwh, price);
      }
    }
    return unit.live.map(({ actualMw }, i) => actualMw + failedShares[i] * total(exports[i], (one) => one.serviceMw));
  }

  /** 6.4.1: the band is 1.5% of the schedule, and at least 2 MWh. Energy left beyond it is not paid for. */
  private imbalance(
    holder: Holder,
    h: number,
    scheduledMwh: number,
    takenMwh: number,
    price: PriceOf,
    doubtMwh = 0,
  ): void {
    const bandMwh = Math.max(0.015 * scheduledMwh, 2);
    const rate = penaltyRate(this.day.meanLbmp(h, price));
    const { id: item, customer } = holder;
    this.bill.line(customer, 'energy-imbalance', item).add(h, -Math.max(takenMwh - bandMwh, 0) * rate, doubtMwh * rate);
    const insideMwh = Math.max(-bandMwh, Math.min(takenMwh, bandMwh));
    const amounts = { mwh: toPlaces(insideMwh, 4), doubtMwh: doubtMwh + doubtOf(insideMwh, 4) };
    if (amounts.mwh !== 0 || amounts.doubtMwh > 0)
      this.inKind.push({ customer, item, at: this.day.hours[h].start, rate, ...amounts });
  }

  private sellAhead(holder: Holder, head: string, h: number, mw: number, price: PriceOf, premium = 0): void {
    const { lbmp, congestion } = price(this.day.hours[h]);
    this.earn(holder, `day-ahead-${head}`, h, mw * lbmp + premium);
    this.rents[h] -= mw * congestion;
  }

  private earn({ id, customer }: Holder, head: string, h: number, usd: number): void {
    if (usd !== 0) this.bill.line(customer, head, id).add(h, usd);
  }
}
