import { DAY, dispatchDay, type Span } from '../calendar/time.js';
import type { Conditions } from '../case/conditions.js';
import { rejectionNotices } from '../interchange/requests.js';
import { isImport, netImport } from '../interchange/transactions.js';
import { startUpCostAfter } from '../model/problem.js';
import { entryOf, posted, roundTo, sum, sumOf } from '../numbers.js';
import { slackNotices } from '../pricing/notices.js';
import type { Notice } from '../results/clearing.js';
import type { CommitmentReason, DayAheadHour, DayAheadResult, DayAheadUnit, UnitStatus } from '../results/day-ahead.js';
import { productionCostPerHour } from '../units/cost.js';
import { hasCommitment, isFixedBlock } from '../units/traits.js';
import { viewOf } from '../units/view.js';
import { finalFirstStep, type Passes, solvedPass } from './passes.js';
import { bidsAt } from './problem.js';
import { type DayAheadRun, hoursOf, openingOf } from './run.js';
import { standingReason } from './units.js';

/** A unit whose past the case does not give has been as it is for this long. */
const LONG_AGO = 365 * DAY;

function laterCommitment(passes: Passes, i: number, t: number): DayAheadUnit['committedWithoutSchedule'] {
  if (solvedPass(passes, '2').committed[i][t]) return 'forecast-load';
  return passes['3'] && solvedPass(passes, '3').committed[i][t] ? 'local-reliability' : undefined;
}

/** The imports that pass 4 takes beyond their schedules, in whole MW that are enough. */
function reliabilityImportsAt(
  passes: Passes,
  t: number,
  scheduled: DayAheadHour['transactions'],
): DayAheadHour['reliabilityImports'] {
  const { transactionsMw } = solvedPass(passes, '4').clearings[t];
  const { transactionsMw: forBidLoadMw } = solvedPass(passes, finalFirstStep(passes)).clearings[t];
  const imports = scheduled.flatMap(({ transaction, scheduledMw }) => {
    const [neededMw, firstMw] = [transactionsMw, forBidLoadMw].map((mws) => entryOf(mws, transaction.id) ?? 0);
    const mw = Math.min(Math.ceil(neededMw), transaction.mw);
    return isImport(transaction) && neededMw > firstMw && mw > scheduledMw ? { transaction, mw } : [];
  });
  return imports.length > 0 ? imports : undefined;
}

function reasonFor(run: DayAheadRun, passes: Passes, i: number, t: number, hour: Span): CommitmentReason {
  const { system, edition } = run.conditions;
  const standing = standingReason(run, viewOf(run.conditions, i, hour), hour);
  if (standing) return standing;
  const first = solvedPass(passes, finalFirstStep(passes)).committed;
  if (!first[i][t] && isFixedBlock(system.generators[i])) return 'economic';
  if (!first[i][t]) return laterCommitment(passes, i, t) ?? 'economic';
  const { id } = system.generators[i];
  const othersMw = (generators: string[]): number =>
    sumOf(system.generators, (other, k) =>
      k !== i && first[k][t] && generators.includes(other.id) ? viewOf(run.conditions, k, hour).upperMw : 0,
    );
  const needed = system.localReliabilityRules.some(
    (rule) => rule.generators.includes(id) && othersMw(rule.generators) < rule.committedMw,
  );
  return needed && !edition.dayAheadPass3 ? 'local-reliability' : 'economic';
}

/** Prices come from pass 5. Schedules come from pass 6, or in later editions from pass 5 but for Fixed Block Units. */
function postHour(run: DayAheadRun, passes: Passes, hour: Span, t: number, statuses: UnitStatus[]): DayAheadHour {
  const { conditions } = run;
  const { system, edition } = conditions;
  const [fifth, sixth] = [solvedPass(passes, '5'), solvedPass(passes, '6')];
  const final = edition.finalSchedules === 'pass-6' ? sixth : fifth;
  const clearing = final.clearings[t];

  const units = system.generators.map((generator, i): DayAheadUnit => {
    const { regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw, storedMwh, storedEnergyPrice } =
      clearing.units[i];
    const { outputMw } = (isFixedBlock(generator) ? sixth.clearings[t] : clearing).units[i];
    const on = final.committed[i][t];
    const before = statuses[i];
    const starts = on && !before.on && hasCommitment(generator);
    statuses[i] = { on, since: on === before.on ? before.since : hour.start, outputMw, storedMwh };
    return {
      committed: on ? reasonFor(run, passes, i, t, hour) : undefined,
      committedWithoutSchedule: on ? undefined : laterCommitment(passes, i, t),
      outputMw,
      ...{ regulationMw, spinningMw, nonSynchronizedMw, thirtyMinuteMw, storedMwh, storedEnergyPrice },
      startUpCost: starts ? startUpCostAfter(conditions.offer(i, hour.start).startUp, hour.start - before.since) : 0,
    };
  });
  const bids = bidsAt(conditions, hour).map((bid) => ({ bid, clearedMw: entryOf(clearing.bidsMw, bid.id) ?? 0 }));
  const transactions = final.requests
    .filter(({ first, last }) => first <= t && t <= last)
    .map(({ transaction, scheduledMw }) => ({ transaction, scheduledMw }));
  const boughtMw = (id: string): number =>
    sumOf(bids, ({ bid, clearedMw }) => (bid.kind === 'price-capped-load' && bid.load === id ? clearedMw : 0));
  const suppliedMw =
    sumOf(units, ({ outputMw }) => outputMw) +
    sumOf(bids, ({ bid, clearedMw }) => (bid.kind === 'virtual-supply' ? clearedMw : -clearedMw)) +
    sumOf(transactions, ({ transaction, scheduledMw }) => scheduledMw * netImport(transaction, () => true));
  const lossesMw = posted(clearing.lossesMw + sumOf(system.buses, ({ shuntMw }) => shuntMw));
  return {
    ...hour,
    units,
    loadsMw: clearing.loadsMw.map((mw, k) => posted(mw + boughtMw(system.loads[k].id))),
    bids,
    transactions,
    reliabilityImports: reliabilityImportsAt(passes, t, transactions),
    prices: fifth.clearings[t].prices,
    offers: clearing.offers,
    lossesMw,
    imbalanceMw: roundTo(suppliedMw - sum(clearing.loadsMw) - lossesMw, 2),
    interfaceFlowsMw: clearing.interfaceFlowsMw,
    branchFlowsMw: clearing.branchFlowsMw,
    constraints: fifth.clearings[t].constraints,
  };
}

function costOf(conditions: Conditions, hour: DayAheadHour): number {
  return sumOf(
    hour.units,
    (unit, i) =>
      unit.startUpCost + productionCostPerHour(conditions.offer(i, hour.start), !!unit.committed, unit.outputMw, unit),
  );
}

/** Pass 4 sets no schedule, but load that it cannot serve is a warning of what real time will meet. */
function forecastShortfalls({ system }: Conditions, passes: Passes, hours: number): Notice[] {
  const fourth = solvedPass(passes, '4');
  if (fourth === solvedPass(passes, '5')) return [];
  return fourth.clearings
    .slice(0, hours)
    .flatMap((hour) => slackNotices(system, hour))
    .filter(({ kind }) => kind === 'load-shed')
    .map(({ message }) => ({ kind: 'reliability', message: `For forecast load, in pass 4, ${message}` }));
}

/** The market's result, from its finished passes. */
export function postDayAhead(unmitigated: DayAheadRun, passes: Passes): DayAheadResult {
  const mitigation = passes['1B']?.toMitigate ?? [];
  const run = { ...unmitigated, conditions: unmitigated.conditions.with({ mitigation }) };
  const { conditions, date } = run;
  const day = dispatchDay(date);
  const [first, fifth, sixth] = [
    solvedPass(passes, finalFirstStep(passes)),
    solvedPass(passes, '5'),
    solvedPass(passes, '6'),
  ];
  const opening = conditions.system.generators.map((generator, i): UnitStatus => {
    const given = openingOf(run, i) ?? { on: sixth.committed[i][0], since: day.start - LONG_AGO };
    const outputMw = given.outputMw ?? (given.on ? sixth.clearings[0].units[i].outputMw : 0);
    return { ...given, outputMw, storedMwh: given.storedMwh ?? generator.reservoir?.initialMwh };
  });

  const statuses = [...opening];
  const spans = hoursOf(run);
  const count = spans.findIndex(({ start }) => start >= day.end);
  const hours = spans.slice(0, count).map((hour, t) => postHour(run, passes, hour, t, statuses));
  const closing = [...statuses];
  const lookAhead = spans.slice(count).map((hour, t) => postHour(run, passes, hour, count + t, statuses));
  const bidToday = conditions.sliceAt(day.start).transactions.filter(({ start }) => start < day.end);
  const notices = [
    ...Object.values(passes).flatMap(({ solved }) => solved?.notices ?? []),
    ...[fifth, sixth].flatMap(({ clearings }) =>
      clearings.slice(0, count).flatMap((hour) => slackNotices(conditions.system, hour)),
    ),
    ...forecastShortfalls(conditions, passes, count),
    ...rejectionNotices(conditions.system, bidToday),
  ];
  const order = Object.values(passes).sort((a, b) => a.pass.localeCompare(b.pass, 'en'));
  return {
    date,
    hours,
    lookAhead,
    opening,
    closing,
    cost: roundTo(
      sumOf(hours, (hour) => costOf(conditions, hour)),
      2,
    ),
    solve: first.solve,
    passes: order.map(({ pass, reusedFrom }) => ({ pass, reusedFrom })),
    mitigation: mitigation.filter(({ start }) => start < day.end),
    longStarts: run.longStarts.filter(({ end }) => end > day.start),
    notices: [...new Map(notices.map((notice) => [notice.message, notice])).values()],
  };
}
