/** Bytes by key: a local folder or an S3 bucket. Keys are paths with forward slashes. Every write is atomic. */
export interface BlobStore {
  /** Where it is, for messages. */
  readonly location: string;
  get(key: string): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  /** Writes only if the key is new, and says whether it did: the first write wins. */
  putIfAbsent(key: string, bytes: Uint8Array): Promise<boolean>;
  /** Every key that begins with the prefix, in order. */
  list(prefix: string): Promise<string[]>;
}

/** The SHA-256 of an artifact's content, in hex. */
export type Ref = string;

/** Immutable JSON values, named by content and checked on read. A value read is shared: never change it. */
export interface Artifacts {
  put(kind: string, value: unknown): Promise<Ref>;
  /** An `interval` can also be asked for as `interval-columns`, which is how it is stored. */
  get<T>(kind: string, ref: Ref): Promise<T>;
  /**
   * The stored result of a step with these inputs under this engine version, computing it if there is none.
   * When attempts overlap, all get the result that was written first.
   */
  once<T>(step: string, inputs: unknown, compute: () => Promise<T>): Promise<T>;
}
