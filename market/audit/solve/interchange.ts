import type { ExternalInterface } from '../../case/system.js';
import type { Transaction } from '../../case/timeline.js';
import type { Clearing } from '../../results/clearing.js';
import { own, total } from '../arithmetic.js';
import type { Facts } from '../facts.js';
import { figure, type Log, type Range } from '../findings.js';
import { rounding } from '../tolerances.js';
import type { Flowing, Market, Scene } from './scene.js';

/** What a price taker is deemed to bid. */
const PRICE_TAKER = 999;

/** The external transactions among these, each at its level in a clearing. */
export function flowingIn({ layout }: Market, clearing: Clearing, transactions: Transaction[]): Flowing[] {
  return transactions
    .filter((transaction) => layout.crossings(transaction).length > 0)
    .map((transaction) => ({ transaction, mw: own(clearing.transactionsMw, transaction.id) ?? NaN }));
}

/** Over one external interface, or over all. */
export function netImportMw({ layout, system }: Market, flowing: Flowing[], face?: ExternalInterface): number {
  return total(flowing, ({ transaction, mw }) =>
    total(layout.crossings(transaction), ({ proxy, sign }) =>
      !face || system.proxies[proxy].externalInterface === face.id ? sign * mw : 0,
    ),
  );
}

function transferRange(facts: Facts, { id, importMw, exportMw }: ExternalInterface): Range {
  const [inMw, outMw] = facts.transferMw('external-interface', id, importMw, exportMw);
  return [-outMw, inMw];
}

export function checkTransferLimits(market: Market, log: Log, facts: Facts, flowing: Flowing[]): void {
  for (const face of market.system.externalInterfaces) {
    const netMw = netImportMw(market, flowing, face);
    log.within('transactions', face.id, 'its net import', netMw, transferRange(facts, face), rounding(flowing.length));
  }
}

/** A transfer limit lowers a proxy bus's price only when imports fill it, and raises it only when exports do. */
export function checkTransferPrices(scene: Scene): void {
  const { system, layout, flowing, facts, log } = scene;
  for (const { proxy, congestion } of scene.clearing.proxyConstraints.filter(({ kind }) => kind === 'interface-atc')) {
    const face = system.externalInterfaces.find(
      ({ id }) => id === system.proxies[layout.proxy(proxy)].externalInterface,
    );
    if (!face) continue;
    const netMw = netImportMw(scene, flowing, face);
    const [leastMw, mostMw] = transferRange(facts, face);
    const nearMw = rounding(flowing.length);
    const range: Range = [netMw >= mostMw - nearMw ? -Infinity : 0, netMw <= leastMw + nearMw ? Infinity : 0];
    log.within('shadow-prices', proxy, `at ${figure(netMw)} MW, the price of its transfer limit`, congestion, range, 0);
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
