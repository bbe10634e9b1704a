import { defineSearchAttributeKey, type RetryPolicy } from '@temporalio/common';
import type { StepName } from './record/steps.js';

export interface TaskQueues {
  orchestration: string;
  solver: string;
  /** Workflows that solve in local activities, and so need a worker with solver threads. */
  batch: string;
}

/** The queue that `lbmp worker` serves and `lbmp run --detach` uses, unless told another. */
export const DEFAULT_QUEUE = 'lbmp';

/** A pool is the set of workers that serve a run. */
export function taskQueues(pool: string): TaskQueues {
  return { orchestration: `${pool}/orchestration`, solver: `${pool}/solver`, batch: `${pool}/batch` };
}

export const SEARCH_ATTRIBUTES = {
  run: defineSearchAttributeKey('LbmpRun', 'KEYWORD'),
  date: defineSearchAttributeKey('LbmpDate', 'KEYWORD'),
  time: defineSearchAttributeKey('LbmpTime', 'DATETIME'),
  flags: defineSearchAttributeKey('LbmpFlags', 'KEYWORD_LIST'),
};

/** Errors that no retry can clear. */
export const NEEDS_REPAIR = ['BadDataError', 'DamagedArtifactError', 'DamagedRecordError', 'RefusedChangeError'];

/** Rides out a store that is away for about a quarter of an hour. */
export const RETRY: RetryPolicy = {
  initialInterval: '250ms',
  backoffCoefficient: 2,
  maximumInterval: '30s',
  maximumAttempts: 36,
  nonRetryableErrorTypes: NEEDS_REPAIR,
};

/** For a silent neighbour at checkout. A local activity's timeout does not stop its retries, so they are counted too. */
export function retryUntil(deadlineSeconds: number): RetryPolicy {
  const seconds = Math.min(5, deadlineSeconds / 3);
  return {
    initialInterval: Math.round(seconds * 1000),
    backoffCoefficient: 1,
    maximumAttempts: Math.ceil(deadlineSeconds / seconds),
  };
}

/** How often a step that itself throws, crashes or hangs is tried before the solver's settings are changed. */
export const SAME_SETTINGS_TRIES = 3;

/** After this long in its thread, a step is taken to be stuck and the thread is ended. LBMP_WATCHDOG_SECONDS overrides it. */
export const WATCHDOG_SECONDS: Record<StepName, number> = {
  longStartOutlook: 3600,
  dayAheadPass: 3600,
  postDayAhead: 600,
  rtc: 900,
  sre: 900,
  rtAmp: 900,
  rtAmpImpact: 300,
  checkout: 300,
  rtdPass: 300,
  curtail: 900,
  settleDay: 900,
};

/** Beyond the watchdog, since a step may first wait for a thread. A lost worker is found by its heartbeats. */
export const STEP_TIMEOUT = '3h';
export const RECORD_TIMEOUT = '5m';
export const HEARTBEAT_SECONDS = 3;
export const HEARTBEAT_TIMEOUT = '15s';

/** WebAssembly memory never shrinks, so a thread that has grown past this is replaced. */
export const THREAD_RENEWAL_BYTES = 400 * 2 ** 20;

/** How long the local server keeps a finished workflow's history. The store keeps its record for good. */
export const LOCAL_RETENTION_DAYS = 90;
