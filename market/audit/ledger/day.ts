import { contains, hoursIn, overlapSeconds, type Span } from '../../calendar/time.js';
import type { Settings } from '../../case/settings.js';
import type { Generator, Load } from '../../case/system.js';
import { EDITIONS } from '../../editions.js';
import type { LocationPrice, Prices } from '../../results/clearing.js';
import type { DayAheadHour, DayAheadResult } from '../../results/day-ahead.js';
import type { IntervalResult } from '../../results/real-time.js';
import { total } from '../arithmetic.js';
import type { Layout } from '../layout.js';
import type { Designation, StoredBilling, StoredLocation } from '../tables.js';

export const PRICE_LISTS = { bus: 'buses', zone: 'zones', proxy: 'proxies' } as const;

/** An interval, with its place in the day and its length in hours. */
export interface Step extends IntervalResult {
  i: number;
  h: number;
  length: number;
}

export type PriceOf = (period: { prices: Prices }) => LocationPrice;

/** A day as it was posted and metered, with the terms on which it is billed. */
export class BilledDay {
  readonly hours: DayAheadHour[];
  readonly steps: Step[];
  readonly stepsIn: Step[][];
  /** The generators whose schedule (4.5), and whose transmission service (16.3.4.1), is set to actual output. */
  readonly setToActual: { schedule: Set<string>; service: Set<string> };

  constructor(
    readonly layout: Layout,
    readonly settings: Settings,
    readonly billing: StoredBilling,
    readonly dayAhead: DayAheadResult,
    intervals: IntervalResult[],
  ) {
    this.hours = dayAhead.hours;
    this.steps = intervals.map((interval, i) => {
      const h = this.hours.findIndex((hour) => contains(hour, interval.start));
      return { ...interval, i, h, length: hoursIn(interval) };
    });
    this.stepsIn = this.hours.map((_, h) => this.steps.filter((step) => step.h === h));
    const { steam, extraRenewables } = EDITIONS[settings.tariff].scheduleSetToActualMw;
    const contracts = this.under('pre-1999-contract', Infinity);
    const renewables = [...this.under('pre-1999-renewable', Infinity), ...this.under('renewable', extraRenewables)];
    this.setToActual = {
      schedule: new Set([...contracts, ...this.under('district-steam', 499)]),
      service: new Set([...contracts, ...this.under('district-steam', steam), ...renewables]),
    };
  }

  /** MWh from MW, dollars from dollars an hour, or the mean of a price. */
  overHour(h: number, rate: (step: Step) => number): number {
    return total(this.stepsIn[h], (step) => rate(step) * step.length);
  }

  overDay(rate: (step: Step) => number): number {
    return total(this.steps, (step) => rate(step) * step.length);
  }

  priceAt({ kind, id }: StoredLocation): PriceOf {
    const [list, position] = [PRICE_LISTS[kind], this.layout[kind](id)];
    return ({ prices }) => prices[list][position];
  }

  meanLbmp(h: number, price: PriceOf): number {
    return this.overHour(h, (step) => price(step).lbmp);
  }

  designations(kind: string, target: string, span: Span): Designation[] {
    return this.billing.events.filter(
      (event) => event.kind === kind && event.target === target && overlapSeconds(event, span) > 0,
    );
  }

  isDesignated(kind: string, target: string, span: Span): boolean {
    return this.billing.events.length > 0 && this.designations(kind, target, span).length > 0;
  }

  isOutsideServicesTariff(customer: string): boolean {
    return this.billing.customers.some(({ id, servicesTariff }) => id === customer && !servicesTariff);
  }

  letterOf(zone: string): string | undefined {
    return this.layout.system.zones[this.layout.zone(zone)]?.letter;
  }

  areasOf({ id, zone }: Load): Record<'zone' | 'subzone' | 'district', string> {
    const terms = this.billing.loads.find((one) => one.id === id);
    const letter = this.letterOf(zone) ?? '';
    const usual = letter === 'K' ? 'lipa' : ['H', 'I', 'J'].includes(letter) ? 'con-edison' : 'other';
    return { zone, subzone: terms?.subzone ?? zone, district: terms?.district ?? usual };
  }

  /** The demand-side resources that reduce a load, by position. */
  reducersOf({ id }: Load): number[] {
    return this.layout.system.generators.flatMap((generator, g) => (reducedLoad(generator) === id ? g : []));
  }

  /** A unit comes under its class's cap whole or not at all, in the order listed. */
  private under(scheduleClass: string, capMw: number): string[] {
    let usedMw = 0;
    return this.billing.generators.flatMap((terms) => {
      if (terms.scheduleClass !== scheduleClass) return [];
      const { normalUpperMw } = this.layout.system.generators[this.layout.generator(terms.id)];
      if (usedMw + normalUpperMw > capMw) return [];
      usedMw += normalUpperMw;
      return terms.id;
    });
  }
}

export function reducedLoad({ kind, reducesLoad }: Generator): string | undefined {
  return kind === 'demand-side' ? reducesLoad : undefined;
}

/** 6.4.1 and 16.3.4: what a customer outside the Services Tariff pays for energy that it did not arrange. */
export function penaltyRate(lbmp: number): number {
  return Math.max(1.5 * lbmp, 100);
}
