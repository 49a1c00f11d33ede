import type { Steps } from "../evaluation/request.js";
import type { Population } from "../population/population.js";
import type { Events } from "../result/trace.js";

/** What a strategy keeps beside its population: numbers, strings, booleans, null, Float64Arrays, lists and records. */
export type SearchState = object;

/** A strategy between two generations. */
export interface SavedSearch {
  population: Population;
  search?: SearchState;
}

/**
 * The search that an island runs. It gets every score through the island's tracker, and every random number from the
 * island's stream. To be named in the result, it sets `tracker.searcher` before it asks.
 */
export interface Strategy {
  /** The last whole generation, always of the island's size. The trace and the emigrants come from it. */
  readonly population: Population;
  /** One generation, which yields at least once so that the driver gets a turn. */
  evolve(events: Events): Steps;
  immigrate(arrivals: readonly Population[]): void;
  /** Only between generations. The island copies it, and gives a restored strategy a copy of its own. */
  save?(): SearchState;
}
