import { contains } from '../../calendar/time.js';
import type { Transaction, TransactionEnd } from '../../case/timeline.js';
import type { AncillarySchedule, LocationPrice, Prices } from '../../results/clearing.js';
import type { DayAheadHour } from '../../results/day-ahead.js';
import type { IntervalResult, UnitInterval } from '../../results/real-time.js';
import type { Layout } from '../layout.js';
import { ANCILLARY_PRODUCTS } from '../solve/prices.js';
import type { Service } from '../solve/reserves.js';
import type { StoredBilling, StoredLocation } from '../stored.js';

/** MW sold (or bought, if negative) by one account under one head of the ledger. */
export interface Position {
  account: string;
  item: string;
  head: 'energy' | 'tuc' | Service;
  mw: number;
  /** How much of it the tariff may leave unpaid. */
  uncertainMw?: number;
  price: (prices: Prices) => number;
  congestion?: (prices: Prices) => number;
  /** In real time it settles at the hour's mean price. */
  atMean?: boolean;
}

interface Delivery {
  transaction: Transaction;
  /** What its source sent, and the transmission service that reached its sink. */
  sentMw: number;
  serviceMw: number;
}

interface Schedules {
  units: (AncillarySchedule & { mw: number; uncertainMw?: number })[];
  loadsMw: number[];
  deliveries: Delivery[];
}

/** 16.3.4: a firm bilateral import keeps its service, and what its source does not send is replaced. */
function keepsService({ firm, source, sink }: Transaction): boolean {
  return firm && source.kind === 'proxy' && sink.kind !== 'proxy' && sink.kind !== 'market';
}

/** 4.5.6: output up to the base point and 3% of the upper limit is always paid for. More is, in some circumstances. */
function uncertainMw(
  { actualMw, basePointMw, signalMw, regulationMw, treatment, on }: UnitInterval,
  upperMw: number,
): number {
  const mayBeStarting = treatment === 'starting' || (!on && basePointMw === 0);
  const sureMw = regulationMw > 0 ? signalMw : mayBeStarting ? 0 : basePointMw + 0.03 * upperMw;
  return Math.max(0, actualMw - Math.max(sureMw, 0));
}

/** Turns posted schedules into what each account has sold and bought. */
export class Positions {
  constructor(
    private readonly layout: Layout,
    private readonly billing?: StoredBilling,
  ) {}

  priceAt({ kind, id }: StoredLocation): (prices: Prices) => LocationPrice {
    const position = this.layout[kind](id);
    const list = ({ bus: 'buses', zone: 'zones', proxy: 'proxies' } as const)[kind];
    return (prices) => prices[list][position];
  }

  dayAhead(hour: DayAheadHour): Position[] {
    const deliveries = hour.transactions.map(({ transaction, scheduledMw }) => ({
      transaction,
      sentMw: scheduledMw,
      serviceMw: keepsService(transaction) ? transaction.mw : scheduledMw,
    }));
    const virtuals = hour.bids
      .filter(({ bid }) => bid.kind !== 'price-capped-load')
      .map(({ bid, clearedMw }) =>
        this.trade(bid, { kind: 'zone', id: bid.zone }, bid.kind === 'virtual-supply' ? clearedMw : -clearedMw),
      );
    const units = hour.units.map((unit) => ({ ...unit, mw: unit.outputMw }));
    return [...this.of({ units, loadsMw: hour.loadsMw, deliveries }, hour.start), ...virtuals];
  }

  /** `reducedMw` is what a demand-side resource's load is settled net of. */
  realTime(interval: IntervalResult, hour: DayAheadHour, reducedMw: (i: number) => number): Position[] {
    const kept = hour.transactions.map(({ transaction }) => transaction).filter(keepsService);
    const flowing = interval.transactions.map(({ transaction, actualMw }) => {
      const asked = transaction.market === 'day-ahead' ? kept.find(({ id }) => id === transaction.id) : transaction;
      return { transaction, sentMw: actualMw, serviceMw: keepsService(transaction) && asked ? asked.mw : actualMw };
    });
    const unsent = kept
      .filter(({ id }) => !flowing.some(({ transaction }) => transaction.id === id))
      .map((transaction) => ({ transaction, sentMw: 0, serviceMw: transaction.mw }));
    const units = interval.units.map((unit, i) => ({
      ...unit,
      mw:
        this.layout.system.generators[i].kind === 'demand-side' &&
        this.layout.system.generators[i].reducesLoad !== undefined
          ? reducedMw(i)
          : unit.actualMw,
      uncertainMw: uncertainMw(unit, this.layout.system.generators[i].normalUpperMw),
    }));
    return this.of({ units, loadsMw: interval.loadsMw, deliveries: [...flowing, ...unsent] }, hour.start);
  }

  /** The generator or load at a transaction's end. */
  holderAt({ kind, id }: TransactionEnd): { id: string; customer: string } | undefined {
    const { system } = this.layout;
    if (kind === 'generator') return system.generators[this.layout.generator(id)];
    return kind === 'load' ? system.loads[this.layout.load(id)] : undefined;
  }

  private locationOf({ kind, id }: TransactionEnd): StoredLocation | undefined {
    const { system } = this.layout;
    if (kind === 'generator') return { kind: 'bus', id: system.generators[this.layout.generator(id)].bus };
    if (kind === 'load') return { kind: 'zone', id: system.loads[this.layout.load(id)].zone };
    return kind === 'market' ? undefined : { kind: kind === 'hub' ? 'zone' : 'proxy', id };
  }

  private trade({ id, customer }: { id: string; customer: string }, where: StoredLocation, mw: number): Position {
    const at = this.priceAt(where);
    return {
      account: customer,
      item: id,
      head: 'energy',
      mw,
      price: (p) => at(p).lbmp,
      congestion: (p) => at(p).congestion,
    };
  }

  /** Limited storage, which by default is any that cannot hold its output for an hour, settles at the hour's mean. */
  private settlesAtMean(i: number): boolean {
    const { id, kind, reservoir, normalUpperMw } = this.layout.system.generators[i];
    const stated = this.billing?.generators.find((terms) => terms.id === id)?.limitedStorage;
    return stated ?? (kind === 'storage' && !!reservoir && reservoir.capacityMwh < normalUpperMw);
  }

  private of({ units, loadsMw, deliveries }: Schedules, at: number): Position[] {
    const { layout } = this;
    const { generators, loads } = layout.system;
    const positions = loads.map((load, k) => this.trade(load, { kind: 'zone', id: load.zone }, -loadsMw[k]));
    for (const [i, generator] of generators.entries()) {
      const { id, customer, bus, kind, reducesLoad } = generator;
      const { mw, uncertainMw } = units[i];
      // A demand-side resource is paid apart, and its load settles net of it.
      if (kind === 'demand-side' && reducesLoad !== undefined) positions[layout.load(reducesLoad)].mw += mw;
      else
        positions.push({
          ...this.trade(generator, { kind: 'bus', id: bus }, mw),
          uncertainMw,
          atMean: this.settlesAtMean(i),
        });
      const zone = layout.zone(layout.zoneOf(i) ?? '');
      for (const head of zone < 0 ? [] : ANCILLARY_PRODUCTS) {
        const heldMw = units[i][`${head}Mw`];
        if (heldMw !== 0)
          positions.push({ account: customer, item: id, head, mw: heldMw, price: (p) => p.ancillary[zone][head] });
      }
    }
    return [...positions, ...deliveries.flatMap((delivery) => this.ofDelivery(this.withPayer(delivery, at)))];
  }

  /** 6.4.2: payback of inadvertent energy is the ISO's own. */
  private withPayer(delivery: Delivery, at: number): Delivery {
    const { transaction } = delivery;
    const isPayback = this.billing?.events.some(
      (event) => event.kind === 'inadvertent-payback' && event.target === transaction.id && contains(event, at),
    );
    return isPayback
      ? { ...delivery, transaction: { ...transaction, customer: 'ISO: inadvertent payback' } }
      : delivery;
  }

  /** 17.3.1.2: the bus of a load that is metered there. */
  private meteredBusAt({ kind, id }: TransactionEnd): StoredLocation | undefined {
    const metered = kind === 'load' && this.billing?.loads.some((terms) => terms.id === id && terms.meteredAtBus);
    const bus = metered ? this.layout.system.loads[this.layout.load(id)].bus : undefined;
    return bus === undefined ? undefined : { kind: 'bus', id: bus };
  }

  /** At each end the transaction trades with whoever is there. Between two priced ends, that is its usage charge. */
  private ofDelivery({ transaction, sentMw, serviceMw }: Delivery): Position[] {
    const ends = [transaction.source, transaction.sink];
    const head = ends.some(({ kind }) => kind === 'market') ? 'energy' : 'tuc';
    return ends.flatMap((end, k): Position[] => {
      const where = this.locationOf(end);
      if (!where) return [];
      const mw = k === 0 ? serviceMw : -serviceMw;
      const own: Position = { ...this.trade(transaction, this.meteredBusAt(end) ?? where, mw), head };
      if (end.kind === 'proxy') return k === 0 ? [own, this.trade(transaction, where, sentMw - serviceMw)] : [own];
      const atMean =
        end.kind === 'hub' || (end.kind === 'generator' && this.settlesAtMean(this.layout.generator(end.id)));
      return [own, { ...this.trade(this.holderAt(end) ?? transaction, where, -mw), atMean }];
    });
  }
}
