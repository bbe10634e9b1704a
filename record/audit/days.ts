import { Audit, type DayAudit } from '../../market/audit/day/audit.js';
import type { IntervalRecord } from '../../market/audit/day/views.js';
import type { CheckOutcome, Failure, Log } from '../../market/audit/findings.js';
import type { DayTally } from '../../market/audit/ledger/ledger.js';
import { DayTotals, MonthAudit } from '../../market/audit/ledger/month.js';
import type { StoredDay } from '../../market/audit/stored.js';
import { NO_TABLES } from '../../market/audit/tables.js';
import { type DispatchDate, dispatchDay } from '../../market/calendar/time.js';
import type { Billing } from '../../market/case/billing.js';
import type { Slice } from '../../market/case/slice.js';
import type { System } from '../../market/case/system.js';
import type { DayAheadPassResult } from '../../market/day-ahead/passes.js';
import type { Relief } from '../../market/real-time/rtd-run.js';
import type { RealTimeState } from '../../market/real-time/state.js';
import type { DayAheadResult } from '../../market/results/day-ahead.js';
import type { IntervalResult, RtdPassResult } from '../../market/results/real-time.js';
import type { RtcResult } from '../../market/results/rtc.js';
import type { MonthBill } from '../../market/settlement/billing/month.js';
import type { DaySettlement } from '../../market/settlement/ledger/ledger.js';
import type { RtdEntry } from '../day-index.js';
import type { DayInputs } from '../day-inputs.js';
import type { Artifacts, Ref } from '../store.js';
import { rebilledDay, type Settlements, type Tallies, tallyOf } from './versions.js';

interface Solved {
  result: Ref;
  passes: Ref[];
  inputs?: Ref;
}

/** Where a day's artifacts are, as far as the run has got. */
export interface DayRefs {
  date: DispatchDate;
  /** The day's inputs. In an amended run, a step may have had others. */
  inputs: Ref;
  dayAhead?: Solved;
  intervals: (Pick<RtdEntry, 'start' | 'rtc' | 'stateBefore' | 'relief'> & Solved)[];
  settlement?: Ref;
  /** The run says that nothing of this day is still to come. */
  finished: boolean;
}

export interface AuditReport {
  passed: boolean;
  days: { date: DispatchDate; dayAhead: boolean; intervals: number; settled: boolean }[];
  checks: CheckOutcome[];
  /** The hours and intervals in which the run used a slack and said so. These are not failures. */
  reportedSlacks: { kind: string; periods: number }[];
  failures: Failure[];
}

interface Bills extends Settlements {
  tallies: Tallies;
}

function getAll<T>(artifacts: Artifacts, kind: string, refs: Ref[]): Promise<T[]> {
  return Promise.all(refs.map((ref) => artifacts.get<T>(kind, ref)));
}

async function loadDay(artifacts: Artifacts, ref: Ref): Promise<StoredDay> {
  const { date, settings, ...refs } = await artifacts.get<DayInputs>('day-inputs', ref);
  const slices = [refs.dayAhead, ...refs.hours.map(({ timeline }) => timeline)];
  const [dayAhead, ...hours] = await getAll<Slice>(artifacts, 'timeline', slices);
  const billing = refs.billing ? await artifacts.get<Billing>('billing', refs.billing) : undefined;
  return { date, settings, billing, system: await artifacts.get<System>('system', refs.system), dayAhead, hours };
}

async function loadInterval(artifacts: Artifacts, refs: DayRefs['intervals'][number]): Promise<IntervalRecord> {
  const [result, passes, state, rtc, relief] = await Promise.all([
    artifacts.get<IntervalResult>('interval', refs.result),
    getAll<RtdPassResult>(artifacts, 'rtd-pass', refs.passes),
    artifacts.get<RealTimeState>('real-time-state', refs.stateBefore),
    artifacts.get<RtcResult>('rtc', refs.rtc),
    refs.relief ? artifacts.get<Relief>('relief', refs.relief) : undefined,
  ]);
  return { result, passes, state, rtc, relief };
}

/** What is damaged or malformed fails the audit, which goes on with the rest. A store that is out of reach ends it. */
async function attempt<T>(log: Log, work: () => Promise<T>): Promise<T | undefined> {
  try {
    const result = await work();
    log.passed('record', 1);
    return result;
  } catch (error) {
    if (!(error instanceof Error) || error.name === 'StoreError') throw error;
    log.holds('record', 'its artifacts', false, `they could not be audited: ${error.message}`);
    return undefined;
  }
}

async function linesOf(artifacts: Artifacts, settlement: Ref): Promise<DaySettlement['lines']> {
  return (await artifacts.get<DaySettlement>('settlement', settlement)).lines;
}

async function auditDay(
  audit: Audit,
  artifacts: Artifacts,
  refs: DayRefs,
  bills: Bills,
  previous?: Ref,
): Promise<void> {
  const { findings } = audit;
  const log = findings.at('day-ahead posting', dispatchDay(refs.date).start);
  if (refs.finished)
    log.holds('record', 'the day', !!(refs.dayAhead && refs.settlement), 'it has no market or no ledger');
  const { dayAhead, settlement } = refs;
  if (!dayAhead) return;
  const getResult = (ref: Ref): Promise<DayAheadResult> => artifacts.get<DayAheadResult>('day-ahead', ref);
  const loaded = new Map<Ref, Promise<StoredDay>>();
  const inputsOf = ({ inputs = refs.inputs }: Partial<Solved>): Promise<StoredDay> =>
    loaded.get(inputs) ?? (loaded.set(inputs, loadDay(artifacts, inputs)).get(inputs) as Promise<StoredDay>);
  const day = await attempt<DayAudit>(log, async () =>
    audit.day((await inputsOf(refs)).date, await getResult(dayAhead.result)),
  );
  if (!day) return;
  await attempt(log, async () => {
    const passes = await getAll<DayAheadPassResult>(artifacts, 'day-ahead-pass', dayAhead.passes);
    day.dayAhead(await inputsOf(dayAhead), {
      result: await getResult(dayAhead.result),
      passes,
      previous: previous ? await getResult(previous) : undefined,
    });
  });
  for (const interval of refs.intervals)
    await attempt(findings.at('RTD posting', interval.start), async () =>
      day.interval(await inputsOf(interval), await loadInterval(artifacts, interval)),
    );
  if (refs.finished) day.close();
  if (!settlement) return;
  const { date } = refs;
  const keep = (number: number, tally: DayTally): void => {
    bills.tallies.set(number, (bills.tallies.get(number) ?? new Map()).set(date, tally));
  };
  await attempt(findings.at('ledger', log.at), async () =>
    keep(1, day.ledger('ledger', await inputsOf(refs), await linesOf(artifacts, settlement))),
  );
  for (const [k, { number }] of bills.versions.slice(1).entries()) {
    const stage = `ledger, version ${number}`;
    await attempt(findings.at(stage, log.at), async () => {
      const again = await rebilledDay(artifacts, bills.versions.slice(k), date);
      if (!again) return;
      const inputs = await inputsOf({ inputs: bills.inputs.get(date) });
      keep(number, day.ledger(stage, inputs, await linesOf(artifacts, again.settlement), again.corrections));
    });
  }
}

async function auditMonths(
  { findings }: Audit,
  artifacts: Artifacts,
  { versions, inputs, tallies }: Bills,
): Promise<void> {
  const first = new MonthAudit();
  for (const { number, days, months } of versions) {
    const audit = number === 1 ? first : new MonthAudit(first);
    for (const month of new Set(days.map(({ date }) => date.slice(0, 7)))) {
      const log = findings.at(`monthly bill, version ${number}`, dispatchDay(`${month}-01`).start);
      await attempt(log, async () => {
        const own = days.filter(({ date }) => date.startsWith(month));
        const [ref, dayInputs] = [months.find((one) => one.month === month)?.bill, inputs.get(own[0].date)];
        if (!ref || !dayInputs) throw new Error(`${month} has no bill`);
        const bill = await artifacts.get<MonthBill>('month-bill', ref);
        const totals = new DayTotals();
        for (const { settlement } of own) totals.add(await linesOf(artifacts, settlement));
        totals.check(log, bill);
        const { billing } = await artifacts.get<DayInputs>('day-inputs', dayInputs);
        const tables = billing ? await artifacts.get<Billing>('billing', billing) : NO_TABLES;
        audit.check(
          log,
          bill,
          tables,
          own.map(({ date }) => tallyOf(tallies, number, date)),
        );
      });
    }
  }
}

/** Audits consecutive days from their stored artifacts alone. */
export async function auditDays(
  artifacts: Artifacts,
  days: Iterable<DayRefs> | AsyncIterable<DayRefs>,
  settlements: Settlements = { versions: [], inputs: new Map() },
): Promise<AuditReport> {
  const audit = new Audit();
  const audited: AuditReport['days'] = [];
  const bills: Bills = { ...settlements, tallies: new Map() };
  let previous: Ref | undefined;
  for await (const refs of days) {
    await auditDay(audit, artifacts, refs, bills, previous);
    previous = refs.dayAhead?.result;
    audited.push({
      date: refs.date,
      dayAhead: !!refs.dayAhead,
      intervals: refs.intervals.length,
      settled: !!refs.settlement,
    });
  }
  await auditMonths(audit, artifacts, bills);
  const { outcomes, slacks, failures } = audit.findings;
  return {
    passed: failures.length === 0,
    days: audited,
    checks: Object.values(outcomes),
    reportedSlacks: [...slacks].map(([kind, periods]) => ({ kind, periods: periods.size })),
    failures,
  };
}
