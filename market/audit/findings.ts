import { type Instant, isoTime } from '../calendar/time.js';
import { CHECKS, type CheckId } from './checks.js';

export interface Failure {
  check: CheckId;
  /** The start of the hour or interval. */
  time: string;
  /** The pass or posting. */
  stage: string;
  /** The equipment, location, bid or account. */
  subject: string;
  message: string;
  /** In the check's unit. Absent where the fault has no size. */
  error?: number;
  tolerance?: number;
}

export interface CheckOutcome {
  id: CheckId;
  title: string;
  unit: string;
  checked: number;
  failed: number;
  /** The error that came closest to its tolerance, or went furthest past it. */
  worstError: number;
  tolerance: number;
}

/** One fault can fail every bus in every interval, so only this many failures of a check are listed. */
const LISTED_FAILURES = 1000;

export function figure(value: number): string {
  return String(Number(value.toFixed(4)) + 0);
}

/** All that an audit has found. */
export class Findings {
  readonly failures: Failure[] = [];
  readonly outcomes = Object.fromEntries(
    Object.entries(CHECKS).map(([id, check]) => [
      id,
      { id, ...check, checked: 0, failed: 0, worstError: 0, tolerance: 0 },
    ]),
  ) as Record<CheckId, CheckOutcome>;
  /** The hours and intervals in which a slack was used and reported, by its kind. */
  readonly slacks = new Map<string, Set<string>>();

  at(stage: string, at: Instant): Log {
    return new Log(this, stage, at);
  }
}

/** Takes the comparisons made in one pass or posting at one time. A figure that is missing or not a number fails. */
export class Log {
  constructor(
    private readonly findings: Findings,
    private readonly stage: string,
    readonly at: Instant,
  ) {}

  equal(check: CheckId, subject: string, what: string, found: number, expected: number, tolerance: number): void {
    const error = Math.abs(found - expected);
    if (!this.passes(check, error, tolerance))
      this.fail(check, subject, `${what} is ${shown(found)}, not ${shown(expected)}`, error, tolerance);
  }

  atMost(check: CheckId, subject: string, what: string, found: number, limit: number, tolerance: number): void {
    if (!this.passes(check, found - limit, tolerance))
      this.fail(check, subject, `${what} is ${shown(found)}, above ${shown(limit)}`, found - limit, tolerance);
  }

  atLeast(check: CheckId, subject: string, what: string, found: number, limit: number, tolerance: number): void {
    if (!this.passes(check, limit - found, tolerance))
      this.fail(check, subject, `${what} is ${shown(found)}, below ${shown(limit)}`, limit - found, tolerance);
  }

  within(check: CheckId, subject: string, what: string, found: number, range: Range, tolerance: number): void {
    if (found < range[0]) this.atLeast(check, subject, what, found, range[0], tolerance);
    else this.atMost(check, subject, what, found, range[1], tolerance);
  }

  holds(check: CheckId, subject: string, truth: boolean, otherwise: string): void {
    this.findings.outcomes[check].checked++;
    if (!truth) this.fail(check, subject, otherwise);
  }

  /** Counts comparisons that a caller made itself, and that passed with room to spare. */
  passed(check: CheckId, count: number): void {
    this.findings.outcomes[check].checked += count;
  }

  slack(kind: string, market: string): void {
    const { slacks } = this.findings;
    slacks.set(kind, (slacks.get(kind) ?? new Set<string>()).add(`${market} ${this.at}`));
  }

  private passes(check: CheckId, error: number, tolerance: number): boolean {
    const outcome = this.findings.outcomes[check];
    outcome.checked++;
    const first = outcome.worstError === 0;
    if (error > 0 && error < Infinity && (first || error * outcome.tolerance > outcome.worstError * tolerance)) {
      outcome.worstError = error;
      outcome.tolerance = tolerance;
    }
    return error <= tolerance;
  }

  private fail(check: CheckId, subject: string, message: string, error?: number, tolerance?: number): void {
    if (this.findings.outcomes[check].failed++ >= LISTED_FAILURES) return;
    const size = Number.isFinite(error) ? { error, tolerance } : {};
    this.findings.failures.push({ check, time: isoTime(this.at), stage: this.stage, subject, message, ...size });
  }
}

export type Range = [least: number, most: number];

function shown(value: number): string {
  return typeof value === 'number' ? figure(value) : 'missing';
}
