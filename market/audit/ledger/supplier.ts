import { FIVE_MINUTES } from '../../calendar/time.js';
import type { Generator, Offer } from '../../case/system.js';
import type { Prices } from '../../results/clearing.js';
import type { DayAheadUnit } from '../../results/day-ahead.js';
import type { UnitInterval } from '../../results/real-time.js';
import { own } from '../arithmetic.js';
import { covers } from '../layout.js';
import { ANCILLARY_PRODUCTS } from '../solve/prices.js';
import type { Service } from '../solve/reserves.js';
import { offerCostPerHour } from '../units.js';
import { type BilledDay, type PriceOf, reducedLoad, type Step } from './day.js';

/** A unit's offers and the start-up bids that it incurred, by hour and by interval. */
export interface Bids {
  ahead: Offer[];
  live: Offer[];
  startsAhead: number[];
  startsLive: number[];
}

export function runningCost(offer: Offer, on: boolean, mw: number): number {
  return on ? offerCostPerHour(offer, Math.max(mw, 0)) : 0;
}

export function isIsoCommitted({ mode }: Offer): boolean {
  return mode.startsWith('iso-committed');
}

export function serviceBid(offer: Offer, service: Service): number {
  return offer[`${service}Price`] ?? 0;
}

/** One generator through a day. */
export class Supplier {
  readonly generator: Generator;
  readonly zone: string;
  readonly subzone: string;
  readonly price: PriceOf;
  readonly ahead: DayAheadUnit[];
  readonly live: UnitInterval[];
  readonly bids: Bids;
  /** The services that it is scheduled for at some time. */
  readonly services: Service[];
  readonly toleranceMw: number;
  readonly isLimitedStorage: boolean;
  readonly isIntermittent: boolean;
  /** A demand-side resource sells none: its load settles net of it. */
  readonly sellsEnergy: boolean;

  constructor(
    readonly day: BilledDay,
    readonly g: number,
  ) {
    const { layout, billing, hours, steps } = day;
    this.generator = layout.system.generators[g];
    const { id, bus, kind, offer, reservoir, normalUpperMw } = this.generator;
    const terms = billing.generators.find((one) => one.id === id);
    this.zone = layout.zoneOf(g) ?? '';
    this.subzone = terms?.subzone ?? this.zone;
    this.price = day.priceAt({ kind: 'bus', id: bus });
    this.ahead = hours.map(({ units }) => units[g]);
    this.live = steps.map(({ units }) => units[g]);
    this.bids = {
      ahead: hours.map(({ offers }) => own(offers, id) ?? offer),
      live: steps.map(({ offers }) => own(offers, id) ?? offer),
      startsAhead: this.ahead.map(({ startUpCost }) => startUpCost),
      startsLive: this.live.map(({ startUpCost }) => startUpCost),
    };
    const schedules = [...this.ahead, ...this.live];
    this.services = ANCILLARY_PRODUCTS.filter((service) => {
      const field = `${service}Mw` as const;
      return schedules.some((one) => one[field] !== 0);
    });
    this.toleranceMw = 0.03 * normalUpperMw;
    this.isLimitedStorage =
      terms?.limitedStorage ?? (kind === 'storage' && !!reservoir && reservoir.capacityMwh < normalUpperMw);
    this.isIntermittent = !reservoir && (kind === 'wind' || kind === 'solar');
    this.sellsEnergy = reducedLoad(this.generator) === undefined;
  }

  servicePrice({ prices }: { prices: Prices }, service: Service): number {
    return prices.ancillary[this.day.layout.zone(this.zone)]?.[service] ?? 0;
  }

  /** An offer of reserves or regulation ends the privilege. */
  isSetToActual(what: 'schedule' | 'service', { i }: Step): boolean {
    if (!this.day.setToActual[what].has(this.generator.id)) return false;
    return ANCILLARY_PRODUCTS.every((service) => this.bids.live[i][`${service}Price`] === undefined);
  }

  /** 4.5.3.3: its schedule, or a designated capacity limit under that. */
  capacityMw(h: number): number {
    return this.day.designations('capacity-limit', this.generator.id, this.day.hours[h])[0]?.mw ?? Infinity;
  }

  /** 4.5.6: by interval, the part of `meteredMw` that is settled. `owedMw` is what its transactions take. */
  settledMw(owedMw: number[], meteredMw = this.live.map(({ actualMw }) => actualMw)): number[] {
    let hasRun = this.day.dayAhead.opening[this.g].on;
    return this.day.steps.map((step) => {
      const { on, treatment, basePointMw, actualMw } = this.live[step.i];
      hasRun = treatment !== 'starting' && (on || basePointMw > 0 || (hasRun && actualMw > 0));
      const deliveredMw = this.isSetToActual('service', step) ? owedMw[step.i] : 0;
      return Math.min(meteredMw[step.i], Math.max(this.capMw(step, meteredMw[step.i], hasRun), deliveredMw, 0));
    });
  }

  /** The base point that it missed in an interval, if it did. docs/settlement.md says what a miss is. */
  missedMw({ i }: Step): number | undefined {
    const { actualMw, basePointMw, signalMw, obedientMw, regulationMw } = this.live[i];
    const [aims, wantedMw] = [
      obedientMw === undefined ? [basePointMw, signalMw] : [obedientMw],
      obedientMw ?? basePointMw,
    ];
    const bandMw = this.toleranceMw + regulationMw;
    const [isUnder, isOver] = [aims.every((mw) => actualMw < mw - bandMw), aims.every((mw) => actualMw > mw + bandMw)];
    if (!isUnder && !isOver) return undefined;
    if (isUnder && this.live.slice(i, i + 3).some(({ upperLimitMw }) => upperLimitMw < wantedMw)) return undefined;
    const recent = this.day.steps.slice(Math.max(i - 1, 0), i + 1);
    const isIrregular = recent.some(({ cam, start, end }) => cam || end - start !== FIVE_MINUTES);
    return obedientMw === undefined && isIrregular ? undefined : Math.max(wantedMw, 0);
  }

  private capMw(step: Step, meteredMw: number, hasRun: boolean): number {
    const { on, treatment, basePointMw, signalMw, regulationMw, upperLimitMw } = this.live[step.i];
    if (this.isLimitedStorage) return Infinity;
    if (regulationMw > 0) return signalMw;
    if (this.price(step).lbmp < 0 && meteredMw > this.ahead[step.h].outputMw) return Infinity;
    if (treatment === 'starting') return 0;
    const runsFree = this.isIntermittent && basePointMw > upperLimitMw - 0.01;
    if (runsFree || this.isSetToActual('schedule', step)) return Infinity;
    if (!hasRun) return 0;
    const { cam } = step;
    const isPickUp =
      cam?.mode === 'large-reserve-pickup' ||
      (cam?.mode === 'maximum-generation-pickup' && covers(cam.zones, this.zone)) ||
      this.day.isDesignated('owner-pick-up', this.zone, step);
    return on && isPickUp ? Infinity : basePointMw + this.toleranceMw;
  }
}
