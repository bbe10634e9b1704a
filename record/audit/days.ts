import { Audit, type DayAudit } from '../../market/audit/day/audit.js';
import type { IntervalRecord } from '../../market/audit/day/views.js';
import type { CheckOutcome, Failure, Log } from '../../market/audit/findings.js';
import { checkLedgerSum } from '../../market/audit/ledger/ledger.js';
import type { StoredDay } from '../../market/audit/stored.js';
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
import type { DaySettlement } from '../../market/settlement/ledger/ledger.js';
import type { RtdEntry } from '../day-index.js';
import type { DayInputs } from '../day-inputs.js';
import type { Artifacts, Ref } from '../store.js';

interface Solved {
  result: Ref;
  passes: Ref[];
  inputs?: Ref;
}

/** A month's bill, or a day as a later settlement has it. */
export interface OtherLedger {
  stage: string;
  date: DispatchDate;
  kind: 'month-bill' | 'settlement';
  ref: Ref;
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

async function auditDay(audit: Audit, artifacts: Artifacts, refs: DayRefs, previous?: Ref): Promise<void> {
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
    audit.day(await inputsOf(refs), await getResult(dayAhead.result)),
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
  await attempt(findings.at('ledger', log.at), async () =>
    day.ledger((await artifacts.get<DaySettlement>('settlement', settlement)).lines),
  );
}

/** Audits consecutive days from their stored artifacts alone. */
export async function auditDays(
  artifacts: Artifacts,
  days: Iterable<DayRefs> | AsyncIterable<DayRefs>,
  others: OtherLedger[] = [],
): Promise<AuditReport> {
  const audit = new Audit();
  const audited: AuditReport['days'] = [];
  let previous: Ref | undefined;
  for await (const refs of days) {
    await auditDay(audit, artifacts, refs, previous);
    previous = refs.dayAhead?.result;
    audited.push({
      date: refs.date,
      dayAhead: !!refs.dayAhead,
      intervals: refs.intervals.length,
      settled: !!refs.settlement,
    });
  }
  for (const { stage, date, kind, ref } of others) {
    const log = audit.findings.at(stage, dispatchDay(date).start);
    await attempt(log, async () =>
      checkLedgerSum(log, (await artifacts.get<Pick<DaySettlement, 'lines'>>(kind, ref)).lines),
    );
  }
  const { outcomes, slacks, failures } = audit.findings;
  return {
    passed: failures.length === 0,
    days: audited,
    checks: Object.values(outcomes),
    reportedSlacks: [...slacks].map(([kind, periods]) => ({ kind, periods: periods.size })),
    failures,
  };
}
