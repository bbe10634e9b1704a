import { contains } from '../../calendar/time.js';
import type { Log } from '../findings.js';
import { FACTOR_ROUNDING, rounding } from '../tolerances.js';
import { checkSamePrice } from './posted.js';
import type { IntervalInView } from './views.js';

/** Rules A (17.1.2.2) and B (17.1.2.3) at the stated offer price. Neither lowers a price. */
function checkScarcity({ market: { system, layout }, result, pricing, facts }: IntervalInView, log: Log): void {
  if (!result.scarcity) return;
  const { rule, offerPrice } = result.scarcity;
  const called = facts.events.some(({ kind }) => kind === 'demand-response-call');
  log.holds('posted-prices', 'system', called, 'scarcity pricing applies, but no demand response was called');
  const { deliveryFactors, prices } = pricing;
  const cityFactor = deliveryFactors.zones[system.zones.findIndex(({ letter }) => letter === 'J')] ?? 1;
  const { energy } = prices.buses[0];
  for (const kind of ['buses', 'zones'] as const) {
    for (const [k, place] of system[kind].entries()) {
      const zone = system.zones['zone' in place ? layout.zone(place.zone ?? '') : k];
      const factor = deliveryFactors[kind][k];
      const inEast = /^[F-K]$/.test(zone?.letter ?? '');
      const byRuleB = inEast ? offerPrice + energy * (factor - cityFactor) : -Infinity;
      const lbmp = Math.max(rule === 'A' ? (offerPrice * factor) / cityFactor : byRuleB, prices[kind][k].lbmp);
      const tolerance = rounding(2) + FACTOR_ROUNDING * offerPrice;
      log.equal(
        'posted-prices',
        place.id,
        `by scarcity rule ${rule}, its LBMP`,
        result.prices[kind][k].lbmp,
        lbmp,
        tolerance,
      );
    }
  }
}

/** 17.1.6: a proxy bus's price departs from the dispatch's only if some run had a constraint at it. */
function checkProxies({ market: { system, edition }, result, pricing, rtc }: IntervalInView, log: Log): void {
  const scheduling = rtc.proxyRecords.filter((record) => contains(record, result.start));
  const constraints = [...pricing.proxyConstraints, ...scheduling.flatMap((record) => record.constraints)];
  for (const [k, { id }] of result.scarcity ? [] : system.proxies.entries()) {
    if (edition.proxyPricing === 'dispatch' || !constraints.some(({ proxy }) => proxy === id))
      checkSamePrice(log, id, result.prices.proxies[k], pricing.prices.proxies[k]);
  }
}

/** The rules that change a price after the pricing pass. */
export function checkRepricing(view: IntervalInView, log: Log): void {
  checkScarcity(view, log);
  checkProxies(view, log);
}
