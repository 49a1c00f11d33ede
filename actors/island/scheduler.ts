import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { IslandActor } from "./island-actor.js";

/** An island gives way to the next at the end of its epoch, or at the end of a generation after this long. */
const TURN_MS = 50;

/** Lets the islands of one worker take turns. */
export class IslandScheduler {
  /** The last epoch that islands may begin. */
  horizon = 0;
  /** No island begins another generation. */
  parked = false;
  /** Islands that have done something since this was last cleared. */
  readonly dirty = new Set<IslandActor>();
  /** Islands that may be able to go on, in the order of their turns. */
  private ready = new Set<IslandActor>();
  /** Islands whose scores are all under way. */
  private readonly scoring = new Set<IslandActor>();
  private turnEnds = 0;

  constructor(
    private readonly handler: RequestHandler,
    private readonly slice: TimeSlice,
  ) {}

  /** No island can go on until a message comes. */
  get idle(): boolean {
    return this.ready.size === 0 && this.scoring.size === 0;
  }

  wake(actor: IslandActor): void {
    if (!this.scoring.has(actor)) this.ready.add(actor);
  }

  /** Gives up on all that is being scored. */
  clear(): void {
    this.handler.abort();
    this.parked = false;
    this.ready = new Set();
    this.scoring.clear();
  }

  /** Works until the slice's slice is over, and then returns true, or until there is nothing to do. */
  work(): boolean {
    const { ready, scoring, slice } = this;
    for (const actor of scoring) if (actor.request?.done && scoring.delete(actor)) ready.add(actor);
    // Iterating a set also visits what is added on the way.
    for (const actor of ready) {
      const next = this.takeTurn(actor);
      if (next === "interrupted") return slice.due;
      ready.delete(actor);
      if (next === "ready") ready.add(actor);
      else if (next === "scoring") scoring.add(actor);
      this.turnEnds = slice.now + TURN_MS;
      if (slice.due) return true;
    }
    // One island's scores may have been another's too.
    for (const actor of scoring) if (actor.request?.done) return true;
    return false;
  }

  private takeTurn(actor: IslandActor): "ready" | "blocked" | "scoring" | "interrupted" {
    const { handler, slice } = this;
    for (;;) {
      if (!actor.request && (this.parked || !actor.begin(this.horizon, slice.now))) return "blocked";
      this.dirty.add(actor);
      while (actor.request) {
        if (!actor.request.done && slice.due) return "interrupted";
        handler.serve(actor.request);
        if (!actor.request.done) return slice.due || handler.full ? "interrupted" : "scoring";
        actor.proceed(slice.now);
      }
      if (actor.betweenEpochs || slice.now >= this.turnEnds) return "ready";
      if (slice.due) return "interrupted";
    }
  }
}
