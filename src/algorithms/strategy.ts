import type * as z from "zod/mini";
import type { Steps } from "../evaluation/request.js";
import type { EvaluationTracker } from "../evaluation/tracker.js";
import type { Space } from "../genome/genome.js";
import type { Emigrants } from "../population/migration.js";
import type { Population } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { Random } from "../random/random.js";
import type { Events } from "../result/trace.js";
import type { Algorithm } from "../settings/algorithm-names.js";

/**
 * A search state is all that a strategy keeps beside its population. It is plain data: numbers, strings, booleans,
 * null, Float64Arrays, lists and records.
 */
export type SearchState = object;

/** A strategy goes on from this between two generations. Without `search`, it starts anew from the population. */
export interface SavedSearch {
  population: Population;
  search?: SearchState;
}

/**
 * A strategy runs one algorithm on one island. It gets every score through the island's tracker, and every random
 * number from the island's stream. To be named in the result, it sets `tracker.searcher` before it asks for scores.
 */
export interface Strategy {
  /** This is the last whole generation, always of the island's size. The trace and the emigrants come from it. */
  readonly population: Population;
  /** This makes one generation. It must yield at least once, so that the driver gets a turn. */
  evolve(events: Events): Steps;
  immigrate(arrivals: readonly Emigrants[]): void;
  /** The island calls this only between generations, and copies what it is given. */
  save?(): SearchState;
}

/** These facts decide the shape and the sizes of a search state. */
export interface StateContext {
  algorithm: Algorithm;
  space: Space;
  /** The island's population has this size. */
  size: number;
  /** The problem has this many objectives, or 0 if its scores are plain numbers. */
  objectives: number;
  parallel: boolean;
}

/** A state format says how a strategy's search state is read back. */
export interface StateFormat {
  /** The entry for a version turns a state of that version into one of the next. "auto" uses none. */
  upgrades?: Record<number, (old: unknown) => unknown>;
  /** The schema checks the shape and the sizes of a state of the current version. */
  schema(context: StateContext): z.ZodMiniType;
}

export interface StrategyClass {
  /** The strategy may keep and change what is `saved`, whose search state has been upgraded and checked. */
  new (plan: Plan, tracker: EvaluationTracker, random: Random, saved?: SavedSearch): Strategy;
  /** A strategy has a state format if and only if it has `save`. */
  readonly stateFormat?: StateFormat;
}
