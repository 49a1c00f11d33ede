import type { Archive } from "../../pareto/archive.js";
import type { ParallelSearch, ParallelSearchClass, SearchContext } from "../parallel/search.js";
import type { SearchState } from "../strategy.js";

/**
 * A search with several objectives is written once, as one that does not wait. Without `parallel` it runs in rounds
 * (rounds.ts): it proposes some genomes, and gets all their results before it proposes again.
 */
export interface ParetoSearch<Note> extends ParallelSearch<Note> {
  /** The next round should have at most this many proposals, and has at least one. */
  readonly roundSize: number;
  readonly population: NonNullable<ParallelSearch["population"]>;
}

export interface ParetoSearchClass<Note> extends ParallelSearchClass<Note> {
  new (context: SearchContext, saved?: SearchState): ParetoSearch<Note>;
}

/** The archive has every result by the time the search takes it, and every migrant by the time the search admits it. */
export const archiveOf = ({ tracker }: SearchContext): Archive => tracker.front?.archive as Archive;
