import { contains, type Instant } from '../calendar/time.js';
import type { Transaction, TransactionEnd } from '../case/timeline.js';
import { congestionRent, isExternal, isImport, proxiesOf, proxyAt, scheduledBy } from '../interchange/transactions.js';
import { rejectionOf } from '../interchange/validity.js';
import { posted } from '../numbers.js';
import type { ProxyConstraint } from '../results/clearing.js';
import type { ReliefAction, TransactionInterval } from '../results/real-time.js';
import { dollars } from '../words.js';
import { equipmentLines, reliefLine } from './circumstances.js';
import { proxyLimitName } from './congestion.js';
import { type Explanation, notesOf, type Part } from './explanation.js';
import { clock, type Period, type PeriodFields, periodFields, periodTitle } from './period.js';
import { listed, mw } from './words.js';

export interface TransactionExplanation extends Explanation, PeriodFields {
  transaction: string;
  /** What flowed, or its day-ahead schedule. */
  mw: number;
}

/** An act of curtailment, in this interval or in an earlier one whose cut still holds. */
export interface Cut extends ReliefAction {
  at: Instant;
}

/** Each transaction of the period. One that was rejected is there too, with nothing scheduled. */
export function transactionsOf({ realTime, dayAhead, conditions, start }: Period): TransactionInterval[] {
  const untouched = { failedMw: 0, curtailedMw: 0, withinCustomerControl: false };
  const scheduled =
    realTime?.result.transactions ??
    dayAhead.transactions.map((t) => ({ ...t, actualMw: t.scheduledMw, ...untouched }));
  const rejected = conditions
    .sliceAt(start)
    .transactions.filter(
      (bid) => contains(bid, start) && !scheduled.some(({ transaction }) => transaction.id === bid.id),
    );
  return [...scheduled, ...rejected.map((transaction) => ({ transaction, scheduledMw: 0, actualMw: 0, ...untouched }))];
}

export function pathOf({ source, sink }: Transaction): string {
  const name = ({ kind, id }: TransactionEnd): string => (kind === 'market' ? 'the LBMP market' : id);
  return `${name(source)} to ${name(sink)}`;
}

/** The run that scheduled it, with the prices and limits that the run saw. */
function schedulerOf(
  period: Period,
  flow: TransactionInterval,
): { name: string; source?: number; sink?: number; limits: ProxyConstraint[] } {
  const { conditions, realTime, start } = period;
  const { system, edition } = conditions;
  const scheduling = scheduledBy(system, edition, flow.transaction);
  if (!realTime || scheduling === 'dynamic') {
    const { prices, proxyConstraints: limits } = realTime ? period.physical : period.pricing;
    const [source, sink] = [flow.transaction.source, flow.transaction.sink].map(
      (end) => prices.proxies[proxyAt(system, end) ?? -1]?.lbmp,
    );
    return { name: realTime ? 'RTD' : 'The day-ahead market', source, sink, limits };
  }
  const run = scheduling === 'hourly' ? 'rtc15' : scheduling;
  const limits =
    realTime.rtc?.proxyRecords.find((record) => record.run === run && contains(record, start))?.constraints ?? [];
  return {
    name: run === 'rtc15' ? 'RTC15' : 'The Rolling RTC',
    source: flow.rtcSourceLbmp,
    sink: flow.rtcSinkLbmp,
    limits,
  };
}

function economicLines(period: Period, flow: TransactionInterval): (string | false)[] {
  const { transaction, scheduledMw } = flow;
  const { system } = period.conditions;
  const rejection = rejectionOf(system, transaction);
  if (rejection) return [`It was rejected: ${rejection}.`];
  const rent = congestionRent(system, transaction, period.prices);
  const nonFirm =
    !transaction.firm &&
    `It is non-firm, at NERC priority ${transaction.nercPriority}, and flows only while it pays no congestion rent. The rent on its path is ${dollars(rent, 2)}/MWh.`;
  if (!isExternal(transaction)) return ['It is an internal bilateral, which moves money and no power.', nonFirm];

  const { name, source, sink, limits } = schedulerOf(period, flow);
  if (source === undefined && sink === undefined)
    return ['No RTC of this run scheduled it, so its day-ahead schedule stands.', nonFirm];
  const worth = isImport(transaction) ? (source ?? 0) : (sink ?? 0) - (source ?? 0);
  const against = `${source !== undefined && sink !== undefined ? 'a price difference' : 'an LBMP'} of ${dollars(worth, 2)}`;
  const bid =
    transaction.price === null
      ? 'It takes any price'
      : `It bid to ${isImport(transaction) ? 'sell' : 'pay'} at ${dollars(transaction.price, 2)}`;
  const own = limits.filter(({ proxy }) => proxiesOf(system, transaction).some(({ id }) => id === proxy));
  return [
    `${bid}. ${name} scheduled ${mw(scheduledMw)} at ${against}.`,
    ...own.map(
      (limit) =>
        `${proxyLimitName(system, limit)} binds at ${limit.proxy}, and moves that price by ${dollars(limit.congestion, 2)}.`,
    ),
    transaction.minRunHours > 1 &&
      `It is scheduled alike through a minimum run of ${transaction.minRunHours} hours, on the prices of all of them.`,
    nonFirm,
  ];
}

function partsOf(period: Period, flow: TransactionInterval): Part[] {
  const { transaction, scheduledMw, failedMw, curtailedMw, withinCustomerControl } = flow;
  const failure = period.realTime?.rtc?.failedCheckouts.find(
    (one) => one.transaction.id === transaction.id && contains(one, period.start),
  );
  const fault = `${withinCustomerControl ? 'within' : 'outside'} the customer's control`;
  const losses = [
    {
      kind: 'not-scheduled',
      label: 'Not scheduled',
      amount: posted(scheduledMw - transaction.mw),
      detail: 'Left out by the market',
    },
    {
      kind: 'checkout',
      label: 'Failed checkout',
      amount: -failedMw,
      detail: `${failure?.reason.replace(/\.$/, '') ?? 'Not confirmed'}; ${fault}`,
    },
    { kind: 'curtailment', label: 'Curtailed', amount: -curtailedMw, detail: "Cut at the ISO's request" },
  ];
  return [
    { kind: 'bid', label: 'Bid', amount: transaction.mw, detail: `From ${pathOf(transaction)}` },
    ...losses.filter(({ amount }) => amount !== 0),
  ];
}

/** Why a transaction flowed as it did: its bid, less what the market, checkout and curtailment took from it. */
export function explainTransaction(period: Period, flow: TransactionInterval, cuts: Cut[]): TransactionExplanation {
  const { transaction, actualMw } = flow;
  const { realTime, dayAhead, conditions } = period;
  const parts = partsOf(period, flow);
  const lost = parts.slice(1).map(({ label, amount }) => `${mw(Math.abs(amount))} ${label.toLowerCase()}`);
  const dayAheadMw = dayAhead.transactions.find((one) => one.transaction.id === transaction.id)?.scheduledMw ?? 0;
  const faces = proxiesOf(conditions.system, transaction).map(({ externalInterface }) => externalInterface);
  return {
    ...{ transaction: transaction.id, ...periodFields(period), mw: actualMw },
    title: `Transaction ${transaction.id}, ${periodTitle(period)}`,
    summary: `${transaction.id} ${realTime ? 'flows' : 'is scheduled'} at ${mw(actualMw)} of the ${mw(transaction.mw)} bid${lost.length > 0 ? `: ${listed(lost)}` : ''}.`,
    unit: 'MW',
    total: { label: realTime ? 'Flow' : 'Schedule', amount: actualMw },
    parts,
    notes: notesOf(
      ['Why it was cut', cuts.map((cut) => `${clock(cut.at)}. ${reliefLine(cut)}`)],
      [
        'How it was scheduled',
        [...economicLines(period, flow), realTime && `Its day-ahead schedule is ${mw(dayAheadMw)}.`],
      ],
      ['Circumstances', equipmentLines(period, ({ kind, id }) => kind === 'external-interface' && faces.includes(id))],
    ),
  };
}
