import { Worker } from "node:worker_threads";
import { explainThrow } from "../../src/failure.js";
import type { Delivery, FromThread, Job } from "./protocol.js";

/** A worker thread, as the main thread sees it. */
export class Thread {
  private readonly worker: Worker;
  private over = false;

  /** `onDeath` completes "the worker ...", and is not called after `end`. */
  constructor(onMessage: (message: FromThread) => void, onDeath: (how: string) => void) {
    // The parent's flags are for its own program: --eval or --input-type would keep the thread from starting.
    this.worker = new Worker(new URL("./entry.js", import.meta.url), { execArgv: [] });
    const die = (how: string): void => {
      if (this.over) return;
      this.over = true;
      onDeath(how);
    };
    this.worker.on("message", (message: FromThread) => this.over || onMessage(message));
    this.worker.on("error", (error: NodeJS.ErrnoException) =>
      die(error?.code === "ERR_WORKER_OUT_OF_MEMORY" ? "ran out of memory" : explainThrow(error)),
    );
    this.worker.on("exit", (status) => die(`exited with status ${status}`));
  }

  begin(job: Job): void {
    this.worker.postMessage(job);
  }

  deliver({ subject, bytes }: Delivery): void {
    // Posting a view would copy the whole buffer behind it.
    const own = new Uint8Array(bytes);
    this.worker.postMessage({ subject, bytes: own }, [own.buffer]);
  }

  end(): void {
    this.over = true;
    this.worker.unref();
    void this.worker.terminate();
  }
}
