import { setTimeout as sleep } from "node:timers/promises";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import { StoreUnavailable } from "../store/store.js";
import type { JournalReply, JournalRequest } from "../worker/protocol.js";

const RETRY_MS = 250;

type Reply = (reply: JournalReply) => void;
type Reader = { id: number; from: number; reply: Reply };

/**
 * Carries one node's entries to a run's journal, and reads it for the workers. While the store is away the entries wait
 * here, also after their workers have gone.
 */
export class JournalRelay {
  private queue: { bytes: Uint8Array; reply: Reply }[] = [];
  private writing = false;
  private closed = false;
  private readonly readers: Reader[] = [];
  private reading = false;

  /** `onError` is called when the journal cannot be used, as when the store is full. */
  constructor(
    private readonly repository: RunRepository,
    private readonly record: Pick<RunRecord, "name" | "createdAt">,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Some entries have not yet been stored. */
  get pending(): boolean {
    return this.writing;
  }

  serve(request: JournalRequest, reply: Reply): void {
    if (request.kind === "read") {
      this.readers.push({ id: request.id, from: request.from, reply });
      if (!this.reading) void this.readForAll();
    } else {
      this.queue.push({ bytes: request.bytes, reply });
      if (!this.writing) this.write().catch(this.onError);
    }
  }

  /** Gives up on a store that is away. */
  close(): void {
    this.closed = true;
  }

  private async write(): Promise<void> {
    const { store } = this.repository;
    this.writing = true;
    try {
      while (this.queue.length > 0) {
        const group = [...this.queue];
        const bytes = group.length === 1 ? group[0].bytes : Buffer.concat(group.map((append) => append.bytes));
        const position = await this.persist(() => store.append(this.record.name, bytes));
        if (position === undefined) return;
        this.queue = this.queue.slice(group.length);
        for (const { reply } of group) reply({ kind: "stored", position });
      }
    } finally {
      this.writing = false;
    }
  }

  /** Those who ask during one read share the next, so that a node's link does not carry a copy for each worker. */
  private async readForAll(): Promise<void> {
    this.reading = true;
    while (this.readers.length > 0) await this.read(this.readers.splice(0)).catch(this.onError);
    this.reading = false;
  }

  private async read(readers: readonly Reader[]): Promise<void> {
    let position = Math.min(...readers.map(({ from }) => from));
    await this.persist(async () => {
      for await (const { bytes, before, after } of this.repository.store.readJournal(this.record.name, position)) {
        // Posting a view would copy the whole buffer behind it.
        for (const { id, from, reply } of readers)
          if (after > from) reply({ kind: "entries", id, bytes: new Uint8Array(bytes), before });
        position = after;
      }
      for (const { id, from, reply } of readers) reply({ kind: "readEnd", id, position: Math.max(from, position) });
    });
  }

  /** Tries until the store answers. It gives undefined if the run has been removed meanwhile. */
  async persist<T>(act: () => Promise<T>): Promise<T | undefined> {
    const { name, createdAt } = this.record;
    for (let retry = false; !(retry && this.closed); retry = true) {
      try {
        if (retry && (await this.repository.read(name))?.record.createdAt !== createdAt) break;
        return await act();
      } catch (error) {
        if (!(error instanceof StoreUnavailable)) throw error;
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
    return undefined;
  }
}
