import { SingleBar } from 'cli-progress';
import { dispatchDay, HOUR } from '../market/calendar/time.js';
import type { Progress } from '../record/progress.js';
import type { Watcher } from '../runs/watch.js';
import { note } from './command.js';
import { withFlags } from './text/format.js';
import { position } from './text/position.js';
import { failureLine } from './text/trouble.js';

const HOURS_A_LINE = 6;

interface Display {
  show(progress: Progress): void;
  say(line: string): void;
  stop(): void;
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

/** Shows on standard error how runs get on: a bar on a terminal, and otherwise a line now and then. */
export function progressDisplay(): Required<Watcher> & Pick<Display, 'say' | 'stop'> {
  let display: Display | undefined;
  const say = (line: string): void => (display?.say ?? note)(line);
  return {
    say,
    stop: () => display?.stop(),
    onProgress(progress: Progress): void {
      display ??= process.stderr.isTTY ? bar(progress) : plainLines();
      display.show(progress);
    },
    onFailedAttempt: (attempt) => say(`Failed: ${failureLine(attempt)}`),
    onStoreError: (error) => say(`Waiting: ${withFlags(error.message)}`),
  };
}
