import { Piscina } from 'piscina';
import { DAY } from '../../market/calendar/time.js';
import type { StepRunner, StepTask } from '../../record/repair/rerun-step.js';
import { THREAD_RENEWAL_BYTES, WATCHDOG_SECONDS } from '../../temporal.config.js';

export type Reply = { memoryBytes: number } & (
  | { output: unknown }
  | { error: { name: string; message: string; stack?: string; ref?: string } }
);

export interface Limits {
  signal: AbortSignal;
  /** By default, the step's own. */
  watchdogSeconds?: number;
}

function watchdogSecondsOf(step: StepTask['step']): number {
  const chosen = Number(process.env.LBMP_WATCHDOG_SECONDS);
  return chosen > 0 ? Math.min(chosen, DAY) : WATCHDOG_SECONDS[step];
}

class StuckStepError extends Error {
  override readonly name = 'StuckStepError';
}

/** The thread reported these itself, from outside the solver, which is as sound as before. */
const HARMLESS = ['StoreError', 'NeighbourError', 'BadDataError', 'DamagedArtifactError'];

interface Thread {
  pool: Piscina;
  lastStep?: StepTask['step'];
}

/**
 * Solver threads, started as they are needed. Each is a pool of one, so that it can be replaced alone, and so that
 * a step goes to the thread that did the last of its kind, which has its inputs decoded and its code compiled.
 */
export class SolverThreads implements StepRunner {
  private readonly idle: Thread[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    readonly size: number,
    private readonly entry: URL = new URL('./thread.js', import.meta.url),
  ) {}

  /** Loads the solver in one more thread, if there is room for one, while the caller does something else. */
  warmUp(): void {
    if (this.busy + this.idle.length < this.size) this.idle.unshift(this.startThread());
  }

  async run(task: StepTask, limits: Limits): Promise<unknown> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      limits.signal.throwIfAborted();
      const thread = this.threadFor(task.step);
      // Real time needs a second thread, and a core is free to start it while the day-ahead market solves.
      if (task.step === 'dayAheadPass' && this.idle.length === 0) this.warmUp();
      return await this.runOn(thread, task, limits);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map(({ pool }) => pool.destroy()));
  }

  private threadFor(step: StepTask['step']): Thread {
    // With none of its kind, the index of -1 takes the thread that was last in use.
    const index = this.idle.findLastIndex(({ lastStep }) => lastStep === step);
    return this.idle.splice(index, 1)[0] ?? this.startThread();
  }

  private startThread(): Thread {
    // Ending a thread while `require` is loading an ES module aborts the whole process, so it must be imported.
    const profiling = process.execArgv.filter((flag) => /^--cpu-prof($|-.*=)/.test(flag));
    const execArgv = process.features.require_module ? ['--no-experimental-require-module', ...profiling] : undefined;
    // A model is built of objects that die with it. With room for a whole one, few are ever copied.
    const limits = { minThreads: 1, maxThreads: 1, resourceLimits: { maxYoungGenerationSizeMb: 96 } };
    const pool = new Piscina({ filename: this.entry.href, ...limits, execArgv, recordTiming: false });
    // A thread that dies between tasks is replaced by its pool, and one that cannot start fails its task.
    return { pool: pool.on('error', () => undefined) };
  }

  private async runOn({ pool }: Thread, task: StepTask, limits: Limits): Promise<unknown> {
    // After a crash, a hang or an error of the step's own, the solver's memory is in doubt.
    let reusable = false;
    try {
      const reply: Reply = await within(limits, task.step, pool.run(task));
      const isSound = !('error' in reply) || HARMLESS.includes(reply.error.name);
      reusable = isSound && reply.memoryBytes < THREAD_RENEWAL_BYTES;
      if ('error' in reply) throw Object.assign(new Error(), reply.error);
      return reply.output;
    } finally {
      if (reusable) this.idle.push({ pool, lastStep: task.step });
      else await pool.destroy();
    }
  }
}

/** Gives up on the work when it is cancelled or overdue. */
function within<T>(limits: Limits, step: StepTask['step'], work: Promise<T>): Promise<T> {
  const { signal, watchdogSeconds = watchdogSecondsOf(step) } = limits;
  let release: () => void;
  return new Promise<T>((resolve, reject) => {
    const cancel = (): void => reject(signal.reason);
    const watchdog = setTimeout(() => {
      reject(new StuckStepError(`${step} was still running after ${watchdogSeconds} s, and was ended`));
    }, watchdogSeconds * 1000);
    signal.addEventListener('abort', cancel);
    release = (): void => {
      clearTimeout(watchdog);
      signal.removeEventListener('abort', cancel);
    };
    work.then(resolve, reject);
  }).finally(() => release());
}
