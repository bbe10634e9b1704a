import type { Transaction } from '../../case/timeline.js';
import type { Clearing } from '../../results/clearing.js';
import { own, total } from '../arithmetic.js';
import { type Border, bordersOf } from '../borders.js';
import type { Facts } from '../facts.js';
import { figure, type Log, type Range } from '../findings.js';
import { INCREMENT_MW, rounding } from '../tolerances.js';
import type { Flowing, Market, Scene } from './scene.js';

/** What a price taker is deemed to bid. */
const PRICE_TAKER = 999;

/** The external transactions among these, each at its level in a clearing. */
export function flowingIn({ layout }: Market, clearing: Clearing, transactions: Transaction[]): Flowing[] {
  return transactions
    .filter((transaction) => layout.crossings(transaction).length > 0)
    .map((transaction) => ({ transaction, mw: own(clearing.transactionsMw, transaction.id) ?? NaN }));
}

/** Of transactions, over one border or over all. */
export function netImportMw({ layout, system }: Market, flowing: Flowing[], border?: Pick<Border, 'proxies'>): number {
  return total(flowing, ({ transaction, mw }) =>
    total(layout.crossings(transaction), ({ proxy, sign }) =>
      !border || border.proxies.includes(system.proxies[proxy].id) ? sign * mw : 0,
    ),
  );
}

export function generatorsOver({ layout }: Market, { proxies }: Pick<Border, 'proxies'>): number[] {
  return layout.externalGenerators.filter(({ proxy }) => proxies.includes(proxy)).map(({ generator }) => generator);
}

/** Transactions and external generators together. */
export function interchangeMw(
  market: Market,
  flowing: Flowing[],
  units: { outputMw: number }[],
  border: Pick<Border, 'proxies'>,
): number {
  return netImportMw(market, flowing, border) + total(generatorsOver(market, border), (i) => units[i].outputMw);
}

/** External generators that cannot move may break a limit, by as much as the clearing reports. */
function excusedMw(market: Market, clearing: Clearing, border: Pick<Border, 'proxies'>): number {
  return generatorsOver(market, border).length > 0 ? (clearing.interchangeExcessMw ?? 0) : 0;
}

/** `roundedMw` is how far whole-MW schedules may be from those that the clearing's generators were fitted to. */
export function checkTransferLimits(
  market: Market,
  log: Log,
  facts: Facts,
  flowing: Flowing[],
  clearing: Clearing,
  roundedMw = 0,
): void {
  for (const border of bordersOf(market.system, facts)) {
    const { length: generators } = generatorsOver(market, border);
    const toleranceMw =
      rounding(flowing.length + 2 * generators) +
      excusedMw(market, clearing, border) +
      (generators > 0 ? roundedMw : 0);
    const netMw = interchangeMw(market, flowing, clearing.units, border);
    log.within('transactions', border.id, 'its net import', netMw, border.range, toleranceMw);
  }
}

/** A transfer limit lowers a proxy bus's price only when imports fill it, and raises it only when exports do. */
export function checkTransferPrices(scene: Scene): void {
  const { system, layout, clearing, flowing, facts, log } = scene;
  const nearMw = rounding(flowing.length + layout.externalGenerators.length) + INCREMENT_MW;
  for (const { proxy, congestion } of clearing.proxyConstraints.filter(({ kind }) => kind === 'interface-atc')) {
    const borders = bordersOf(system, facts)
      .filter(({ proxies }) => proxies.includes(proxy))
      .map((border) => ({ ...border, netMw: interchangeMw(scene, flowing, clearing.units, border) }));
    const range: Range = [
      borders.some(({ netMw, range }) => netMw >= range[1] - nearMw) ? -Infinity : 0,
      borders.some(({ netMw, range }) => netMw <= range[0] + nearMw) ? Infinity : 0,
    ];
    const what = `at ${figure(borders[0].netMw)} MW, the price of its transfer limit`;
    log.within('shadow-prices', proxy, what, congestion, range, 0);
  }
}

/** What one more MW of a transaction earns. An import sells; an export or a wheel buys. */
export function transactionMargin(
  { layout }: Market,
  clearing: Clearing,
  transaction: Transaction,
  takesPrice: boolean,
): number {
  const crossings = layout.crossings(transaction);
  const earned = total(crossings, ({ proxy, sign }) => sign * clearing.prices.proxies[proxy].lbmp);
  if (takesPrice || transaction.price === null) return earned + PRICE_TAKER;
  return crossings.length === 1 && crossings[0].sign > 0 ? earned - transaction.price : earned + transaction.price;
}
