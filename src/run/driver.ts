import { Cache, usesCache } from "../evaluation/cache.js";
import { Feeder } from "../evaluation/feeder.js";
import type { RequestHandler } from "../evaluation/handler.js";
import type { Request, Steps } from "../evaluation/request.js";
import { Scorer } from "../evaluation/scorer.js";
import { TimeSlice } from "../evaluation/time-slice.js";
import type { Island } from "../islands/island.js";
import type { Plan } from "../problem/plan.js";
import { useUsualPowers } from "./native-power.js";
import type { Reporter } from "./reporter.js";

/** A synchronous search holds the thread for this long before timers and events get a turn. */
const SLICE_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Either of these ends a part of a search early. */
export interface Interruption {
  signal?: AbortSignal;
  /** The deadline is on the clock of `performance.now()`. */
  deadline: number;
}

/** Runs a search on this thread's event loop, and scores what it asks for. */
export class Driver {
  private readonly slice = new TimeSlice(() => performance.now());
  private readonly scorer: Scorer;
  private readonly handler: RequestHandler;
  private readonly feeder: Feeder | undefined;
  /** The fitness has returned a promise, so an early start lets it work while the search does. */
  private eager = false;
  private wake = (): void => {};

  constructor(
    private readonly plan: Plan,
    concurrency: number,
    private readonly reporter?: Reporter,
  ) {
    useUsualPowers();
    this.scorer = new Scorer(plan, this.slice, concurrency, () => this.wake());
    const scorer = reporter?.timing(this.scorer) ?? this.scorer;
    const handler = usesCache(plan) ? new Cache(plan, scorer) : scorer;
    this.feeder = plan.settings.parallel ? new Feeder(handler, this.slice) : undefined;
    this.handler = this.feeder ?? handler;
  }

  get calls(): number {
    return this.scorer.calls;
  }

  /** Gives what `steps` ends with, or undefined if it was interrupted. It also scores what the `islands` have in flight. */
  async drive<T>(
    steps: Steps<T>,
    { signal, deadline }: Interruption,
    islands: readonly Island[] = [],
  ): Promise<T | undefined> {
    const { slice, handler, feeder, reporter } = this;
    const interrupted = (): boolean => signal?.aborted === true || performance.now() >= deadline;
    const beginSlice = (): void => slice.begin(Math.min(SLICE_MS, deadline - performance.now()));
    // The island that waits counts all that has come for it, in whatever order.
    const cutShort = (request: Request): undefined => {
      for (const submission of islands[request.island]?.inFlight ?? []) reporter?.expect(submission);
      reporter?.flush(true);
    };
    if (interrupted()) return undefined;
    beginSlice();
    try {
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return step.value;
        reporter?.expect(step.value);
        do {
          if (slice.due) {
            await nextTurn();
            if (interrupted()) return cutShort(step.value);
            beginSlice();
          }
          // Unless the driver is eager, a window is scored only when its oldest is needed, which gives `fitnessBatch`
          // long lists.
          if (feeder && (this.eager || !step.value.done)) for (const island of islands) feeder.add(island.inFlight);
          handler.serve(step.value);
          reporter?.flush();
          if (step.value.done || slice.due) continue;
          this.eager = !this.plan.problem.fitnessBatch;
          if (!interrupted()) await this.untilWoken({ signal, deadline: Math.min(deadline, this.scorer.nextDeadline) });
          slice.look();
          this.scorer.expire();
          reporter?.flush();
          if (!step.value.done && interrupted()) return cutShort(step.value);
        } while (!step.value.done);
      }
    } finally {
      handler.abort();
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
