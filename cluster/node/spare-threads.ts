import { Thread } from "./thread.js";

/** Holds threads that have loaded atoll and no problem yet, so that a run need not wait for its workers to start. */
export class SpareThreads {
  constructor(private threads: Thread[] = []) {}

  take(): Thread | undefined {
    return this.threads.shift();
  }

  /** Starts threads until there are `count`, and resolves when they have loaded or died. */
  async fill(count: number): Promise<void> {
    while (this.threads.length < count) this.threads.push(new Thread());
    await Promise.all(this.threads.map(({ started }) => started));
  }

  close(): void {
    for (const thread of this.threads.splice(0)) thread.end();
  }
}
