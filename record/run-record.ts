import { operation } from '../formats/wording.js';
import type { DispatchDate } from '../market/calendar/time.js';
import type { CamCall } from '../market/calendar/timetable.js';
import { type DayIndex, indexDay } from './day-index.js';
import {
  createWithSpare,
  DamagedRecordError,
  encodeDocument,
  inBatches,
  RECORD_VERSION,
  readDocument,
  readWithSpare,
  unlessDamaged,
} from './documents.js';
import { type Attempt, Journal, nameOf, stageOf } from './journal.js';
import { LiveLog } from './live-log.js';
import { type Amendment, amended, type Manifest } from './manifest.js';
import { isWholeDay } from './posted.js';
import type { DayPlan, RunState } from './steps.js';
import type { Artifacts, BlobStore } from './store.js';

export type { Manifest };

/** An id goes into keys, workflow ids and folder names, so it is kept plain. */
export function isRunId(text: string): boolean {
  return /^[A-Za-z0-9_][A-Za-z0-9._-]{0,79}$/.test(text);
}

/** Apart from the journals, so that a store's runs can be listed quickly. */
const MANIFESTS = 'manifests/';

function indexName(date: DispatchDate): string {
  return `index/${date}.json.gz`;
}

export async function listRuns(blobs: BlobStore): Promise<string[]> {
  return (await blobs.list(MANIFESTS)).map((key) => key.slice(MANIFESTS.length, -'.json'.length));
}

/** All that the store holds of one run. Reading it needs no Temporal server. */
export class RunRecord {
  readonly journal: Journal;
  readonly live: LiveLog;
  /** The manifest and its amendments never change, so each is read once. */
  private first?: Manifest;
  private known: Amendment[] = [];
  private readonly prefix: string;
  private readonly manifestKey: string;

  constructor(
    readonly blobs: BlobStore,
    readonly artifacts: Artifacts,
    readonly id: string,
  ) {
    this.prefix = `runs/${id}/`;
    this.manifestKey = `${MANIFESTS}${id}.json`;
    this.journal = new Journal(blobs, `${this.prefix}journal/`);
    this.live = new LiveLog(blobs, `${this.prefix}live/`);
  }

  /** Another run in the same store. */
  sibling(id: string): RunRecord {
    return new RunRecord(this.blobs, this.artifacts, id);
  }

  /** False when the id is taken. */
  create(manifest: Omit<Manifest, 'version' | 'run'>): Promise<boolean> {
    return createWithSpare(this.blobs, this.manifestKey, { ...manifest, version: RECORD_VERSION, run: this.id });
  }

  async exists(): Promise<boolean> {
    return (await this.blobs.get(this.manifestKey)) !== undefined;
  }

  /** As it stands, with every amendment. */
  async manifest(): Promise<Manifest> {
    const [first, amendments] = await Promise.all([this.asStarted(), this.amendments()]);
    return amendments.reduce(amended, first);
  }

  async asStarted(): Promise<Manifest> {
    this.first ??= await readWithSpare<Manifest>(this.blobs, this.manifestKey);
    const manifest = this.first;
    if (!manifest) throw new Error(`There is no run ${this.id} in ${this.blobs.location}`);
    if (manifest.version > RECORD_VERSION) throw new Error(`Run ${this.id} is in a newer format. Upgrade lbmp.`);
    return manifest;
  }

  /** In the order that they were made. */
  async amendments(): Promise<Amendment[]> {
    const { known } = this;
    const keys = await this.blobs.list(`${this.prefix}amendments/`);
    const added = await inBatches(keys.slice(known.length), (key) => readWithSpare<Amendment>(this.blobs, key));
    this.known = [...known, ...added.filter((amendment) => amendment !== undefined)];
    return this.known;
  }

  /** False when another has taken that number. */
  addAmendment(number: number, amendment: Amendment): Promise<boolean> {
    const key = `${this.prefix}amendments/${String(number).padStart(6, '0')}.json`;
    return createWithSpare(this.blobs, key, amendment);
  }

  /** Stores the model that a step failed on, and returns its key. */
  async keepModel(attempt: Attempt, mps: Uint8Array): Promise<string> {
    const name = [attempt.date, stageOf(attempt), nameOf(attempt), attempt.startedAtMs].join('-');
    const key = `${this.prefix}models/${name}.mps`;
    await this.blobs.put(key, mps);
    return key;
  }

  async plan(date: DispatchDate): Promise<DayPlan> {
    const day = (await this.manifest()).days.find((planned) => planned.date === date);
    if (!day) throw new Error(`${date} is not a day of run ${this.id}`);
    return this.artifacts.get<DayPlan>('day-plan', day.plan);
  }

  /** The day's RTD-CAM calls, which fix its intervals. */
  async calls(date: DispatchDate): Promise<CamCall[]> {
    return (await this.plan(date)).camCalls;
  }

  /** A run whose state is damaged can be resumed, which writes it again. */
  async state(): Promise<RunState> {
    return (await this.read<RunState>('state.json').catch(unlessDamaged)) ?? { state: 'running' };
  }

  setState(state: RunState): Promise<void> {
    return this.write('state.json', state);
  }

  /** A closed day's index is one object. That of a day still going on, or one that is damaged, is gathered from the journal. */
  async day(date: DispatchDate): Promise<DayIndex> {
    try {
      return (await this.read<DayIndex>(indexName(date))) ?? (await this.gather(date));
    } catch (error) {
      const gathered = unlessDamaged(error) ?? (await this.gather(date));
      if (isWholeDay(gathered, await this.calls(date))) return gathered;
      const remedy = `Restore one from a copy, or delete the index and use ${operation('rerun')} from ${date}.`;
      throw new DamagedRecordError(`${(error as Error).message}, and so is that day's journal. ${remedy}`);
    }
  }

  /** False, and the day stays open, when its journal has a gap. */
  async closeDay(date: DispatchDate): Promise<boolean> {
    const index = await this.gather(date);
    if (!isWholeDay(index, await this.calls(date))) return false;
    await this.setIndex(index);
    return true;
  }

  setIndex(index: DayIndex): Promise<void> {
    return this.write(indexName(index.date), index);
  }

  async closedDates(): Promise<DispatchDate[]> {
    const folder = `${this.prefix}index/`;
    return (await this.blobs.list(folder)).map((key) => key.slice(folder.length).split('.')[0]);
  }

  private async gather(date: DispatchDate): Promise<DayIndex> {
    const index = indexDay(date, await this.journal.attempts(await this.journal.marks(date)));
    const late = new Map((await this.live.lateOn(date)).map((posting) => [posting.start, posting]));
    for (const entry of index.rtd) entry.late = late.get(entry.start);
    return index;
  }

  private read<T>(name: string): Promise<T | undefined> {
    return readDocument<T>(this.blobs, this.prefix + name);
  }

  private write(name: string, value: unknown): Promise<void> {
    return this.blobs.put(this.prefix + name, encodeDocument(name, value));
  }
}
