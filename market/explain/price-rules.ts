import { contains } from '../calendar/time.js';
import { type Formula, PROXY_RULES, type Source } from '../interchange/proxy-rules.js';
import { posted } from '../numbers.js';
import { scarcityPrices } from '../pricing/scarcity.js';
import type { LocationPrice } from '../results/clearing.js';
import { dollars } from '../words.js';
import { proxyLimitName } from './congestion.js';
import type { Part } from './explanation.js';
import { type Location, priceAt } from './locations.js';
import { SAME_MW } from './margin.js';
import type { Period } from './period.js';
import { listed, mw } from './words.js';

/** A location's price after the scarcity rules and before the proxy bus rules. */
function afterScarcity({ conditions, pricing, realTime }: Period, location: Location): LocationPrice {
  const scarcity = realTime?.result.scarcity;
  const { system, edition } = conditions;
  return priceAt(scarcity ? scarcityPrices(system, edition, pricing, scarcity) : pricing.prices, location);
}

/** What each rule added to the pricing pass's LBMP. */
export function ruleParts(period: Period, location: Location): Part[] {
  const dispatch = priceAt(period.pricing.prices, location);
  const scarce = afterScarcity(period, location);
  const final = location.kind === 'proxy' ? priceAt(period.prices, location) : scarce;
  const change = (kind: string, label: string, from: LocationPrice, to: LocationPrice): Part => ({
    kind,
    label,
    amount: posted(to.lbmp - from.lbmp),
    detail: `${to.rule} takes the price from ${dollars(from.lbmp, 2)} to ${dollars(to.lbmp, 2)}`,
  });
  return [
    change('scarcity', `Scarcity pricing, rule ${period.realTime?.result.scarcity?.rule}`, dispatch, scarce),
    change('proxy-rule', 'Proxy bus rule', scarce, final),
  ].filter(({ amount }) => amount !== 0);
}

export function scarcityLines(period: Period, location: Location): string[] {
  const scarcity = period.realTime?.result.scarcity;
  if (!scarcity) return [];
  const { rule, requirementMw, availableReservesMw, expectedLoadReductionMw, neededMw, offerPrice } = scarcity;
  const raised = afterScarcity(period, location).lbmp > priceAt(period.pricing.prices, location).lbmp;
  return [
    `Scarcity rule ${rule} applies ${rule === 'A' ? 'everywhere' : 'in the East'}. Available Reserves of ${mw(availableReservesMw)}, ` +
      `less the ${mw(expectedLoadReductionMw)} of demand response called, leave the ${mw(requirementMw)} requirement ${mw(neededMw)} short. ` +
      `That need is priced at ${dollars(offerPrice, 2)} in zone J.${raised ? '' : ' The rule does not raise the price here.'}`,
  ];
}

/** Blocks that run at their upper limits, but that the pricing pass could move. */
export function fixedBlockLines({ conditions, physical, pricing }: Period): string[] {
  const running = conditions.system.generators
    .map(({ id }, i) => ({ id, physical: physical.units[i], pricing: pricing.units[i] }))
    .filter((unit) => unit.physical.treatment === 'blocked-on');
  const moved = running
    .filter((unit) => unit.pricing.outputMw < unit.physical.outputMw - SAME_MW)
    .map((unit) => `${unit.id} (runs at ${mw(unit.physical.outputMw)}, priced at ${mw(unit.pricing.outputMw)})`);
  const held = running.filter((unit) => unit.pricing.treatment === 'blocked-on').map(({ id }) => id);
  const dispatchEnergy = dollars(physical.prices.buses[0].energy, 2);
  return [
    moved.length > 0 &&
      `The pricing pass treats Fixed Block Units as flexible: ${listed(moved, 3)}. The dispatch that holds every block on prices energy at ${dispatchEnergy}.`,
    held.length > 0 &&
      `These Fixed Block Units stay at their upper limits in the pricing pass, and cannot set the price: ${listed(held)}.`,
  ].filter((line) => line !== false);
}

function formulaWords(formula: Formula, name: (source: Source) => string): string {
  if (typeof formula === 'string') return name(formula);
  const terms = ('max' in formula ? formula.max : formula.min).map((term) => formulaWords(term, name));
  return `the ${'max' in formula ? 'higher' : 'lower'} of (${terms.join('; ')})`;
}

/** The rule of 17.1.6 that priced a proxy bus, the constraints that chose it, and the prices that it compared. */
export function proxyRuleLines(period: Period, location: Location): string[] {
  const { conditions, realTime, dayAhead, start } = period;
  if (location.kind !== 'proxy' || !realTime || conditions.edition.proxyPricing === 'dispatch') return [];
  const rollingRun = conditions.system.proxies[location.index].scheduling === 'cts' ? 'cts' : 'variable';
  const [rtc15, rolling] = ['rtc15', rollingRun].map((name) =>
    realTime.rtc?.proxyRecords.find((record) => record.run === name && contains(record, start)),
  );
  const rtd = afterScarcity(period, location);
  const rtcPrice = (record: typeof rtc15): string => dollars((record?.prices[location.index] ?? rtd).lbmp, 2);
  const sources: Record<Source, string> = {
    rtd: `RTD's price, ${dollars(rtd.lbmp, 2)}`,
    'unconstrained-rtd': "RTD's price without the bus's own constraint",
    rtc15: `RTC15's price, ${rtcPrice(rtc15)}`,
    rolling: `the Rolling RTC's price, ${rtcPrice(rolling)}`,
    scuc: `the day-ahead price, ${dollars(priceAt(dayAhead.prices, location).lbmp, 2)}`,
    zero: 'zero',
    'rtd-plus-constraint': `RTD's price, ${dollars(rtd.lbmp, 2)}, plus a share of the Rolling RTC's constraint cost`,
  };
  const { rule: name } = priceAt(period.prices, location);
  const rule = PROXY_RULES.find(({ number }) => name.endsWith(` rule ${number}`));
  const bound = Object.entries({ RTC15: rtc15, 'the Rolling RTC': rolling }).flatMap(([run, record]) =>
    (record?.constraints ?? [])
      .filter(({ proxy }) => proxy === location.id)
      .map(
        (limit) =>
          `${proxyLimitName(period.conditions.system, limit)} held back ${limit.congestion < 0 ? 'imports' : 'exports'} in ${run}, whose price was ${rtcPrice(record)}.`,
      ),
  );
  return [
    ...bound,
    rule
      ? `Under ${name}, the LBMP is ${formulaWords(rule.price, (source) => sources[source])}.`
      : `The LBMP is set by ${name}.`,
  ];
}
