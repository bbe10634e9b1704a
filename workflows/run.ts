import type { Resumption, Trouble } from '../record/steps.js';

/** What every workflow of a run knows of it. */
export interface Run {
  id: string;
  /** A folder or an s3:// address. Workers keep no state, so each activity is told. */
  store: string;
  pool: string;
  batch: boolean;
  live: boolean;
  /** False on a cluster where the search attributes are not registered. */
  searchable: boolean;
}

export interface RunInput extends Resumption {
  run: Run;
  /** Set when the run begins by waiting for repair. */
  trouble?: Trouble;
  /** Set when the day is gone through again to fill a gap in its journal. */
  filling?: boolean;
}
