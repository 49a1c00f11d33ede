import { setTimeout as sleep } from "node:timers/promises";
import type { RunRecord } from "../store/record.js";
import type { RunRepository } from "../store/runs.js";
import { StoreUnavailable } from "../store/store.js";
import type { JournalReply, JournalRequest } from "../worker/protocol.js";

const RETRY_MS = 250;

type Reply = (reply: JournalReply) => void;

/**
 * Carries one node's entries to a run's journal, and reads it for the workers. While the store is away the entries wait
 * here, also after their workers have gone.
 */
export class JournalRelay {
  private queue: { bytes: Uint8Array; reply: Reply }[] = [];
  private writing = false;
  private closed = false;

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
    if (request.kind === "read") this.read(request, reply).catch(this.onError);
    else {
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

  private async read({ id, from }: JournalRequest & { kind: "read" }, reply: Reply): Promise<void> {
    let position = from;
    await this.persist(async () => {
      for await (const { bytes, before, after } of this.repository.store.readJournal(this.record.name, position)) {
        // Posting a view would copy the whole buffer behind it.
        reply({ kind: "entries", id, bytes: new Uint8Array(bytes), before });
        position = after;
      }
      reply({ kind: "readEnd", id, position });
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
