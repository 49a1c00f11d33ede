import { RunError } from "../../src/errors.js";

export interface StoredRecord {
  revision: number;
  /** The record comes first, and then the one before if the store still has it. */
  versions: Uint8Array[];
}

/** A store keeps what outlives a process. A run has one small record, which changes, and blobs, which never do. */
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
  remove(run: string): Promise<void>;
}

/** The store may do better if it is asked again. */
export class StoreUnavailable extends RunError {}

export class StoreFull extends RunError {}
