// On a crowded machine, busy workers must leave the main thread a core for its heartbeats and leases. A worker that
// mostly waits keeps its priority, since a lower one would only make it late each time that it wakes.
import { readFileSync } from "node:fs";
import { getPriority, setPriority } from "node:os";
import { descendantThreads } from "./descendants.js";

/** A thread is busy if it has had a core, or has waited for one, for this share of the time. */
const BUSY_SHARE = 0.5;
const LEAST_SPAN_MS = 500;

/** Lowers the priority of a thread, by default the calling one. Only Linux gives a thread a priority of its own. */
export function lowerPriority(thread = 0): void {
  try {
    if (process.platform === "linux") setPriority(thread, Math.min(19, getPriority() + 12));
  } catch {
    // Some sandboxes forbid a change of priority, and no result depends on it.
  }
}

/** Watches a thread from outside, since one that is deep in an evaluation cannot act for itself. */
export class PriorityWatch {
  private last: { at: number; runnableMs: number } | undefined;

  /** `task` is the thread's folder in /proc. */
  constructor(private readonly task: string) {
    this.last = this.measure();
    if (!this.last) this.lower();
  }

  /** Lowers the thread's priority for good, if it has been busy since the last look, or has a child that may be. */
  look(): void {
    const { last } = this;
    if (!last || performance.now() - last.at < LEAST_SPAN_MS) return;
    const now = this.measure();
    this.last = now;
    const busy = now && now.runnableMs - last.runnableMs > BUSY_SHARE * (now.at - last.at);
    const descendants = descendantThreads(this.task);
    if (busy || descendants.length > 0) this.lower();
    for (const thread of descendants) lowerPriority(thread);
  }

  private lower(): void {
    this.last = undefined;
    lowerPriority(Number(this.task.slice(this.task.lastIndexOf("/") + 1)));
  }

  /** Gives undefined if the thread has ended, or the kernel keeps no such figures. */
  private measure(): PriorityWatch["last"] {
    try {
      const [running, waiting] = readFileSync(`${this.task}/schedstat`, "utf8").split(" ").map(Number);
      return running > 0 ? { at: performance.now(), runnableMs: (running + waiting) / 1e6 } : undefined;
    } catch {
      return undefined;
    }
  }
}
