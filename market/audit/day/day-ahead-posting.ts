import { dispatchDay, HOUR, split } from '../../calendar/time.js';
import type { DayAheadPass } from '../../editions.js';
import type { Clearing } from '../../results/clearing.js';
import type { DayAheadHour, UnitStatus } from '../../results/day-ahead.js';
import { alike, own, total } from '../arithmetic.js';
import type { Findings, Log } from '../findings.js';
import { checkTransferLimits, flowingIn, netImportMw } from '../solve/interchange.js';
import type { Market } from '../solve/scene.js';
import type { StoredDay } from '../stored.js';
import { rounding } from '../tolerances.js';
import { startUpBid } from '../units.js';
import { checkReliabilityIsPosted } from './commitments.js';
import { dayAheadFacts, givenOpening } from './day-ahead.js';
import { checkNotices } from './notices.js';
import { checkPostedPrices, checkPostedServices } from './posted.js';
import type { DayAheadRecord, SolvedPass } from './views.js';

function solvedAs({ passes }: DayAheadRecord, name: DayAheadPass): SolvedPass {
  const named = (wanted?: DayAheadPass): DayAheadRecord['passes'][number] | undefined =>
    passes.find(({ pass }) => pass === wanted);
  const solved = named(name)?.solved ?? named(named(name)?.reusedFrom)?.solved;
  if (!solved) throw new Error(`day-ahead pass ${name} has no result`);
  return solved;
}

/** Whole MW are shared pro rata among equal bids, so it is each path's total that stays within rounding of the pass. */
function checkTransactions(market: Market, log: Log, hour: DayAheadHour, clearing: Clearing): void {
  const paths = new Map<string, { ids: string[]; postedMw: number; solvedMw: number }>();
  for (const { transaction, scheduledMw } of hour.transactions) {
    const { id, mw } = transaction;
    log.within('transactions', id, 'its schedule', scheduledMw, [0, mw], 0);
    log.equal('transactions', id, 'in whole MW, its schedule', scheduledMw, Math.round(scheduledMw), 0);
    for (const solved of flowingIn(market, clearing, [transaction])) {
      const key = JSON.stringify(market.layout.crossings(transaction));
      const { ids = [], postedMw = 0, solvedMw = 0 } = paths.get(key) ?? {};
      paths.set(key, { ids: [...ids, id], postedMw: postedMw + scheduledMw, solvedMw: solvedMw + solved.mw });
    }
  }
  for (const { ids, postedMw, solvedMw } of paths.values())
    log.equal('posted-schedules', ids.join(', '), 'the schedule', postedMw, solvedMw, ids.length * (0.5 + rounding(1)));
  for (const id of Object.keys(clearing.transactionsMw))
    log.holds(
      'posted-schedules',
      id,
      hour.transactions.some((t) => t.transaction.id === id),
      'it is not posted',
    );
}

/** Schedules from two passes and whole MW need not balance, but the posting says by how much they do not. */
function checkWithdrawals(market: Market, log: Log, hour: DayAheadHour, clearing: Clearing): void {
  const { system } = market;
  log.holds(
    'posted-schedules',
    'bids',
    hour.bids.length === Object.keys(clearing.bidsMw).length,
    'some are not posted',
  );
  for (const { bid, clearedMw } of hour.bids)
    log.equal('posted-schedules', bid.id, 'what cleared', clearedMw, own(clearing.bidsMw, bid.id) ?? NaN, 0);
  for (const [k, { id }] of system.loads.entries()) {
    const boughtMw = total(hour.bids, ({ bid, clearedMw }) =>
      bid.kind === 'price-capped-load' && bid.load === id ? clearedMw : 0,
    );
    log.equal('posted-schedules', id, 'its withdrawal', hour.loadsMw[k], clearing.loadsMw[k] + boughtMw, rounding(1));
  }
  const lossesMw = clearing.lossesMw + total(system.buses, ({ shuntMw }) => shuntMw);
  log.equal('losses', 'system', 'the figure for losses', hour.lossesMw, lossesMw, rounding(1));
  const flowing = hour.transactions.map(({ transaction, scheduledMw: mw }) => ({ transaction, mw }));
  const leftMw =
    total(hour.units, ({ outputMw }) => outputMw) +
    total(hour.bids, ({ bid, clearedMw }) => (bid.kind === 'virtual-supply' ? clearedMw : -clearedMw)) +
    netImportMw(market, flowing) -
    total(clearing.loadsMw, (mw) => mw);
  // The imbalance is posted to two decimals.
  log.equal('balance', 'system', 'the stated imbalance', hour.imbalanceMw, leftMw - lossesMw, 0.005 + rounding(1));
}

function checkStatus(log: Log, id: string, when: string, stated: UnitStatus, expected: Partial<UnitStatus>): void {
  const agrees = (['on', 'since', 'outputMw', 'storedMwh'] as const).every(
    (field) => expected[field] === undefined || stated[field] === expected[field],
  );
  log.holds('posted-schedules', id, agrees, `its status as the day ${when} does not follow from the schedules`);
}

/** The posted day against its passes: prices from pass 5, and schedules from the pass that the edition names. */
export function checkDayAheadPosting(market: Market, day: StoredDay, record: DayAheadRecord, findings: Findings): void {
  const { system, edition } = market;
  const { result } = record;
  const span = dispatchDay(day.date);
  const [fifth, sixth] = [solvedAs(record, '5'), solvedAs(record, '6')];
  const final = edition.finalSchedules === 'pass-6' ? sixth : fifth;
  const whole = findings.at('day-ahead posting', span.start);
  const spans = result.hours.map(({ start, end }) => ({ start, end }));
  whole.holds('coverage', 'the day', alike(spans, split(span, HOUR)), 'its posted hours do not cover it exactly');
  const statuses = [...result.opening];
  const facts = dayAheadFacts(day);

  for (const [t, hour] of result.hours.entries()) {
    const log = findings.at('day-ahead posting', hour.start);
    const clearing = final.clearings[t];
    checkPostedPrices(log, system, hour.prices, fifth.clearings[t].prices);
    log.holds(
      'posted-prices',
      'constraints',
      alike(hour.constraints, fifth.clearings[t].constraints),
      'they are not those of pass 5',
    );
    log.holds('inputs', 'offers', alike(hour.offers, clearing.offers), 'they are not those of the pass');
    for (const [i, { id, kind, offer, reservoir }] of system.generators.entries()) {
      const [unit, before, on] = [hour.units[i], statuses[i], final.committed[i][t]];
      const { outputMw } = (kind === 'fixed-block' ? sixth.clearings[t] : clearing).units[i];
      log.equal('posted-schedules', id, 'its output', unit.outputMw, outputMw, 0);
      checkPostedServices(log, id, unit, clearing.units[i]);
      log.holds(
        'posted-schedules',
        id,
        on === (unit.committed !== undefined),
        'its commitment is not that of the pass',
      );
      const starts = on && !before.on && !reservoir && kind !== 'wind' && kind !== 'solar';
      const startUpCost = starts ? startUpBid(own(hour.offers, id) ?? offer, hour.start - before.since) : 0;
      log.equal('posted-prices', id, 'its start-up cost', unit.startUpCost, startUpCost, 0);
      statuses[i] = {
        on,
        since: on === before.on ? before.since : hour.start,
        outputMw,
        storedMwh: clearing.units[i].storedMwh,
      };
    }
    checkTransactions(market, log, hour, clearing);
    checkWithdrawals(market, log, hour, clearing);
    for (const { bid, clearedMw } of hour.bids) {
      const pricedMw = own(fifth.clearings[t].bidsMw, bid.id) ?? NaN;
      log.equal('posted-schedules', bid.id, 'beside the pass that priced it, what cleared', clearedMw, pricedMw, 0);
    }
    checkReliabilityIsPosted(market, log, record, hour, t);
    checkTransferLimits(
      market,
      log,
      facts[t],
      hour.transactions.map(({ transaction, scheduledMw: mw }) => ({ transaction, mw })),
      clearing,
      hour.transactions.length / 2,
    );
    for (const pass of new Set([fifth, sixth]))
      checkNotices(log, 'day-ahead', system, pass.clearings[t], result.notices);
  }
  for (const [i, { id }] of system.generators.entries()) {
    checkStatus(whole, id, 'opens', result.opening[i], givenOpening(market, span.start, i, record.previous) ?? {});
    checkStatus(whole, id, 'closes', result.closing[i], statuses[i]);
  }
}
