import { posted, sumOf } from '../numbers.js';
import type { LocationPrice } from '../results/clearing.js';
import { amount, dollars } from '../words.js';
import { circumstanceLines, mitigationLine } from './circumstances.js';
import { congestionParts } from './congestion.js';
import { type Explanation, notesOf, type Part } from './explanation.js';
import { LIST_OF, type Location, type LocationKind, nameOf, priceAt } from './locations.js';
import {
  isOnItsOffer,
  type MarginalUnit,
  marginalBidLines,
  marginalUnitLines,
  marginalUnits,
  SAME_MW,
  shortageLines,
} from './margin.js';
import { marketOf, type Period, type PeriodFields, periodFields, periodTitle } from './period.js';
import { fixedBlockLines, proxyRuleLines, ruleParts, scarcityLines } from './price-rules.js';
import { capitalized, listed } from './words.js';

export interface PriceExplanation extends Explanation, PeriodFields, LocationPrice {
  location: string;
  kind: LocationKind;
  marginalUnits: MarginalUnit[];
}

const TRADE_OFFS_SHOWN = 4;
const MITIGATED_SHOWN = 2;

/** Rounding goes to the largest limit. Any more would be a fault, and is shown as a part rather than hidden in one. */
function reconciled(parts: Part[], congestion: number, limits: number): Part[] {
  const rest = posted(congestion - sumOf(parts, ({ amount }) => amount));
  if (rest === 0) return parts;
  if (Math.abs(rest) > 1.5e-4 * (limits + 1)) {
    const detail = 'The binding constraints do not account for this. Please report it as a fault';
    return [...parts, { kind: 'unexplained', label: 'Unexplained congestion', amount: rest, detail }];
  }
  const [largest = { kind: 'rounding', label: 'Rounding', amount: 0, detail: 'Prices have four decimals' }, ...others] =
    parts;
  return [{ ...largest, amount: posted(largest.amount + rest) }, ...others];
}

function partsOf(period: Period, location: Location): Part[] {
  const { pricing, conditions } = period;
  const { energy, losses, congestion } = priceAt(pricing.prices, location);
  const factor = pricing.deliveryFactors[LIST_OF[location.kind]][location.index];
  const byFactor = Math.abs((factor - 1) * energy - losses) < 0.005;
  const lossDetail = `(delivery factor ${amount(factor, 6)} - 1) × ${byFactor ? dollars(energy, 2) : "the island's energy price"}`;
  return [
    {
      kind: 'energy',
      label: 'Energy',
      amount: energy,
      detail: `The price at the Reference Bus, ${conditions.system.referenceBus}`,
    },
    {
      kind: 'losses',
      label: 'Losses',
      amount: losses,
      detail: conditions.network.losses ? lossDetail : 'This run leaves losses out',
    },
    ...reconciled(congestionParts(period, location), congestion, pricing.constraints.length),
    ...ruleParts(period, location),
  ];
}

function summaryOf(period: Period, location: Location, parts: Part[]): string {
  const { shedMw, overgenerationMw, requirements } = period.pricing;
  const [{ label, amount }] = parts.toSorted((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  const dayAhead = period.realTime
    ? `, against ${dollars(priceAt(period.dayAhead.prices, location).lbmp, 2)} day-ahead`
    : '';
  const strains = [
    shedMw > SAME_MW && 'load is being shed',
    overgenerationMw > SAME_MW && 'there is more output than load',
    parts.some((part) => 'violationMw' in part && Number(part.violationMw) > SAME_MW) &&
      'a transmission limit is exceeded',
    requirements.some(({ shortMw }) => shortMw > SAME_MW) && 'reserves or regulation are short',
  ].filter((sentence) => sentence !== false);
  const sentences = [
    `The ${marketOf(period)} LBMP at ${nameOf(location)} is ${dollars(priceAt(period.prices, location).lbmp, 2)}/MWh${dayAhead}.`,
    amount !== 0 && `The largest part is ${label[0].toLowerCase()}${label.slice(1)}, at ${dollars(amount, 2)}.`,
    strains.length > 0 && `${capitalized(listed(strains))}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function mitigationLines({ mitigation }: Period): string[] {
  const others = mitigation.slice(MITIGATED_SHOWN).map(({ generator }) => generator);
  const lines = mitigation.slice(0, MITIGATED_SHOWN).map(mitigationLine);
  return others.length > 0 ? [...lines, `Also mitigated: ${listed(others, 10)}.`] : lines;
}

function marginLines(period: Period, lbmp: number): string[] {
  const units = marginalUnits(period);
  const tradeOffs = marginalUnitLines(
    period,
    units.filter((unit) => !isOnItsOffer(unit)),
    lbmp,
  );
  const more = tradeOffs.length - TRADE_OFFS_SHOWN;
  const lines = [
    ...shortageLines(period),
    ...marginalUnitLines(period, units.filter(isOnItsOffer), lbmp),
    ...marginalBidLines(period),
    ...tradeOffs.slice(0, TRADE_OFFS_SHOWN),
    ...(more > 0 ? [`${more} more such trade-off${more > 1 ? 's are' : ' is'} also at the margin.`] : []),
  ];
  return lines.length > 0
    ? lines
    : ['No offer or bid is marginal: each stands at a limit, and the price lies between two of them.'];
}

/** A posted LBMP as energy, losses, each binding constraint (17.1.1), and each rule that then changed it. */
export function explainPrice(period: Period, location: Location): PriceExplanation {
  const price = priceAt(period.prices, location);
  const figures = {
    total: { label: 'LBMP', amount: price.lbmp, detail: `Tariff ${price.rule}` },
    parts: partsOf(period, location),
  };
  const rules = [
    ...scarcityLines(period, location),
    ...proxyRuleLines(period, location),
    ...fixedBlockLines(period),
    period.realTime?.released &&
      'Holding units as this edition says left none to serve the load, so the pricing pass held none.',
    ...mitigationLines(period),
  ];
  return {
    ...{ location: location.id, kind: location.kind, ...periodFields(period), ...price },
    title: `${capitalized(nameOf(location))}, ${periodTitle(period)}`,
    summary: summaryOf(period, location, figures.parts),
    unit: '$/MWh',
    ...figures,
    notes: notesOf(
      ['What sets the price', marginLines(period, priceAt(period.pricing.prices, location).lbmp)],
      ['Rules that bear on it', rules],
      ['Circumstances', circumstanceLines(period)],
    ),
    marginalUnits: marginalUnits(period),
  };
}
