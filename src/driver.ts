import { useUsualPowers } from "./native-power.js";
import type { Plan } from "./problem.js";
import type { Asking } from "./request.js";
import { Cache } from "./scoring/cache.js";
import { Pacer } from "./scoring/pacer.js";
import { Scorer } from "./scoring/scorer.js";
import type { Server } from "./scoring/server.js";

/** How long a synchronous search holds the thread before timers and events get a turn. */
const SLICE_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** What ends a piece of a search early. */
export interface Interruption {
  signal?: AbortSignal;
  /** On the clock of `performance.now()`. */
  deadline: number;
}

/** Runs a search on this thread's event loop, and scores what it asks for. */
export class Driver {
  private readonly pacer = new Pacer(() => performance.now());
  private readonly scorer: Scorer;
  private readonly server: Server;
  private wake = (): void => {};

  constructor(plan: Plan, concurrency: number) {
    useUsualPowers();
    this.scorer = new Scorer(plan, this.pacer, concurrency, () => this.wake());
    this.server = plan.settings.cache ? new Cache(plan, this.scorer) : this.scorer;
  }

  get calls(): number {
    return this.scorer.calls;
  }

  /** What `asking` ends with, or undefined if it was interrupted. */
  async drive<T>(asking: Asking<T>, { signal, deadline }: Interruption): Promise<T | undefined> {
    const { pacer, server } = this;
    const interrupted = (): boolean => signal?.aborted === true || performance.now() >= deadline;
    const beginSlice = (): void => pacer.begin(Math.min(SLICE_MS, deadline - performance.now()));
    if (interrupted()) return undefined;
    beginSlice();
    try {
      for (let step = asking.next(); ; step = asking.next()) {
        if (step.done) return step.value;
        do {
          if (pacer.due) {
            await nextTurn();
            if (interrupted()) return undefined;
            beginSlice();
          }
          server.serve(step.value);
          if (step.value.done || pacer.due) continue;
          if (!interrupted()) await this.untilWoken({ signal, deadline: Math.min(deadline, this.scorer.nextDeadline) });
          pacer.look();
          this.scorer.expire();
          if (!step.value.done && interrupted()) return undefined;
        } while (!step.value.done);
      }
    } finally {
      server.abort();
    }
  }

  private async untilWoken({ signal, deadline }: Interruption): Promise<void> {
    const woken = new Promise<void>((resolve) => {
      this.wake = resolve;
    });
    const { wake } = this;
    const wait = Math.min(LONGEST_TIMER_MS, deadline - performance.now());
    const timer = Number.isFinite(deadline) ? setTimeout(wake, wait) : undefined;
    signal?.addEventListener("abort", wake);
    await woken;
    signal?.removeEventListener("abort", wake);
    clearTimeout(timer);
  }
}

/** Browsers have no `setImmediate`, and slow a hidden page's timers to one a second. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") {
      setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(null);
  });
}
