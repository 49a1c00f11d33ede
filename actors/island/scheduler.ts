import { Feeder } from "../../src/evaluation/feeder.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import { Submission } from "../../src/evaluation/window.js";
import type { IslandActor } from "./island-actor.js";

/**
 * An island gives way to the next at the end of its epoch, or at the end of a generation once it has run for this long.
 */
const TURN_MS = 50;

/** Lets the islands of one worker take turns. An island is ready, waiting for scores, or blocked and in neither set. */
export class IslandScheduler {
  /** Islands may begin no epoch after this one. */
  horizon = 0;
  /** While the scheduler is parked, no island begins another generation. */
  parked = false;
  /** These islands have changed since their last report. */
  readonly dirty = new Set<IslandActor>();
  /** These islands may be able to go on, and stand in the order of their turns. */
  private readonly ready = new Set<IslandActor>();
  /** These islands have all their genomes under way. Each is ready again once its request is done. */
  private readonly waiting = new Set<IslandActor>();
  private turnEnds = 0;
  private readonly handler: RequestHandler;
  private readonly feeder: Feeder | undefined;
  /** The run is ending, so a window is scored only while its island waits for it. */
  private ending = false;
  /** The islands used up the last slice, so the next one only hands out what they proposed. */
  private feedsNext = false;

  constructor(
    handler: RequestHandler,
    private readonly slice: TimeSlice,
    parallel: boolean,
  ) {
    this.feeder = parallel ? new Feeder(handler, slice) : undefined;
    this.handler = this.feeder ?? handler;
  }

  /** No island can go on until a message comes. */
  get idle(): boolean {
    return this.ready.size === 0 && this.waiting.size === 0;
  }

  wake(actor: IslandActor): void {
    if (!this.waiting.has(actor)) this.ready.add(actor);
  }

  /** Gives up on all that is being scored. */
  clear(): void {
    this.handler.abort();
    this.parked = false;
    this.ending = true;
    this.ready.clear();
    this.waiting.clear();
  }

  /** Works until the slice is over, and then returns true, or until there is nothing to do. */
  work(): boolean {
    const { feeder, slice } = this;
    if (!feeder) return this.takeTurns();
    feeder.feed();
    if (this.feedsNext) {
      this.feedsNext = false;
      return true;
    }
    const more = this.takeTurns();
    this.feedsNext = more && slice.due;
    return more || feeder.hasWork;
  }

  private takeTurns(): boolean {
    const { ready, slice, feeder } = this;
    // Iterating a set also visits what is added on the way.
    for (const actor of ready) {
      const next = this.takeTurn(actor);
      // The window stays busy while its island waits for migrants or for a grant.
      if (!this.ending && !this.parked && !actor.ended) feeder?.add(actor.inFlight);
      if (next === "interrupted") return slice.due;
      ready.delete(actor);
      if (next === "ready") ready.add(actor);
      else if (next === "waiting") this.wait(actor);
      // The cache may have handed genomes of a failed island to those that wait, which must then ask for them.
      else if (actor.error) for (const other of this.waiting) this.resume(other);
      this.turnEnds = slice.now + TURN_MS;
      if (slice.due) return true;
    }
    return false;
  }

  private wait(actor: IslandActor): void {
    this.waiting.add(actor);
    if (actor.request) actor.request.onDone = () => this.resume(actor);
  }

  private resume(actor: IslandActor): void {
    if (this.waiting.delete(actor)) this.ready.add(actor);
  }

  private takeTurn(actor: IslandActor): "ready" | "blocked" | "waiting" | "interrupted" {
    const { handler, slice } = this;
    for (;;) {
      if (!actor.request && (this.parked || !actor.begin(this.horizon, slice.now))) return "blocked";
      this.dirty.add(actor);
      while (actor.request) {
        const { request } = actor;
        if (!request.done) this.feeder?.add(actor.inFlight);
        if (!request.done && slice.due) return "interrupted";
        handler.serve(request);
        if (!request.done && request instanceof Submission) return "waiting";
        if (!request.done) return slice.due || handler.full ? "interrupted" : "waiting";
        actor.proceed(slice.now);
        // Many results may be in already, and the workers must not wait until all have been taken.
        if (this.feeder && actor.request && slice.due) return "interrupted";
      }
      if (actor.betweenEpochs || slice.now >= this.turnEnds) return "ready";
      if (slice.due) return "interrupted";
    }
  }
}
