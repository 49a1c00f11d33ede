import { messageOf, RunError } from "../../src/errors.js";

export interface StoredRecord {
  revision: number;
  /** The latest revision of the record comes first, and then the one before if the store still has it. */
  versions: Uint8Array[];
}

/** A chunk is some whole frames of a journal. Reading from `before` gives them again, and from `after` what follows. */
export interface JournalChunk {
  bytes: Uint8Array;
  before: number;
  after: number;
}

/**
 * A store keeps what outlives a process. A run has one small record, which changes, blobs, which never do, and a journal,
 * which grows. A position is a number that rises along the journal, from 0 at its start.
 */
export interface Store {
  /** This phrase says where the store is, and completes "there is no such run ...". */
  readonly place: string;
  runs(): Promise<string[]>;
  read(run: string): Promise<StoredRecord | undefined>;
  /** Replaces that revision of the record, or with 0 makes the first. Gives undefined if it is no longer the latest. */
  write(run: string, bytes: Uint8Array, revision: number): Promise<number | undefined>;
  keys(run: string): Promise<string[]>;
  put(run: string, key: string, bytes: Uint8Array): Promise<void>;
  get(run: string, key: string): Promise<Uint8Array | undefined>;
  drop(run: string, key: string): Promise<void>;
  /**
   * Resolves, once the frames are safe, to a position after them. Appends are stored in the order of the calls. When one
   * fails, so do all that are waiting behind it, and any of them may have been stored all the same.
   */
  append(run: string, bytes: Uint8Array): Promise<number>;
  /** Reads from a position up to the journal's present end. */
  readJournal(run: string, from: number): AsyncIterable<JournalChunk>;
  dropJournal(run: string): Promise<void>;
  remove(run: string): Promise<void>;
  /** Frees what the store holds open. */
  close?(): Promise<void>;
}

/** The store may do better if it is asked again. */
export class StoreUnavailable extends RunError {}

export class StoreFull extends RunError {}

/** Turns an error of the store into the reason for which the run fails. */
export function reasonOfStoreError(error: unknown, run: string): string {
  if (!(error instanceof StoreFull)) return messageOf(error);
  return `${error.message}. What was stored is kept: free some space, and go on with \`atoll resume ${run}\``;
}
