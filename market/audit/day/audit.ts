import { type DispatchDate, dispatchDay, type Instant } from '../../calendar/time.js';
import { EDITIONS } from '../../editions.js';
import type { DayAheadResult } from '../../results/day-ahead.js';
import type { IntervalResult } from '../../results/real-time.js';
import { alike } from '../arithmetic.js';
import { Findings } from '../findings.js';
import { Networks } from '../grid/network.js';
import { Layout } from '../layout.js';
import { withCorrections } from '../ledger/corrections.js';
import { BilledDay } from '../ledger/day.js';
import { checkDayLedger, checkLedgerSum, type DayTally } from '../ledger/ledger.js';
import type { Market } from '../solve/scene.js';
import type { StoredDay, StoredLine } from '../stored.js';
import { NO_TABLES, type StoredCorrections } from '../tables.js';
import { checkCommitmentsHold } from './commitments.js';
import { checkDayAheadPasses } from './day-ahead.js';
import { checkDayAheadPosting } from './day-ahead-posting.js';
import { IdleUnits } from './idle-units.js';
import { checkRtdPasses, viewInterval } from './real-time.js';
import { checkHandOver, checkIntervalPosting } from './real-time-posting.js';
import { RtcDecisions } from './rtc-decisions.js';
import type { DayAheadRecord, IntervalInView, IntervalRecord } from './views.js';

/** Takes a run's days in order, and keeps only the current day's postings, so that memory does not grow with the run. */
export class Audit {
  readonly findings = new Findings();
  private market?: Market;
  private last?: IntervalInView;
  private readonly idleUnits = new IdleUnits();
  private readonly rtcDecisions = new RtcDecisions();

  /** An amended run's steps may have had different inputs, so each brings its own. */
  day(date: DispatchDate, dayAhead: DayAheadResult): DayAudit {
    const { findings } = this;
    const span = dispatchDay(date);
    let coveredUntil: Instant = span.start;
    const intervals: IntervalResult[] = [];
    return {
      dayAhead: (day, record) => {
        const market = this.marketOf(day);
        checkDayAheadPasses(market, day, record, findings);
        checkDayAheadPosting(market, day, record, findings);
      },
      interval: (day, record) => {
        const { start, end } = record.result;
        const log = findings.at('RTD posting', start);
        log.equal('coverage', 'the interval', 'the gap before it', start - coveredUntil, 0, 0);
        log.holds(
          'coverage',
          'the interval',
          end > start && record.state.at === start,
          'its span is not that of its run',
        );
        coveredUntil = end;
        intervals.push(record.result);
        const [earlier, view] = [this.last, viewInterval(this.marketOf(day), day, dayAhead, record)];
        this.last = view;
        checkRtdPasses(view, findings);
        checkIntervalPosting(view, findings);
        checkCommitmentsHold(view, findings);
        this.rtcDecisions.check(view, findings);
        this.idleUnits.check(view, findings);
        if (earlier?.result.end === start) checkHandOver(earlier, view, findings);
      },
      ledger: (stage, day, lines, corrections = []) => {
        checkLedgerSum(findings.at(stage, span.start), lines);
        const { layout } = this.marketOf(day);
        const posted = withCorrections(layout, { dayAhead, intervals }, corrections);
        const billed = new BilledDay(layout, day.settings, day.billing ?? NO_TABLES, posted.dayAhead, posted.intervals);
        return checkDayLedger(findings, stage, billed, lines);
      },
      close: () => {
        const log = findings.at('RTD posting', coveredUntil);
        log.equal('coverage', 'the day', 'the time left after its last interval', span.end - coveredUntil, 0, 0);
      },
    };
  }

  /** Kept while the system and settings stay the same, since its networks take long to set up. */
  private marketOf({ system, settings }: StoredDay): Market {
    const kept = this.market;
    if (kept && alike(kept.system, system) && alike(kept.settings, settings)) return Object.assign(kept, { system });
    const layout = new Layout(system);
    const networks = new Networks(layout, settings.network);
    this.market = { system, settings, edition: EDITIONS[settings.tariff], layout, networks };
    return this.market;
  }
}

export interface DayAudit {
  dayAhead(day: StoredDay, record: DayAheadRecord): void;
  interval(day: StoredDay, record: IntervalRecord): void;
  /** After the day's last interval, for each version that settles the day. */
  ledger(stage: string, day: StoredDay, lines: StoredLine[], corrections?: StoredCorrections[]): DayTally;
  /** For a day that the run says is finished. */
  close(): void;
}
