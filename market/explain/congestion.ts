import { addSpread, atBus, inProportion, lookupOf, type Spread, weighted } from '../case/lookup.js';
import type { System } from '../case/system.js';
import { interfaceTerms } from '../model/families/transmission.js';
import { timePoint } from '../model/time-point.js';
import { outagesOf, termsAfter } from '../network/contingencies.js';
import type { Grid } from '../network/grid.js';
import { entryOf, posted, remembered, roundTo, sumOf } from '../numbers.js';
import type { BindingConstraint, ProxyConstraint } from '../results/clearing.js';
import { dollars, amount as grouped } from '../words.js';
import type { Part } from './explanation.js';
import type { Location } from './locations.js';
import type { Period } from './period.js';
import { mw } from './words.js';

const PROXY_LIMITS: Record<ProxyConstraint['kind'], string> = {
  'interface-atc': "The external interface's transfer limit",
  'interface-ramp': "The external interface's ramp limit",
  'nyca-ramp': "The control area's ramp limit",
};

export function constraintName({ facility, contingency }: BindingConstraint): string {
  return contingency === undefined ? facility : `${facility} after ${contingency}`;
}

/** A result does not say whether the limit was the interface's or the proxy bus's own. */
export function proxyLimitName(system: System, { kind, proxy }: ProxyConstraint): string {
  const { importMw, exportMw, rampMw } = system.proxies[lookupOf(system).proxy(proxy)];
  if (kind === 'interface-atc' && (importMw ?? exportMw) !== undefined)
    return 'A transfer limit on the proxy bus or its interface';
  if (kind === 'interface-ramp' && rampMw !== undefined) return 'A ramp limit on the proxy bus or its interface';
  return PROXY_LIMITS[kind];
}

function shiftFactorsOf({ conditions }: Period, grid: Grid, constraint: BindingConstraint): Float64Array {
  const { system, network } = conditions;
  if (constraint.kind === 'interface') {
    return grid.shiftFactors(
      interfaceTerms(system)[system.interfaces.findIndex(({ id }) => id === constraint.facility)],
    );
  }
  const branch = lookupOf(system).branch(constraint.facility);
  const outage = outagesOf(grid, network.security).outages.find(({ id }) => id === constraint.contingency);
  return grid.shiftFactors(outage ? termsAfter(grid, outage, branch) : { branches: [branch], weights: [1] });
}

/** Results hold no shift factors, so they are worked out again from the network as the run knew it. */
const networkOf = remembered((period: Period) => {
  const { conditions, pricing, sample } = period;
  const point = { ...sample, rampMinutes: 0, lossTolerance: 0, loadsMw: pricing.loadsMw };
  const { grid, busLoadsMw } = timePoint(conditions, point);
  const { load, loadSpreads } = lookupOf(conditions.system);
  for (const { bid } of period.realTime ? [] : period.dayAhead.bids) {
    if (bid.kind === 'price-capped-load' && bid.load !== undefined)
      addSpread(busLoadsMw, loadSpreads[load(bid.load)], entryOf(pricing.bidsMw, bid.id) ?? 0);
  }
  return { grid, busLoadsMw, factors: pricing.constraints.map((limit) => shiftFactorsOf(period, grid, limit)) };
});

function spreadOf(period: Period, { kind, index }: Location): Spread {
  const { system, edition } = period.conditions;
  const { proxySpreads, zoneSpreads, busesOfZone } = lookupOf(system);
  if (kind !== 'zone') return kind === 'bus' ? atBus(index) : proxySpreads[index];
  const weights = edition.zonalWeights === 'load-mw' ? networkOf(period).busLoadsMw : [];
  return inProportion(busesOfZone[index], (bus) => weights[bus] ?? 0) ?? zoneSpreads[index];
}

/** −GF × μ of each binding constraint (17.1.1). */
function effectsAt(period: Period, spread: Spread): { shiftFactor: number; amount: number }[] {
  return period.pricing.constraints.map(({ direction, shadowPrice }, k) => {
    const shiftFactor = direction * weighted(spread, networkOf(period).factors[k]);
    return { shiftFactor, amount: -shiftFactor * shadowPrice };
  });
}

function constraintParts(period: Period, spread: Spread): Part[] {
  return effectsAt(period, spread)
    .map(({ shiftFactor, amount }, k) => {
      const constraint = period.pricing.constraints[k];
      const { facility, contingency, flowMw, limitMw, violationMw, shadowPrice } = constraint;
      const flow = violationMw > 0 ? `${mw(flowMw)} against a limit of ${mw(limitMw)}` : `at its ${mw(limitMw)} limit`;
      return {
        kind: 'constraint',
        label: `Congestion on ${constraintName(constraint)}`,
        amount: posted(amount),
        detail: `-(shift factor ${grouped(shiftFactor, 6)} × shadow price ${dollars(shadowPrice, 2)}); ${flow}`,
        ...{ facility, contingency, shiftFactor: roundTo(shiftFactor, 8), shadowPrice, flowMw, limitMw, violationMw },
      };
    })
    .filter(({ amount }) => amount !== 0)
    .sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
}

/** An island's own energy price shows at its reference, where every shift factor is zero. */
function islandPart(period: Period, { buses, shares }: Spread): Part {
  const { islands, islandOf } = networkOf(period).grid;
  const apart = (bus: number): number => period.pricing.prices.buses[islands[islandOf[bus]][0]].congestion;
  return {
    kind: 'island',
    label: 'Separation from the Reference Bus',
    amount: posted(sumOf(buses, (bus, k) => (islandOf[bus] === 0 ? 0 : shares[k] * apart(bus)))),
    detail: 'With no AC path to the Reference Bus, the island has an energy price of its own',
  };
}

/** The pricing pass's congestion component at a location, limit by limit. */
export function congestionParts(period: Period, location: Location): Part[] {
  const spread = spreadOf(period, location);
  const { externalGenerators } = lookupOf(period.conditions.system);
  const generating = externalGenerators.find(({ bus }) => location.kind === 'bus' && bus === location.index);
  const limited = location.kind === 'proxy' ? location.id : generating?.proxy;
  const atProxy = period.pricing.proxyConstraints
    .filter(({ proxy }) => proxy === limited)
    .map((limit) => ({
      kind: 'proxy-constraint',
      label: proxyLimitName(period.conditions.system, limit),
      amount: limit.congestion,
      detail: `It holds back ${limit.congestion < 0 ? 'imports' : 'exports'} here`,
    }));
  return [...constraintParts(period, spread), islandPart(period, spread), ...atProxy].filter(
    ({ amount }) => amount !== 0,
  );
}
