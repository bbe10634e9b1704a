import { setTimeout as sleep } from 'node:timers/promises';
import { SingleBar } from 'cli-progress';
import { clockLabel, dispatchDay, HOUR } from '../market/calendar/time.js';
import { sumOf } from '../market/numbers.js';
import { type Attempt, nameOf, stageOf } from '../record/journal.js';
import { type Progress, readProgress } from '../record/progress.js';
import type { RunRecord } from '../record/run-record.js';
import { note } from './command.js';

const POLL_MS = { folder: 500, s3: 1500 };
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
  const rung = attempt.fallback ? ` (${attempt.fallback})` : '';
  const model = attempt.model ? ` Its model is ${attempt.model} in the store.` : '';
  return `${when} ${step}, attempt ${attempt.attempt}${rung}: ${attempt.error?.message}${model}`;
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
    forceRedraw: true,
  });
  line.start(first.intervals, first.intervalsPosted, { position: position(first) });
  return {
    show(progress: Progress): void {
      line.setTotal(progress.intervals);
      line.update(progress.intervalsPosted, { position: position(progress) });
    },
    say(text: string): void {
      process.stderr.write('\r\x1b[K');
      note(text);
      // When the bar stops, it returns to the cursor position that was last saved.
      process.stderr.write('\x1b7');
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

/** The intervals of all the runs together, at the position of the one that is furthest behind. */
function together(all: Progress[]): Progress {
  const [last] = all.toSorted((a, b) => a.intervalsPosted - b.intervalsPosted);
  const total = (field: 'intervals' | 'intervalsPosted'): number => sumOf(all, (progress) => progress[field]);
  return { ...last, intervals: total('intervals'), intervalsPosted: total('intervalsPosted') };
}

/** Follows runs in their store, so that it does not matter which workers serve them. */
export async function showProgress(records: RunRecord[]): Promise<{ say(line: string): void; stop(): Promise<void> }> {
  const opening = await Promise.all(records.map(readProgress));
  const first = together(opening);
  const display = process.stderr.isTTY ? bar(first) : plainLines();
  const told = new Set(opening.flatMap(({ current }) => current?.failures.map(({ key }) => key) ?? []));
  const stopping = new AbortController();
  let trouble: string | undefined;

  async function refresh(): Promise<void> {
    try {
      const all = await Promise.all(records.map(readProgress));
      const fresh = all.flatMap(({ current }) => current?.failures.filter(({ key }) => !told.has(key)) ?? []);
      for (const attempt of await records[0].journal.attempts(fresh)) {
        if (attempt.error?.type !== 'Interrupted') display.say(`Failed: ${failureLine(attempt)}`);
      }
      for (const { key } of fresh) told.add(key);
      display.show(together(all));
      trouble = undefined;
    } catch (error) {
      if (trouble === undefined) display.say(`Waiting: ${(error as Error).message}`);
      trouble = (error as Error).message;
    }
  }

  async function follow(): Promise<void> {
    const pollMs = records[0].blobs.location.startsWith('s3://') ? POLL_MS.s3 : POLL_MS.folder;
    display.show(first);
    while (!stopping.signal.aborted) {
      await sleep(pollMs, undefined, { signal: stopping.signal }).catch(() => undefined);
      await refresh();
    }
    display.stop();
  }

  const following = follow();
  return {
    say: display.say,
    stop(): Promise<void> {
      stopping.abort();
      return following;
    },
  };
}
