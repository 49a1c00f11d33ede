import type { JournalEntry, JournalPort } from "../../../actors/journal-entry.js";
import { packEntries, unpackEntries } from "../../../cluster/store/journal.js";
import type { Clock } from "./clock.js";
import { type Host, LATENCY_MS } from "./network.js";
import type { SimulatedThread } from "./thread.js";

/** The store answers after this long, however much it is asked. */
const STORE_MS = 2 + 2 * LATENCY_MS;
/** A thread that is not measured is taken to need this long to pass over an entry of another island. */
const SKIP_MS = 0.001;
const APPENDS_A_CHUNK = 200;
/** The system commits this memory only as it is written. */
const MOST_BYTES = 2 ** 31;

interface Reader {
  from: number;
  deliver(end: number): void;
}

/** Keeps a run's journal as its real bytes, outside the heap. A position is the number of appends before it. */
export class FleetJournal {
  /** The store has sent this much to those who read. */
  readBytes = 0;
  private readonly bytes = Buffer.allocUnsafeSlow(MOST_BYTES);
  private readonly bytesBefore = [0];
  private readonly entriesBefore = [0];
  private readonly positionsOf = new Map<number, number[]>();

  /** A node has a read under way while it is listed here, with those who wait for the next. */
  private readonly readers = new Map<Host, Reader[]>();

  constructor(private readonly clock: Clock) {}

  /** A worker that is not measured gets only the appends of its `islands`, but waits as if it had got all. */
  portOf(host: Host, thread: SimulatedThread, islands: () => number[]): JournalPort {
    const { clock, entriesBefore } = this;
    const { load } = thread;
    return {
      mode: "auto",
      append: (entries, onStored) => {
        const bytes = packEntries(entries);
        if (load) load.bytes += bytes.length;
        thread.afterTurn(() =>
          clock.at(host.up.pass(clock.now, bytes.length) + STORE_MS, () => {
            const position = this.store(entries, bytes);
            thread.post(() => onStored(position));
          }),
        );
      },
      read: (from, onEntry, onEnd, filter) => {
        const give = (start: number, end: number): void => {
          const bytes = this.bytes.subarray(this.bytesBefore[start], this.bytesBefore[end]);
          if (load) load.bytes += bytes.length;
          for (const entry of unpackEntries(bytes, filter)) onEntry(entry, start);
        };
        const deliver = (end: number): void => {
          if (load) {
            for (let at = from; at < end; at += APPENDS_A_CHUNK)
              thread.post(() => give(at, Math.min(end, at + APPENDS_A_CHUNK)));
          } else {
            const own = new Set(islands().flatMap((island) => this.positionsOf.get(island) ?? []));
            thread.post(() => {
              thread.spend(SKIP_MS * (entriesBefore[end] - entriesBefore[from]));
              for (const at of own) if (at >= from && at < end) give(at, at + 1);
            });
          }
          thread.post(() => onEnd(end));
        };
        thread.afterTurn(
          () => this.readers.get(host)?.push({ from, deliver }) ?? this.fetch(host, [{ from, deliver }]),
        );
      },
    };
  }

  /** As in a real node's relay, the workers that ask during one read share the next. */
  private fetch(host: Host, readers: Reader[]): void {
    const { clock, bytesBefore } = this;
    const waiting: Reader[] = [];
    this.readers.set(host, waiting);
    const from = Math.min(...readers.map((reader) => reader.from));
    const end = bytesBefore.length - 1;
    const bytes = bytesBefore[end] - bytesBefore[from];
    this.readBytes += bytes;
    clock.at(host.down.pass(clock.now, bytes) + STORE_MS, () => {
      for (const { deliver } of readers) deliver(end);
      if (waiting.length > 0) this.fetch(host, waiting);
      else this.readers.delete(host);
    });
  }

  private store(entries: JournalEntry[], bytes: Uint8Array): number {
    const { bytesBefore, entriesBefore, positionsOf } = this;
    const position = bytesBefore.length - 1;
    for (const { island } of entries) {
      if (!positionsOf.has(island)) positionsOf.set(island, []);
      positionsOf.get(island)?.push(position);
    }
    this.bytes.set(bytes, bytesBefore[position]);
    bytesBefore.push(bytesBefore[position] + bytes.length);
    entriesBefore.push(entriesBefore[position] + entries.length);
    return position + 1;
  }
}
