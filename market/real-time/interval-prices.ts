import { contains } from '../calendar/time.js';
import { lookupOf, zoneIdOf } from '../case/lookup.js';
import { type ProxyOutcome, proxyPrice } from '../interchange/proxy-prices.js';
import { type ScarcityFacts, scarcityOf, scarcityPrices } from '../pricing/scarcity.js';
import type { Clearing, UnitDispatch } from '../results/clearing.js';
import type { IntervalResult, Scarcity } from '../results/real-time.js';
import type { ProxyRecord } from '../results/rtc.js';
import { isFastStart, isIntermittent } from '../units/traits.js';
import { calledResources, reducedLoads } from './demand-response.js';
import type { PhysicalUnit } from './physical-units.js';
import { flowingIn, type RtdRun } from './rtd-run.js';
import { dayAheadHourAt } from './run.js';

/** Available Reserves: what a supplier that bids energy could add within thirty minutes, whether it offers reserves or not. */
function availableReservesMw(
  { views: [view], status, reservoir }: PhysicalUnit,
  { treatment, outputMw }: UnitDispatch,
): number {
  const { generator, offer, upperMw } = view;
  if (isIntermittent(generator) || offer.mode === 'iso-committed-fixed' || offer.mode === 'self-committed-fixed')
    return 0;
  // Stored energy must last an hour, as for any reserve.
  const mostMw = Math.min(upperMw, reservoir?.initialMwh ?? Infinity);
  if (treatment === 'dispatchable')
    return Math.max(0, Math.min(mostMw - outputMw, 30 * (generator.responseMwPerMinute ?? Infinity)));
  return status?.canStart && isFastStart(generator) && offer.mode === 'iso-committed-flexible'
    ? Math.max(0, upperMw - outputMw)
    : 0;
}

function recallableExports(run: RtdRun, physical: Clearing): ScarcityFacts['recallable'] {
  const { system } = run.conditions;
  return flowingIn(run, physical).flatMap(({ transaction: { recallable, source }, mw }) => {
    if (!recallable) return [];
    if (source.kind === 'generator') return { zone: zoneIdOf(system, lookupOf(system).generator(source.id)), mw };
    return { zone: source.kind === 'hub' ? source.id : undefined, mw };
  });
}

function scarcityIn(run: RtdRun, units: PhysicalUnit[], physical: Clearing): Scarcity | undefined {
  const { system, edition } = run.conditions;
  const called = edition.scarcityPricing ? calledResources(run.conditions, run.samples[0]) : [];
  if (called.length === 0) return undefined;
  const { reductionsMw } = reducedLoads(run.conditions, run.samples[0]);
  return scarcityOf({
    system,
    requirements: system.requirements.map((requirement, r) => ({
      ...requirement,
      mw: physical.requirements[r].requiredMw,
    })),
    availableReservesMw: units.map((unit, i) => availableReservesMw(unit, physical.units[i])),
    recallable: recallableExports(run, physical),
    called: called.map((resource) => ({ ...resource, mw: reductionsMw[resource.id] })),
    shortfallPrice: run.settings.scarcity.shortfallPrice,
  });
}

/** The pricing pass's prices after the scarcity rules (17.1.2.2, 17.1.2.3) and then the proxy bus rules (17.1.6). */
export function intervalPrices(
  run: RtdRun,
  units: PhysicalUnit[],
  physical: Clearing,
  pricing: Clearing,
): Pick<IntervalResult, 'prices' | 'scarcity' | 'rtdProxyLbmps'> {
  const { system, edition } = run.conditions;
  const { start } = run.interval;
  const scarcity = scarcityIn(run, units, physical);
  const prices = scarcity ? scarcityPrices(system, edition, pricing, scarcity) : pricing.prices;
  const proxies = system.proxies.map((proxy, k) => {
    const own = <T extends { proxy: string }>(constraints: T[]): T[] => constraints.filter((c) => c.proxy === proxy.id);
    const recorded = (name: ProxyRecord['run']): ProxyOutcome | undefined => {
      const record = run.rtc?.proxyRecords.find((r) => r.run === name && contains(r, start));
      return record && { price: record.prices[k], constraints: own(record.constraints) };
    };
    const runs = {
      rtd: { price: prices.proxies[k], constraints: own(pricing.proxyConstraints) },
      rtc15: recorded('rtc15'),
      rolling: recorded(proxy.scheduling === 'cts' ? 'cts' : 'variable'),
      scucLbmp: dayAheadHourAt(run, start).prices.proxies[k].lbmp,
    };
    return proxyPrice(proxy, edition, runs, run.settings.interchange.constraintFactor);
  });
  const replaced = system.proxies
    .map(({ id }, k) => [id, prices.proxies[k].lbmp] as const)
    .filter(([, lbmp], k) => lbmp !== proxies[k].lbmp);
  const rtdProxyLbmps = replaced.length > 0 ? Object.fromEntries(replaced) : undefined;
  return { prices: { ...prices, proxies }, scarcity, rtdProxyLbmps };
}
