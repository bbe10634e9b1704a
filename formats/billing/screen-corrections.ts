import { contains, isoTime } from '../../market/calendar/time.js';
import type { Conditions } from '../../market/case/conditions.js';
import { implausibleReading } from '../../market/real-time/screening.js';
import {
  correctedMw,
  type MeterCorrection,
  type PriceCorrection,
} from '../../market/settlement/positions/corrections.js';
import type { MarketDay } from '../../market/settlement/positions/market-day.js';
import { priceIndex } from '../../market/settlement/positions/market-positions.js';
import { dollars } from '../../market/words.js';
import type { Reporter } from '../table/ids.js';
import { option } from '../wording.js';

/** An assumption. Like the screen of readings it is wide, so as to catch a slipped digit and no real price. */
const PRICE_FACTOR = 2;

function remedy(): string {
  return `Check its digits and its unit. If it is true, add ${option('unscreened')}.`;
}

/** The screen that a run's own readings pass, on the MW that each interval would be given. */
export function screenMeter(
  sheet: Reporter,
  row: number,
  reading: MeterCorrection,
  day: MarketDay,
  conditions: Conditions,
): void {
  const covered = day.intervals.filter(({ start }) => contains(reading, start));
  for (const [i, mw] of correctedMw(day.system, covered, reading).entries()) {
    const fault = implausibleReading(conditions, covered[i], reading, mw);
    if (!fault) continue;
    sheet.report({ row, column: 'mw' in reading ? 'mw' : 'mwh' }, fault, remedy());
    return;
  }
}

/** A price is questioned when it is far beyond both the one that it replaces and the cost of shedding load. */
export function screenPrice(
  sheet: Reporter,
  row: number,
  correction: PriceCorrection,
  day: MarketDay,
  { network }: Conditions,
): void {
  const { market, product, price, location } = correction;
  const [list, k] = priceIndex(day.system, location);
  for (const { start, prices } of market === 'day-ahead' ? day.dayAhead.hours : day.intervals) {
    if (!contains(correction, start)) continue;
    const before = product === 'lbmp' ? prices[list][k].lbmp : prices.ancillary[k][product];
    if (Math.abs(price) <= PRICE_FACTOR * Math.max(Math.abs(before), network.loadSheddingCost)) continue;
    const fault = `${dollars(price, 2)} would replace ${dollars(before, 2)} at ${isoTime(start)}, and is far beyond the cost of shedding load.`;
    sheet.report({ row, column: 'price' }, fault, remedy());
    return;
  }
}
