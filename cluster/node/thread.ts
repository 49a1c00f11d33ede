import { type TransferListItem, Worker } from "node:worker_threads";
import { explainThrow } from "../../src/failure.js";
import { KILL_GRACE_SECONDS } from "../program/tree.js";
import { shareCodeCache } from "../worker/code-cache.js";
import { signalDescendants } from "../worker/descendants.js";
import type { Delivery, FromThread, ToThread } from "../worker/protocol.js";

/** A thread that has not ended this long after it was told to is taken to be waiting for a child process. */
const STUCK_MS = 150;

export interface ThreadOwner {
  onMessage(message: FromThread): void;
  /** `how` completes "the worker ...". The thread does not call this after `end`. */
  onDeath(how: string): void;
}

const NO_OWNER: ThreadOwner = { onMessage() {}, onDeath() {} };

/** Starts, feeds and ends one worker thread, from the main thread. */
export class Thread {
  alive = true;
  /** Resolves when the thread has loaded atoll, or has ended. */
  readonly started: Promise<void>;
  /** The thread has this folder in /proc, once it has started on Linux. */
  task: string | undefined = undefined;
  private readonly worker: Worker;

  constructor(public owner: ThreadOwner = NO_OWNER) {
    shareCodeCache();
    // The parent's flags are for its own program: --eval or --input-type would keep the thread from starting.
    this.worker = new Worker(new URL("./thread.cjs", import.meta.url), { execArgv: [] });
    this.started = new Promise((resolve) => this.worker.once("message", () => resolve()).once("exit", () => resolve()));
    this.worker.on("message", (message: FromThread) => {
      if (message.kind === "started") this.task = message.task;
      else if (this.alive) this.owner.onMessage(message);
    });
    this.worker.on("error", (error: NodeJS.ErrnoException) =>
      this.die(error?.code === "ERR_WORKER_OUT_OF_MEMORY" ? "ran out of memory" : explainThrow(error)),
    );
    this.worker.on("exit", (status) => this.die(`exited with status ${status}`));
  }

  post(message: ToThread, transfer?: TransferListItem[]): void {
    this.worker.postMessage(message, transfer);
  }

  deliver({ subject, bytes }: Delivery): void {
    // Posting a view would copy the whole buffer behind it.
    const own = new Uint8Array(bytes);
    this.post({ kind: "deliver", subject, bytes: own }, [own.buffer]);
  }

  end(): void {
    if (!this.alive) return;
    this.alive = false;
    this.worker.unref();
    // A thread that waits in execSync cannot be ended, nor can this process, until its child has.
    const timers = [
      setTimeout(() => this.task && signalDescendants(this.task, "SIGTERM"), STUCK_MS),
      setTimeout(() => this.task && signalDescendants(this.task, "SIGKILL"), STUCK_MS + 1000 * KILL_GRACE_SECONDS),
    ];
    void this.worker.terminate().then(() => timers.forEach(clearTimeout));
  }

  private die(how: string): void {
    if (!this.alive) return;
    this.alive = false;
    this.owner.onDeath(how);
  }
}
