import { setTimeout as sleep } from 'node:timers/promises';
import { sumOf } from '../market/numbers.js';
import type { Attempt, Mark } from '../record/journal.js';
import { type Progress, readProgress } from '../record/progress.js';
import type { RunRecord } from '../record/run-record.js';

const POLL_MS = { folder: 500, s3: 1500 };

export interface Watcher {
  /** Called at each look at the store, and once more at the end. */
  onProgress?(progress: Progress): void;
  onFailedAttempt?(attempt: Attempt): void;
  /** Called when the store stops answering. Watching goes on. */
  onStoreError?(error: Error): void;
}

/** The intervals of all the runs together, at the position of the one that is furthest behind. */
function together(all: Progress[]): Progress {
  const [last] = all.toSorted((a, b) => a.intervalsPosted - b.intervalsPosted);
  const total = (field: 'intervals' | 'intervalsPosted'): number => sumOf(all, (progress) => progress[field]);
  return { ...last, intervals: total('intervals'), intervalsPosted: total('intervalsPosted') };
}

/** Follows runs in their store until `signal` fires, so that it does not matter which workers serve them. */
export async function watchRuns(records: RunRecord[], watcher: Watcher, signal: AbortSignal): Promise<void> {
  const pollMs = records[0].blobs.location.startsWith('s3://') ? POLL_MS.s3 : POLL_MS.folder;
  const failuresOf = (all: Progress[]): Mark[] => all.flatMap(({ current }) => current?.failures ?? []);
  const opening = await Promise.all(records.map(readProgress));
  const reported = new Set(failuresOf(opening).map(({ key }) => key));

  async function look(): Promise<{ progress: Progress; failed: Attempt[] }> {
    const all = await Promise.all(records.map(readProgress));
    const fresh = failuresOf(all).filter(({ key }) => !reported.has(key));
    const failed = await records[0].journal.attempts(fresh);
    for (const { key } of fresh) reported.add(key);
    return { progress: together(all), failed: failed.filter(({ error }) => error?.type !== 'Interrupted') };
  }

  watcher.onProgress?.(together(opening));
  for (let wasAway = false, isLast = false; !isLast; ) {
    await sleep(pollMs, undefined, { signal }).catch(() => undefined);
    isLast = signal.aborted;
    const seen = await look().catch((error: Error) => void (wasAway || watcher.onStoreError?.(error)));
    wasAway = seen === undefined;
    for (const attempt of seen?.failed ?? []) watcher.onFailedAttempt?.(attempt);
    if (seen) watcher.onProgress?.(seen.progress);
  }
}
