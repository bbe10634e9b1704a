import { contains } from '../../calendar/time.js';
import type { Transaction } from '../../case/timeline.js';
import { alike, own } from '../arithmetic.js';
import { bordersOf } from '../borders.js';
import type { Log } from '../findings.js';
import { checkTransferLimits, netImportMw, transactionMargin } from '../solve/interchange.js';
import type { Market, Scene } from '../solve/scene.js';
import { checkMargin } from '../solve/support.js';
import { rounding } from '../tolerances.js';
import type { IntervalInView } from './views.js';

/** RTD itself schedules a transaction whose every border is dynamic, unless it has a minimum run. */
export function isDynamic({ layout, system, edition }: Market, transaction: Transaction): boolean {
  const dynamic = layout.crossings(transaction).every(({ proxy }) => system.proxies[proxy].scheduling === 'dynamic');
  return dynamic && edition.proxyPricing === 'rules-1-52' && transaction.minRunHours <= 1;
}

function curtailedToMw({ caps, result }: IntervalInView, id: string): number {
  const cuts = caps.filter((cap) => cap.kind === 'transaction' && cap.id === id && contains(cap, result.start));
  return Math.min(...cuts.map(({ limitMw }) => limitMw));
}

/** A dynamic schedule answers to the pass's prices. Any other is given to the pass, as it then flows. */
export function checkDynamicSchedules(view: IntervalInView, scene: Scene): void {
  for (const { transaction, mw } of scene.flowing) {
    const { id, firm } = transaction;
    const posted = view.result.transactions.find((flow) => flow.transaction.id === id);
    if (!isDynamic(scene, transaction)) {
      scene.log.equal('posted-schedules', id, 'beside what flowed, its level', mw, posted?.actualMw ?? NaN, 0);
      continue;
    }
    const mostMw = Math.min(transaction.mw, curtailedToMw(view, id));
    scene.log.within('transactions', id, 'its schedule', mw, [0, mostMw], rounding(1));
    // Checkout, or an RTC that turned non-firm service away, may have set a lower limit.
    const upperMw = firm && !posted?.failedMw ? mostMw : mw;
    checkMargin(
      scene.log,
      id,
      mw,
      [0, upperMw],
      transactionMargin(scene, scene.clearing, transaction, false),
      rounding(6),
    );
  }
}

export function checkPostedTransactions(view: IntervalInView, log: Log): void {
  const { market, result, facts, physical, dayAhead } = view;
  const bids = facts.transactions();
  const hour = dayAhead.hours.find((span) => contains(span, result.start));
  const carried = [
    ...(hour?.transactions ?? []),
    ...(hour?.reliabilityImports ?? []).map(({ transaction, mw }) => ({ transaction, scheduledMw: mw })),
  ];
  for (const { transaction, scheduledMw, actualMw, failedMw, curtailedMw } of result.transactions) {
    const { id } = transaction;
    const bid = bids.some((other) => alike(other, transaction));
    const stands = carried.some((day) => day.transaction.id === id && day.scheduledMw === transaction.mw);
    log.holds('inputs', id, bid || stands, 'it was neither bid in real time nor scheduled day-ahead');
    log.within('transactions', id, 'its flow', actualMw, [0, Math.min(transaction.mw, curtailedToMw(view, id))], 0);
    log.equal('transactions', id, 'its flow', actualMw, scheduledMw - failedMw - curtailedMw, rounding(1));
  }
  const actual = result.transactions.map(({ transaction, actualMw: mw }) => ({ transaction, mw }));
  const solved = actual.map(({ transaction }) => ({
    transaction,
    mw: own(physical.transactionsMw, transaction.id) ?? 0,
  }));
  const dynamic = actual.filter(({ transaction }) => isDynamic(market, transaction)).length;
  for (const face of bordersOf(market.system, facts)) {
    const [flowedMw, solvedMw] = [actual, solved].map((flowing) => netImportMw(market, flowing, face));
    log.equal('posted-schedules', face.id, 'its net import', flowedMw, solvedMw, dynamic * (0.5 + rounding(1)));
  }
  checkTransferLimits(market, log, facts, actual, physical, dynamic / 2);
}
