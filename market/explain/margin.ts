import { lookupOf } from '../case/lookup.js';
import { transactionsAt } from '../interchange/requests.js';
import { isExternal, scheduledBy } from '../interchange/transactions.js';
import { entryOf, posted, remembered, sum } from '../numbers.js';
import type { Clearing } from '../results/clearing.js';
import { curveOf } from '../units/treatments.js';
import { dollars, hundredths } from '../words.js';
import { constraintName } from './congestion.js';
import { busOfGenerator, priceAt } from './locations.js';
import type { Period } from './period.js';
import { listed, mw } from './words.js';

/** Posted figures have four decimals, so these allow for their rounding and no more. */
export const SAME_MW = 2e-4;
export const SAME_PRICE = 2e-3;

/** A unit whose cost of one more MW, or one less, is the LBMP at its bus. */
export interface MarginalUnit {
  generator: string;
  bus: string;
  outputMw: number;
  lbmp: number;
  /** These four add up to `lbmp`. */
  offerPrice: number;
  rampPrice: number;
  reservePrice: number;
  storedEnergyPrice: number;
}

/** The offer's price for the MW just above an output, or just below it. Charging storage has no offer. */
function offerPriceAt(period: Period, pass: Clearing, i: number, side: 1 | -1): number | undefined {
  const { outputMw, upperMw, flatPrice, steps: own } = pass.units[i];
  const levelMw = outputMw + side * SAME_MW;
  if (flatPrice !== undefined || levelMw < 0) return flatPrice ?? 0;
  const steps = own ?? curveOf(period.conditions.offer(i, period.start), upperMw).steps;
  return steps.find(({ upToMw }) => upToMw >= levelMw)?.price;
}

function costOfMoving(period: Period, pass: Clearing, i: number, side: 1 | -1): MarginalUnit | undefined {
  const { system } = period.conditions;
  const { id, bus, reservoir } = system.generators[i];
  const { outputMw, lowerMw, upperMw, rampPrice = 0, reservePrice = 0, storedEnergyPrice = 0 } = pass.units[i];
  const offerPrice = offerPriceAt(period, pass, i, side);
  if (offerPrice === undefined || (side > 0 ? upperMw - outputMw : outputMw - lowerMw) < SAME_MW) return undefined;
  const { lbmp } = priceAt(pass.prices, busOfGenerator(system, i));
  // A MWh charged stores less than a MWh.
  const charging = outputMw + side * SAME_MW < 0;
  const stored = posted(storedEnergyPrice * (charging ? (reservoir?.roundTripEfficiency ?? 1) : 1));
  const cost = { offerPrice, rampPrice, reservePrice, storedEnergyPrice: stored };
  return Math.abs(sum(Object.values(cost)) - lbmp) <= SAME_PRICE
    ? { generator: id, bus, outputMw, lbmp, ...cost }
    : undefined;
}

/** Checked, not assumed: the unit can move, and its offer with its trade-offs comes to the price at its bus. */
export function marginalUnit(period: Period, pass: Clearing, i: number): MarginalUnit | undefined {
  return costOfMoving(period, pass, i, 1) ?? costOfMoving(period, pass, i, -1);
}

export const marginalUnits = remembered((period: Period): MarginalUnit[] =>
  period.pricing.units.flatMap((_, i) => marginalUnit(period, period.pricing, i) ?? []),
);

export function isOnItsOffer({ offerPrice, lbmp }: MarginalUnit): boolean {
  return Math.abs(offerPrice - lbmp) <= SAME_PRICE;
}

/** "its offer of $30.00 plus $12.00 for reserves given up", in cents that add up to the LBMP. */
export function costWords(unit: MarginalUnit): string {
  const { offerPrice, rampPrice, reservePrice, storedEnergyPrice } = unit;
  const tradeOffs = [
    { amount: storedEnergyPrice, reason: 'the value of its stored energy' },
    { amount: reservePrice, reason: reservePrice > 0 ? 'reserves or regulation given up' : 'regulation made possible' },
    { amount: rampPrice, reason: 'its ramp limit over the time points around this one' },
  ].filter(({ amount }) => Math.abs(amount) >= 0.005);
  const others = sum([offerPrice, ...tradeOffs.slice(1).map(({ amount }) => amount)].map(hundredths));
  if (tradeOffs.length > 0) tradeOffs[0].amount = (hundredths(unit.lbmp) - others) / 100;
  const terms = tradeOffs.map(
    ({ amount, reason }) => `${amount > 0 ? 'plus' : 'less'} ${dollars(Math.abs(amount), 2)} for ${reason}`,
  );
  return [`its offer of ${dollars(offerPrice, 2)}`, ...terms].join(', ');
}

function unitSentence(period: Period, units: MarginalUnit[]): string {
  const [unit] = units;
  const { treatment } = period.pricing.units[lookupOf(period.conditions.system).generator(unit.generator)];
  const basis: Partial<Record<typeof treatment, string>> = {
    'flexible-block': ' It is a Fixed Block Unit, priced as if flexible at the mean cost of its full output.',
    'offline-flexible':
      ' It is a ten-minute unit that RTD can start, so that price includes a share of its start-up bid.',
    starting: ' It is starting, and its output on the way to minimum generation is taken at no cost.',
    stopping: ' It is stopping, and its output on the way down is priced at its bid for its first MW.',
  };
  const others = units.slice(1).map(({ generator }) => generator);
  const alike = others.length > 0 ? ` The same holds for ${listed(others, 3)}.` : '';
  const price = `the LBMP of ${dollars(unit.lbmp, 2)} at bus ${unit.bus} is ${costWords(unit)}`;
  return `${unit.generator} is marginal at ${mw(unit.outputMw)}: ${price}.${basis[treatment] ?? ''}${alike}`;
}

/** A sentence for each kind of marginal unit, with those nearest in price first. */
export function marginalUnitLines(period: Period, units: MarginalUnit[], nearLbmp: number): string[] {
  const groups = new Map<string, MarginalUnit[]>();
  const distance = (unit: MarginalUnit): number => Math.abs(unit.lbmp - nearLbmp);
  for (const unit of units.toSorted((a, b) => distance(a) - distance(b) || b.outputMw - a.outputMw)) {
    const key = `${dollars(unit.lbmp, 2)} ${costWords(unit)}`;
    groups.set(key, [...(groups.get(key) ?? []), unit]);
  }
  return [...groups.values()].map((group) => unitSentence(period, group));
}

/** A bid or transaction that the pricing pass took in part sets the price where it lies. */
export function marginalBidLines({ conditions, pricing, dayAhead, realTime, start }: Period): string[] {
  const { system, edition } = conditions;
  const inPart = (clearedMw: number | undefined, bidMw: number): clearedMw is number =>
    clearedMw !== undefined && clearedMw > SAME_MW && clearedMw < bidMw - SAME_MW;
  const bids = (realTime ? [] : dayAhead.bids).flatMap(({ bid }) => {
    const clearedMw = entryOf(pricing.bidsMw, bid.id);
    if (!inPart(clearedMw, bid.mw)) return [];
    const kind = bid.kind.replace(/-(load|supply)$/, ' $1');
    return `The ${kind} bid ${bid.id} in zone ${bid.zone} is marginal: ${mw(clearedMw)} of ${mw(bid.mw)} cleared at its price of ${dollars(bid.price, 2)}.`;
  });
  const transactions = transactionsAt(conditions, start).flatMap((transaction) => {
    const clearedMw = entryOf(pricing.transactionsMw, transaction.id);
    const free = isExternal(transaction) && (!realTime || scheduledBy(system, edition, transaction) === 'dynamic');
    if (!free || !inPart(clearedMw, transaction.mw)) return [];
    const bid = transaction.price === null ? 'as a price taker' : `on its bid of ${dollars(transaction.price, 2)}`;
    return `Transaction ${transaction.id} cleared in part, ${mw(clearedMw)} of ${mw(transaction.mw)}, ${bid}.`;
  });
  return [...bids, ...transactions];
}

/** Where the pricing pass paid a penalty, that penalty is the margin. */
export function shortageLines({ conditions: { system, network }, pricing }: Period): string[] {
  const { shedMw, curtailedLoadMw = 0, overgenerationMw, constraints, requirements } = pricing;
  const lines = [
    shedMw > SAME_MW &&
      `${mw(shedMw)} of load cannot be served, at a cost of ${dollars(network.loadSheddingCost, 2)}/MWh.`,
    curtailedLoadMw > SAME_MW &&
      `${mw(curtailedLoadMw)} of load is curtailed to relieve an overload, since no earlier remedy could.`,
    overgenerationMw > SAME_MW &&
      `${mw(overgenerationMw)} of output cannot be absorbed, at a cost of ${dollars(network.overgenerationCost, 2)}/MWh.`,
    ...constraints.map(
      (limit) =>
        limit.violationMw > SAME_MW &&
        `${constraintName(limit)} is ${mw(limit.violationMw)} over its limit, so the Transmission Shortage Cost sets its shadow price of ${dollars(limit.shadowPrice, 2)}.`,
    ),
    ...requirements.map(
      ({ shortMw, requiredMw, shadowPrice }, r) =>
        shortMw > SAME_MW &&
        `${system.requirements[r].id} is ${mw(shortMw)} short of ${mw(requiredMw)}, and has a shadow price of ${dollars(shadowPrice, 2)}/MW.`,
    ),
  ];
  return lines.filter((line) => line !== false);
}
