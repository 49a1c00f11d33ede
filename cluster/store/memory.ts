import type { Store, StoredRecord } from "./store.js";

/** This store holds one run that need not outlive its process. */
export class MemoryStore implements Store {
  readonly place = "in memory";
  private record: StoredRecord | undefined = undefined;
  private readonly blobs = new Map<string, Uint8Array>();

  async runs(): Promise<string[]> {
    return [];
  }

  async read(): Promise<StoredRecord | undefined> {
    return this.record;
  }

  async write(_run: string, bytes: Uint8Array, revision: number): Promise<number | undefined> {
    if (revision !== (this.record?.revision ?? 0)) return undefined;
    this.record = { revision: revision + 1, versions: [bytes] };
    return revision + 1;
  }

  async keys(): Promise<string[]> {
    return [...this.blobs.keys()];
  }

  async put(_run: string, key: string, bytes: Uint8Array): Promise<void> {
    this.blobs.set(key, bytes);
  }

  async get(_run: string, key: string): Promise<Uint8Array | undefined> {
    return this.blobs.get(key);
  }

  async drop(_run: string, key: string): Promise<void> {
    this.blobs.delete(key);
  }

  async remove(): Promise<void> {
    this.record = undefined;
    this.blobs.clear();
  }
}
