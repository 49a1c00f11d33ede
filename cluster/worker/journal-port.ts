import type { EntryFilter, JournalEntry, JournalPort } from "../../actors/journal-entry.js";
import { packEntries, unpackEntries } from "../store/journal.js";
import type { JournalReply, PostToNode } from "./protocol.js";

interface Read {
  onEntry(entry: JournalEntry, before: number): void;
  onEnd(position: number): void;
  filter: EntryFilter | undefined;
}

/** A worker thread packs and unpacks entries itself, so that its node only moves bytes. */
export class ThreadJournalPort implements JournalPort {
  private readonly appends: ((position: number) => void)[] = [];
  private readonly reads = new Map<number, Read>();
  private lastRead = 0;

  constructor(
    readonly mode: JournalPort["mode"],
    private readonly post: PostToNode,
  ) {}

  append(entries: JournalEntry[], onStored: (position: number) => void): void {
    const bytes = packEntries(entries);
    this.appends.push(onStored);
    this.post({ kind: "append", bytes }, [bytes.buffer]);
  }

  read(from: number, onEntry: Read["onEntry"], onEnd: Read["onEnd"], filter?: EntryFilter): void {
    this.reads.set(++this.lastRead, { onEntry, onEnd, filter });
    this.post({ kind: "read", id: this.lastRead, from });
  }

  receive(reply: JournalReply): void {
    if (reply.kind === "stored") this.appends.shift()?.(reply.position);
    else if (reply.kind === "entries") {
      const read = this.reads.get(reply.id);
      for (const entry of unpackEntries(reply.bytes, read?.filter)) read?.onEntry(entry, reply.before);
    } else {
      this.reads.get(reply.id)?.onEnd(reply.position);
      this.reads.delete(reply.id);
    }
  }
}
