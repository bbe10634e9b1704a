import { setTimeout as sleep } from 'node:timers/promises';
import { SingleBar } from 'cli-progress';
import { type Attempt, nameOf, stageOf } from '../../activities/record/journal.js';
import { type Progress, readProgress } from '../../activities/record/progress.js';
import type { RunRecord } from '../../activities/record/run-record.js';
import { clockLabel, dispatchDay, HOUR } from '../../market/calendar/time.js';
import { note } from '../command.js';

const POLL_MS = { folder: 250, s3: 1500 };
const HOURS_A_LINE = 6;

interface Display {
  show(progress: Progress): void;
  say(line: string): void;
  stop(): void;
}

export function position({ current }: Progress): string {
  if (!current) return 'all days settled';
  const stages = { 'day-ahead': 'day-ahead market', 'real-time': 'real time', settlement: 'settlement' };
  const clock = current.stage === 'real-time' && current.at ? ` ${clockLabel(current.at).slice(0, 5)}` : '';
  return `${current.date} ${stages[current.stage]}${clock}`;
}

export function failureLine(attempt: Attempt): string {
  const step = [...new Set([stageOf(attempt), nameOf(attempt)])].join(' ');
  const when = attempt.at === undefined ? attempt.date : `${attempt.date} ${clockLabel(attempt.at)}`;
  return `${when} ${step}, attempt ${attempt.attempt}: ${attempt.error?.message}`;
}

function bar(first: Progress): Display {
  const line = new SingleBar({
    stream: process.stderr,
    format: '{bar} {percentage}%  {value}/{total} intervals  {duration_formatted}  {position}',
    barsize: 20,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    // Leaves the terminal's own wrapping and cursor alone, so that a killed command leaves it as it was.
    linewrap: true,
    gracefulExit: false,
  });
  line.start(first.intervals, first.intervalsPosted, { position: position(first) });
  return {
    show: (progress) => line.update(progress.intervalsPosted, { position: position(progress) }),
    say(text: string): void {
      process.stderr.write('\r\x1b[K');
      note(text);
    },
    stop(): void {
      line.stop();
      note('');
    },
  };
}

function plainLines(): Display {
  let shown: string | undefined;
  return {
    show(progress: Progress): void {
      const { date, stage, at = 0 } = progress.current ?? {};
      const quarter = at && date ? Math.floor((at - dispatchDay(date).start) / (HOURS_A_LINE * HOUR)) : 0;
      const milestone = `${date} ${stage} ${quarter}`;
      if (milestone !== shown)
        note(`${progress.intervalsPosted}/${progress.intervals} intervals: ${position(progress)}`);
      shown = milestone;
    },
    say: note,
    stop: () => undefined,
  };
}

/** Follows the run in its store, so that it does not matter which workers serve it. */
export async function showProgress(record: RunRecord): Promise<{ stop(): Promise<void> }> {
  const manifest = await record.manifest();
  const first = await readProgress(record, manifest);
  const display = process.stderr.isTTY ? bar(first) : plainLines();
  const told = new Set(first.current?.failures.map(({ key }) => key));
  const stopping = new AbortController();
  let trouble: string | undefined;

  async function refresh(): Promise<void> {
    try {
      const progress = await readProgress(record, manifest);
      const fresh = progress.current?.failures.filter(({ key }) => !told.has(key)) ?? [];
      for (const attempt of await record.journal.attempts(fresh)) {
        if (attempt.error?.type !== 'Interrupted') display.say(`Failed: ${failureLine(attempt)}`);
      }
      for (const { key } of fresh) told.add(key);
      display.show(progress);
      trouble = undefined;
    } catch (error) {
      if (trouble === undefined) display.say(`Waiting: ${(error as Error).message}`);
      trouble = (error as Error).message;
    }
  }

  async function follow(): Promise<void> {
    const pollMs = record.blobs.location.startsWith('s3://') ? POLL_MS.s3 : POLL_MS.folder;
    display.show(first);
    while (!stopping.signal.aborted) {
      await sleep(pollMs, undefined, { signal: stopping.signal }).catch(() => undefined);
      await refresh();
    }
    display.stop();
  }

  const following = follow();
  return {
    stop(): Promise<void> {
      stopping.abort();
      return following;
    },
  };
}
