import { Piscina } from 'piscina';
import type { MarketSteps } from '../../activities/contract.js';
import { DAY } from '../../market/calendar/time.js';
import { THREAD_RENEWAL_BYTES, WATCHDOG_SECONDS } from '../../temporal.config.js';

export interface Task {
  store: string;
  step: keyof MarketSteps;
  input: unknown;
  /** The name of a rung of the solver ladder. */
  fallback?: string;
  /** Each model is written here as MPS before it is solved. */
  modelFile?: string;
  /** Computes the step even if its result is stored, so that its artifacts are written again. */
  rebuild?: boolean;
}

export type Reply =
  { output: unknown; memoryBytes: number } | { error: { name: string; message: string; stack?: string; ref?: string } };

export interface Limits {
  signal: AbortSignal;
  watchdogSeconds: number;
}

export function watchdogSeconds(step: Task['step']): number {
  const chosen = Number(process.env.LBMP_WATCHDOG_SECONDS);
  return chosen > 0 ? Math.min(chosen, DAY) : WATCHDOG_SECONDS[step];
}

class StuckStepError extends Error {
  override readonly name = 'StuckStepError';
}

/**
 * Solver threads, started as they are needed. Each is a pool of one, so that it can be replaced alone, and so that
 * a pass goes to the thread that has just finished the pass before and still has its inputs decoded.
 */
export class SolverThreads {
  private readonly idle: Piscina[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    readonly size: number,
    private readonly entry: URL = new URL('./thread.js', import.meta.url),
  ) {}

  /** Loads the solver in one thread while the caller does something else. */
  warmUp(): void {
    this.idle.push(this.startThread());
  }

  async run(task: Task, limits: Limits): Promise<unknown> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      limits.signal.throwIfAborted();
      return await this.runOn(this.idle.pop() ?? this.startThread(), task, limits);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((thread) => thread.destroy()));
  }

  private startThread(): Piscina {
    // Ending a thread while `require` is loading an ES module aborts the whole process, so it must be imported.
    const execArgv = process.features.require_module ? ['--no-experimental-require-module'] : undefined;
    // A model is built of objects that die with it. With room for a whole one, few are ever copied.
    const limits = { minThreads: 1, maxThreads: 1, resourceLimits: { maxYoungGenerationSizeMb: 96 } };
    const thread = new Piscina({ filename: this.entry.href, ...limits, execArgv, recordTiming: false });
    // A thread that dies between tasks is replaced by its pool, and one that cannot start fails its task.
    return thread.on('error', () => undefined);
  }

  private async runOn(thread: Piscina, task: Task, { signal, watchdogSeconds }: Limits): Promise<unknown> {
    const stop = new AbortController();
    const forward = (): void => stop.abort(signal.reason);
    signal.addEventListener('abort', forward);
    const watchdog = setTimeout(() => {
      stop.abort(new StuckStepError(`${task.step} was still running after ${watchdogSeconds} s, and was ended`));
    }, watchdogSeconds * 1000);

    // After any failure the solver's memory is in doubt, so the thread is not used again.
    let reusable = false;
    try {
      const reply: Reply = await thread.run(task, { signal: stop.signal });
      if ('error' in reply) throw Object.assign(new Error(), reply.error);
      reusable = reply.memoryBytes < THREAD_RENEWAL_BYTES;
      return reply.output;
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearTimeout(watchdog);
      signal.removeEventListener('abort', forward);
      if (reusable) this.idle.push(thread);
      else await thread.destroy();
    }
  }
}
