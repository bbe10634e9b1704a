import { quote } from '../../formats/suggest.js';
import { openStore, type Store } from '../../infra/store/open.js';
import { createArtifacts } from '../../record/artifacts.js';
import { UnknownNameError } from '../../record/results/questions.js';
import { isRunId, listRuns, type Manifest, RunRecord } from '../../record/run-record.js';
import type { Trouble } from '../../record/steps.js';
import type { BlobStore } from '../../record/store.js';
import { defaultStore, registeredRuns, registration } from '../../runs/registry.js';

/** Reading can work a result out and try to keep it, as with a part month's bill. Here that stays in memory. */
function readOnly(blobs: BlobStore): BlobStore {
  const kept = new Map<string, Uint8Array>();
  return {
    location: blobs.location,
    get: async (key) => kept.get(key) ?? blobs.get(key),
    put: async (key, bytes) => void kept.set(key, bytes),
    putIfAbsent: async (key, bytes) => !kept.has(key) && kept.set(key, bytes).has(key),
    list: (prefix) => blobs.list(prefix),
  };
}

export interface Remedy {
  command: string;
  when: string;
}

export interface CatalogOptions {
  /** Every run in this store. Without it, the runs that were started from this folder. */
  store?: string;
  /** The settlement version that bills are shown in. By default, each run's latest. */
  settlement?: number;
  /** Where a workflow's page in Temporal's web UI begins, while there is one. */
  temporalUi?: () => Promise<string | undefined>;
  /** The commands that repair a run which is in trouble. */
  remedies?: (manifest: Manifest, trouble: Trouble) => Remedy[];
}

/** The runs that the console can show. Nothing that it opens can write. */
export class Catalog {
  private readonly stores = new Map<string, Store>();
  /** Kept, since a record remembers the amendments that it has read. */
  private readonly records = new Map<string, RunRecord>();

  constructor(readonly options: CatalogOptions = {}) {}

  async runs(): Promise<string[]> {
    const { store } = this.options;
    return store === undefined ? registeredRuns() : listRuns((await this.store(store)).blobs);
  }

  async record(run = ''): Promise<RunRecord> {
    if (isRunId(run)) {
      const { blobs, artifacts } = await this.store(
        this.options.store ?? (await registration(run))?.store ?? defaultStore(),
      );
      const key = `${run} ${blobs.location}`;
      const record = this.records.get(key) ?? new RunRecord(blobs, artifacts, run);
      if (await record.exists()) return this.records.set(key, record).get(key) as RunRecord;
    }
    throw new UnknownNameError(`There is no run ${quote(run)}.`);
  }

  private async store(location: string): Promise<Store> {
    if (!this.stores.has(location)) {
      const blobs = readOnly((await openStore(location)).blobs);
      this.stores.set(location, { blobs, artifacts: createArtifacts(blobs) });
    }
    return this.stores.get(location) as Store;
  }
}
