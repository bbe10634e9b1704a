import type { System } from '../case/system.js';
import type { Transaction, TransactionEnd } from '../case/timeline.js';
import { proxyAt } from './transactions.js';

/** 16.3.5: leaving toward, or entering from, one neighbour with the far end in another. */
const FORBIDDEN_PATHS = [
  { section: '16.3.5.1', end: 'sink', border: 'IESO', beyond: 'PJM' },
  { section: '16.3.5.2', end: 'sink', border: 'PJM', beyond: 'IESO' },
  { section: '16.3.5.3', end: 'source', border: 'PJM', beyond: 'IESO' },
  { section: '16.3.5.4', end: 'source', border: 'IESO', beyond: 'PJM' },
] as const;

/** 16.3.5: wheels between MISO and New York's far side, round Lake Erie. `end` is the one at `border`. */
const FORBIDDEN_WHEELS = [
  { section: '16.3.5.5', end: 'source', border: 'PJM' },
  { section: '16.3.5.6', end: 'sink', border: 'PJM' },
  { section: '16.3.5.7', end: 'source', border: 'IESO' },
  { section: '16.3.5.8', end: 'sink', border: 'IESO' },
] as const;

function borderOf(system: System, end: TransactionEnd): string | undefined {
  const proxy = system.proxies[proxyAt(system, end) ?? -1];
  return system.externalInterfaces.find(({ id }) => id === proxy?.externalInterface)?.area.toUpperCase();
}

const VERBS = { source: 'enters', sink: 'leaves' } as const;

/** Why the market will not consider a transaction, or undefined when it will. */
export function rejectionOf(system: System, transaction: Transaction): string | undefined {
  if (!Number.isInteger(transaction.mw) || transaction.mw < 1) {
    return `${transaction.mw} MW is not a whole number of megawatts, at least one (4.1.4)`;
  }
  const border = { source: borderOf(system, transaction.source), sink: borderOf(system, transaction.sink) };
  const beyond = { source: transaction.sourceArea?.toUpperCase(), sink: transaction.sinkArea?.toUpperCase() };
  const path = FORBIDDEN_PATHS.find((p) => border[p.end] === p.border && beyond[p.end] === p.beyond);
  if (path)
    return `it ${VERBS[path.end]} at the ${path.border} border with its ${path.end} in ${path.beyond} (${path.section})`;
  if (border.source === undefined || border.sink === undefined) return undefined;
  const otherEnd = { source: 'sink', sink: 'source' } as const;
  const wheel = FORBIDDEN_WHEELS.find((w) => border[w.end] === w.border && beyond[otherEnd[w.end]] === 'MISO');
  return (
    wheel &&
    `this wheel ${VERBS[wheel.end]} at the ${wheel.border} border with its ${otherEnd[wheel.end]} in MISO (${wheel.section})`
  );
}
