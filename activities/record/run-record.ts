import type { DispatchDate } from '../../market/calendar/time.js';
import type { Settings } from '../../market/case/settings.js';
import type { DayPlan } from '../contract.js';
import type { Artifacts, BlobStore, Ref } from '../store.js';
import { type DayIndex, indexDay } from './day-index.js';
import { encodeDocument, RECORD_VERSION, readDocument } from './documents.js';
import { Journal } from './journal.js';

export interface PlannedDay {
  date: DispatchDate;
  /** A `day-plan` artifact. */
  plan: Ref;
  intervals: number;
}

/** What a run was asked to do. It is written once. */
export interface Manifest {
  version: number;
  run: string;
  caseName: string;
  settings: Settings;
  warnings: string[];
  batch: boolean;
  days: PlannedDay[];
  createdAt: string;
}

export interface RunState {
  state: 'running' | 'completed' | 'failed' | 'cancelled';
  error?: string;
}

/** An id goes into keys, workflow ids and folder names, so it is kept plain. */
export function isRunId(text: string): boolean {
  return /^[A-Za-z0-9_][A-Za-z0-9._-]{0,79}$/.test(text);
}

/** Apart from the journals, so that a store's runs can be listed quickly. */
const MANIFESTS = 'manifests/';

export async function listRuns(blobs: BlobStore): Promise<string[]> {
  return (await blobs.list(MANIFESTS)).map((key) => key.slice(MANIFESTS.length, -'.json'.length));
}

/** All that the store holds of one run. Reading it needs no Temporal server. */
export class RunRecord {
  readonly journal: Journal;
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
  }

  /** False when the id is taken. */
  create(manifest: Omit<Manifest, 'version' | 'run'>): Promise<boolean> {
    const key = this.manifestKey;
    return this.blobs.putIfAbsent(key, encodeDocument(key, { version: RECORD_VERSION, run: this.id, ...manifest }));
  }

  async exists(): Promise<boolean> {
    return (await this.blobs.get(this.manifestKey)) !== undefined;
  }

  async manifest(): Promise<Manifest> {
    const manifest = await readDocument<Manifest>(this.blobs, this.manifestKey);
    if (!manifest) throw new Error(`There is no run ${this.id} in ${this.blobs.location}`);
    if (manifest.version > RECORD_VERSION) throw new Error(`Run ${this.id} is in a newer format. Upgrade lbmp.`);
    return manifest;
  }

  async plan(date: DispatchDate): Promise<DayPlan> {
    const day = (await this.manifest()).days.find((planned) => planned.date === date);
    if (!day) throw new Error(`${date} is not a day of run ${this.id}`);
    return this.artifacts.get<DayPlan>('day-plan', day.plan);
  }

  async state(): Promise<RunState> {
    return (await this.read<RunState>('state.json')) ?? { state: 'running' };
  }

  setState(state: RunState): Promise<void> {
    return this.write('state.json', state);
  }

  /** A closed day's index is one object. That of a day still going on is gathered from the journal. */
  async day(date: DispatchDate): Promise<DayIndex> {
    return (await this.read<DayIndex>(`index/${date}.json.gz`)) ?? this.gather(date);
  }

  async closeDay(date: DispatchDate): Promise<void> {
    await this.write(`index/${date}.json.gz`, await this.gather(date));
  }

  async closedDates(): Promise<DispatchDate[]> {
    const folder = `${this.prefix}index/`;
    return (await this.blobs.list(folder)).map((key) => key.slice(folder.length).split('.')[0]);
  }

  private async gather(date: DispatchDate): Promise<DayIndex> {
    return indexDay(date, await this.journal.attempts(await this.journal.marks(date)));
  }

  private read<T>(name: string): Promise<T | undefined> {
    return readDocument<T>(this.blobs, this.prefix + name);
  }

  private write(name: string, value: unknown): Promise<void> {
    return this.blobs.put(this.prefix + name, encodeDocument(name, value));
  }
}
