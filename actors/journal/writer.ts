import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { JournalEntry, JournalPort } from "../journal-entry.js";
import type { WorkerContext } from "../worker-context.js";

/** Work that takes this long goes to the store at once, from the worker that did it. */
export const SLOW_MS = 20;
/** Quicker work goes to the store together, this often. */
const GROUP_MS = 100;
/** After work that took this long, a worker waits until it is stored, so that a kill costs only what is in flight. */
export const WORTH_WAITING_MS = 100;
/** The wait lasts no longer than this, or than the work took, so that the run goes on while the store is away. */
const LONGEST_WAIT_MS = 1000;
/** Work stops while this much is waiting for the store, so that memory stays bounded. */
const MOST_BACKLOG_BYTES = 32 * 2 ** 20;

/** Gives about the room that an entry takes in the store. */
export function sizeOf(entry: JournalEntry): number {
  const details = entry.kind === "call" || entry.details.length === 0 ? 0 : JSON.stringify(entry.details).length;
  return 100 + entry.genes.byteLength + 12 * entry.ids.length + details;
}

/** Sends one worker's entries to the store, and knows which of them are safe. It outlasts the terms. */
export class JournalWriter {
  /** The last append that was acknowledged lies before this position. */
  position = 0;
  private unsent: JournalEntry[] = [];
  private unsentBytes = 0;
  private backlogBytes = 0;
  /** These callbacks wait for the last append. The list is undefined once that is stored. */
  private callbacks: (() => void)[] | undefined = undefined;
  private sentAt = Number.NEGATIVE_INFINITY;
  private waitUntil = 0;

  constructor(
    readonly port: JournalPort,
    private readonly context: WorkerContext,
    private readonly slice: TimeSlice,
  ) {}

  /** The worker should begin no evaluation yet. It is woken when that changes. */
  get busy(): boolean {
    return this.backlogBytes > MOST_BACKLOG_BYTES || this.slice.now < this.waitUntil;
  }

  get due(): boolean {
    return this.slice.now - this.sentAt >= GROUP_MS;
  }

  add(entry: JournalEntry, bytes = sizeOf(entry)): void {
    this.unsent.push(entry);
    this.unsentBytes += bytes;
  }

  /** Sends what has been added. If that is this worker's own work, `tookMs` says how long it took. */
  send(tookMs = 0): void {
    const { slice, context, unsentBytes } = this;
    this.sentAt = slice.now;
    if (this.unsent.length === 0) return;
    const callbacks: (() => void)[] = [];
    this.callbacks = callbacks;
    this.backlogBytes += unsentBytes;
    this.unsentBytes = 0;
    this.port.append(this.unsent.splice(0), (position) => {
      const wasBusy = this.busy;
      this.position = Math.max(this.position, position);
      this.backlogBytes -= unsentBytes;
      if (this.callbacks === callbacks) [this.callbacks, this.waitUntil] = [undefined, 0];
      for (const callback of callbacks) callback();
      if (wasBusy) context.wake();
    });
    if (tookMs < WORTH_WAITING_MS) return;
    this.waitUntil = slice.now + Math.min(LONGEST_WAIT_MS, tookMs);
    this.wakeAfterWait(this.waitUntil, slice.now);
  }

  /** A timer may fire early, and nothing else would wake an evaluator while the store is away. */
  private wakeAfterWait(until: number, now: number): void {
    const { context } = this;
    if (now >= until) context.wake();
    else context.later(until - now + 1, () => this.waitUntil === until && this.wakeAfterWait(until, context.clock()));
  }

  /** Calls back once all that has been added is stored. */
  whenStored(act: () => void): void {
    this.send();
    if (this.callbacks) this.callbacks.push(act);
    else act();
  }
}
