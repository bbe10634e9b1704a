import type { LiveClock } from '../market/calendar/live-clock.js';
import { type DispatchDate, dateOf, type Instant, type Span } from '../market/calendar/time.js';
import type { AdvisoryPoint } from '../market/results/real-time.js';
import { encodeDocument, readDocument, readDocuments } from './documents.js';
import type { BlobStore } from './store.js';

/** What stood in for an RTD that missed its posting time. The interval's own result is its price correction. */
export interface LatePosting extends Span {
  /** The start of the last RTD that posted on time. Absent, with its advisory point, when none has. */
  basedOn?: Instant;
  advisory?: Omit<AdvisoryPoint, keyof Span>;
}

/** What only a live run records. It depends on the wall clock, and so has no part in any result. */
export class LiveLog {
  constructor(
    private readonly blobs: BlobStore,
    private readonly prefix: string,
  ) {}

  clock(): Promise<LiveClock | undefined> {
    return readDocument(this.blobs, `${this.prefix}clock.json`);
  }

  /** The first clock stands, so that time goes on passing while the run is down. */
  async startClock(clock: LiveClock): Promise<LiveClock> {
    const key = `${this.prefix}clock.json`;
    await this.blobs.putIfAbsent(key, encodeDocument(key, clock));
    return (await this.clock()) as LiveClock;
  }

  async addLate(posting: LatePosting): Promise<void> {
    const key = this.lateKey(posting.end);
    await this.blobs.putIfAbsent(key, encodeDocument(key, posting));
  }

  lateEnding(end: Instant): Promise<LatePosting | undefined> {
    return readDocument(this.blobs, this.lateKey(end));
  }

  async lateOn(date: DispatchDate): Promise<LatePosting[]> {
    return readDocuments(this.blobs, await this.blobs.list(`${this.prefix}late/${date}/`));
  }

  private lateKey(end: Instant): string {
    return `${this.prefix}late/${dateOf(end - 1)}/${end}.json`;
  }
}
