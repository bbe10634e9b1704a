import { contains, hoursIn } from '../calendar/time.js';
import { nonFirmResumesAt } from '../interchange/requests.js';
import { congestionRent, isExternal, paysCongestionRent, scheduledBy } from '../interchange/transactions.js';
import { startUpCostAfter } from '../model/problem.js';
import { posted, roundTo, sumOf } from '../numbers.js';
import { slackNotices } from '../pricing/notices.js';
import type { Clearing, Prices } from '../results/clearing.js';
import type { CommitmentGround } from '../results/commitment.js';
import type { IntervalResult, ReliefAction, TransactionInterval, UnitInterval } from '../results/real-time.js';
import { productionCostPerHour } from '../units/cost.js';
import { hasCommitment } from '../units/traits.js';
import { reducedLoads } from './demand-response.js';
import { obedientBasePoint } from './following.js';
import { intervalPrices } from './interval-prices.js';
import { meter } from './metering.js';
import type { PhysicalUnit } from './physical-units.js';
import { ZERO_MW } from './pricing-units.js';
import { flowingIn, instruction, type RtdRun } from './rtd-run.js';
import { transactionInterval } from './schedules.js';
import type { Cap, RealTimeState, UnitState } from './state.js';

const INSTRUCTED: Partial<Record<CommitmentGround, UnitInterval['instructed']>> = {
  rtd: 'rtd',
  'rtd-cam': 'rtd-cam',
  operator: 'supplemental',
  sre: 'supplemental',
};

function postUnit(
  run: RtdRun,
  unit: PhysicalUnit,
  i: number,
  physical: Clearing,
  pricing: Clearing,
): { result: UnitInterval; state: UnitState } {
  const { interval } = run;
  const before = run.state.units[i];
  const dispatch = physical.units[i];
  const [view] = unit.views;
  // 17.1: a base point for an uncommitted ten-minute unit commits it.
  const startedNow = dispatch.treatment === 'offline-flexible' && dispatch.outputMw > ZERO_MW;
  const on = startedNow || unit.points[0].on === true;
  const told = before.instructed;
  const standing = told && told.until > interval.start && (on || told.from > interval.start) ? told : undefined;
  const instructed = startedNow ? instruction(run, interval, i, 'rtd') : standing;
  const metered = meter(run, unit, i, dispatch);
  const { signalMw, actualMw, outputMw, reachableMw, storedMwh } = metered;
  const obedientMw = obedientBasePoint(run, unit, i, physical, metered);
  const { treatment, regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw } = dispatch;
  const starts = on && !before.on && hasCommitment(view.generator);
  const ground = startedNow ? 'rtd' : on && hasCommitment(view.generator) ? (unit.status?.ground ?? 'self') : undefined;
  return {
    result: {
      treatment,
      on,
      startUpCost: starts ? startUpCostAfter(view.offer.startUp, interval.start - before.since) : 0,
      basePointMw: dispatch.outputMw,
      signalMw,
      actualMw,
      upperLimitMw: posted(view.upperMw),
      regulationMw,
      spinningMw,
      nonSynchronizedMw,
      thirtyMinuteMw,
      instructed: ground && INSTRUCTED[ground],
      storedMwh: storedMwh && posted(storedMwh),
      ground,
      obedientMw: obedientMw === dispatch.outputMw ? undefined : obedientMw,
    },
    state: {
      on,
      since: on === before.on ? before.since : interval.start,
      // A unit on its own schedule ramps from zero like any other level.
      treatment: view.offer.mode === 'self-committed-fixed' ? 'fixed' : treatment,
      outputMw,
      priorOutputMw: before.outputMw,
      basePointMw: dispatch.outputMw,
      priorBasePointMw: before.basePointMw,
      reachableMw: treatment === 'offline-flexible' && !startedNow ? 0 : reachableMw,
      obedientMw,
      signalMw,
      pricingBasePointMw: pricing.units[i].outputMw,
      storedMwh,
      instructed,
      heldOffUntil:
        before.heldOffUntil !== undefined && before.heldOffUntil > interval.end ? before.heldOffUntil : undefined,
    },
  };
}

function postTransactions(run: RtdRun, physical: Clearing): TransactionInterval[] {
  const { system, edition } = run.conditions;
  return flowingIn(run, physical).map(({ transaction, mw }) =>
    transactionInterval(
      run,
      transaction,
      run.interval.start,
      scheduledBy(system, edition, transaction) === 'dynamic' ? mw : undefined,
    ),
  );
}

/** 17.3.2.3 (iv): non-firm service that pays congestion rent in this interval is reduced from the next. */
function reductions(
  run: RtdRun,
  transactions: TransactionInterval[],
  prices: Prices,
): { cap: Cap; action: ReliefAction }[] {
  const { system } = run.conditions;
  return transactions
    .filter(
      ({ transaction, actualMw }) =>
        !transaction.firm && actualMw > 0 && paysCongestionRent(system, transaction, prices),
    )
    .map(({ transaction, actualMw }) => {
      const rent = congestionRent(system, transaction, prices).toFixed(2);
      return {
        cap: {
          kind: 'transaction',
          id: transaction.id,
          start: run.interval.end,
          end: nonFirmResumesAt(run.interval.end),
          limitMw: 0,
        },
        action: {
          step: 0,
          target: transaction.id,
          mw: actualMw,
          reason: `Non-firm, with congestion rent of $${rent}/MWh: reduced from the next interval.`,
        },
      };
    });
}

/** A large or maximum generation pick-up makes Supplemental Event Intervals of itself and the three after it. */
function pickUpOf({ interval: { cam }, state }: RtdRun): RealTimeState['pickUp'] {
  if (cam?.mode === 'large-reserve-pickup') return { zones: [], intervalsLeft: 3 };
  if (cam?.mode === 'maximum-generation-pickup') return { zones: cam.zones, intervalsLeft: 3 };
  return state.pickUp?.intervalsLeft ? { ...state.pickUp, intervalsLeft: state.pickUp.intervalsLeft - 1 } : undefined;
}

/** What is posted for the interval and what happens in it, and the state that this leaves. */
export function postInterval(
  run: RtdRun,
  units: PhysicalUnit[],
  physical: Clearing,
  pricing: Clearing,
): { result: IntervalResult; state: RealTimeState } {
  const { conditions, interval, rtc } = run;
  const { system } = conditions;
  const { prices, scarcity, rtdProxyLbmps } = intervalPrices(run, units, physical, pricing);
  const outcomes = units.map((unit, i) => postUnit(run, unit, i, physical, pricing));
  const transactions = postTransactions(run, physical);
  const reduced = reductions(run, transactions, prices);
  const relief = [...run.relief.actions, ...reduced.map(({ action }) => action)];
  const { loadsMw, reductionsMw, baselinesMw } = reducedLoads(conditions, interval);
  const servedMw = (mw: number, k: number): number => mw - Math.min(physical.unservedMw?.[k] ?? 0, Math.max(mw, 0));
  const pickUp = pickUpOf(run);
  const cost = sumOf(
    outcomes,
    ({ result }, i) =>
      result.startUpCost +
      hoursIn(interval) * productionCostPerHour(units[i].views[0].offer, result.on, result.actualMw, result),
  );
  const slacks = slackNotices(system, physical);
  const priced = slackNotices(system, pricing).filter(({ kind }) => !slacks.some((notice) => notice.kind === kind));

  const result: IntervalResult = {
    ...interval,
    pickUp: pickUp && { zones: pickUp.zones },
    rtcPostedAt: rtc?.postsAt ?? interval.start,
    prices,
    rtdProxyLbmps,
    units: outcomes.map((outcome) => outcome.result),
    loadsMw: loadsMw.map((mw, k) =>
      posted(conditions.mw('metered-load', system.loads[k].id, interval) ?? servedMw(mw, k)),
    ),
    transactions,
    demandResponseMw: reductionsMw,
    baselinesMw,
    offers: physical.offers,
    mitigation: conditions.mitigation.filter((bid) => contains(bid, interval.start)),
    scarcity,
    relief: relief.length > 0 ? relief : undefined,
    lossesMw: posted(physical.lossesMw + sumOf(system.buses, ({ shuntMw }) => shuntMw)),
    shedMw: posted(physical.shedMw + (physical.curtailedLoadMw ?? 0)),
    overgenerationMw: physical.overgenerationMw,
    interfaceFlowsMw: physical.interfaceFlowsMw,
    constraints: pricing.constraints,
    requirements: pricing.requirements,
    cost: roundTo(cost, 4),
    notices: [
      ...run.notices,
      ...(rtc?.postsAt === interval.start ? rtc.notices : []),
      ...slacks,
      ...priced.map((notice) => ({ ...notice, message: `${notice.message.slice(0, -1)}, in the pricing pass alone.` })),
    ],
  };
  const state: RealTimeState = {
    at: interval.end,
    knownAt: run.state.knownAt,
    units: outcomes.map((outcome) => outcome.state),
    caps: [...run.state.caps, ...reduced.map(({ cap }) => cap)].filter(({ end }) => end > interval.end),
    flowing: transactions
      .filter(({ transaction }) => isExternal(transaction))
      .map(({ transaction, actualMw }) => ({ transaction, mw: actualMw })),
    pickUp,
  };
  return { result, state };
}
