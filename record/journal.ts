import type { DispatchDate, Instant } from '../market/calendar/time.js';
import { encodeDocument, inBatches, readDocument, unlessDamaged } from './documents.js';
import type { StepInput, StepName, StepOutput, Trouble } from './steps.js';
import type { BlobStore } from './store.js';

/** One try at one step. It has an `output` or an `error`. A worker that is killed leaves none. */
export type Attempt = {
  [Name in StepName]: {
    step: Name;
    input: StepInput<Name>;
    output?: StepOutput<Name>;
    error?: Trouble;
    /** Of a failure: the rung of the solver ladder that it tried, and the key of its model as MPS. */
    fallback?: string;
    model?: string;
    date: DispatchDate;
    /** An RTC's posting, or an RTD interval's start. */
    at?: Instant;
    workflowId: string;
    /** Temporal's run id, which tells one execution of that workflow from the next. */
    execution: string;
    attempt: number;
    worker: string;
    startedAtMs: number;
    durationMs: number;
  };
}[StepName];

export type Stage = 'day-ahead' | 'rtc' | 'rtd' | 'settlement';

const STAGES: Record<StepName, Stage> = {
  longStartOutlook: 'day-ahead',
  dayAheadPass: 'day-ahead',
  postDayAhead: 'day-ahead',
  rtc: 'rtc',
  sre: 'rtc',
  rtAmp: 'rtc',
  rtAmpImpact: 'rtc',
  checkout: 'rtc',
  rtdPass: 'rtd',
  curtail: 'rtd',
  settleDay: 'settlement',
};

/** What a key alone says of its attempt, so that one listing shows how far a day has come. */
export interface Mark {
  key: string;
  stage: Stage;
  at: Instant;
  name: string;
  /** `posted` is a success that ends its stage. */
  outcome: 'done' | 'posted' | 'failed';
  startedAtMs: number;
}

export function stageOf(attempt: Attempt): Stage {
  return STAGES[attempt.step];
}

/** The pass, for a step that has one; otherwise the step. */
export function nameOf({ step, input }: Pick<Attempt, 'step' | 'input'>): string {
  return 'pass' in input ? input.pass : step;
}

function outcomeOf({ step, output }: Attempt): Mark['outcome'] {
  if (!output) return 'failed';
  return 'posted' in output || ['postDayAhead', 'rtc', 'settleDay'].includes(step) ? 'posted' : 'done';
}

/** Append-only: each attempt is an object of its own, so that workers never contend. */
export class Journal {
  constructor(
    private readonly blobs: BlobStore,
    private readonly prefix: string,
  ) {}

  async append(attempt: Attempt): Promise<void> {
    const parts = [stageOf(attempt), attempt.at ?? 0, nameOf(attempt), outcomeOf(attempt), attempt.startedAtMs];
    const key = `${this.prefix}${attempt.date}/${parts.join('.')}.json`;
    await this.blobs.put(key, encodeDocument(key, attempt));
  }

  async appendAll(attempts: Attempt[]): Promise<void> {
    await inBatches(attempts, (attempt) => this.append(attempt));
  }

  async marks(date: DispatchDate, only?: { stage: Stage; at?: Instant }): Promise<Mark[]> {
    const folder = `${this.prefix}${date}/`;
    const keys = await this.blobs.list(only ? `${folder}${only.stage}.${only.at ?? 0}.` : folder);
    return keys.map((key) => {
      const [stage, at, name, outcome, ms] = key.slice(folder.length).split('.');
      return {
        key,
        stage: stage as Stage,
        at: Number(at),
        name,
        outcome: outcome as Mark['outcome'],
        startedAtMs: Number(ms),
      };
    });
  }

  /** In the order that they began. A damaged entry takes its stage's earlier ones with it, so that the gap shows. */
  async attempts(marks: Mark[]): Promise<Attempt[]> {
    const read = await inBatches(marks, ({ key }) => readDocument<Attempt>(this.blobs, key).catch(unlessDamaged));
    const lost = marks.filter(({ outcome }, k) => !read[k] && outcome !== 'failed');
    const isLost = ({ stage, at, startedAtMs }: Mark): boolean =>
      lost.some((other) => other.stage === stage && other.at === at && other.startedAtMs >= startedAtMs);
    return read
      .flatMap((attempt, k) => (attempt && !isLost(marks[k]) ? [attempt] : []))
      .sort((a, b) => a.startedAtMs - b.startedAtMs);
  }
}
