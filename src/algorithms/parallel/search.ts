import type * as z from "zod/mini";
import type { Evaluation } from "../../evaluation/evaluation.js";
import type { EvaluationTracker } from "../../evaluation/tracker.js";
import type { Outputs } from "../../outputs.js";
import type { Population } from "../../population/population.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { SearchState, StateContext } from "../strategy.js";

export interface Proposal<Note> {
  /** These are the genes of one genome. No one may change them from now on. */
  genes: Float64Array;
  /** The result names this search if the genome turns out to be the best. */
  searcher?: string;
  /** The search gets its note back with the result. It is plain data, and is saved while the genome is in flight. */
  note: Note;
}

/** A source says where a scored genome comes from if the search did not propose it. */
export type Source = "suggestion" | "migrant" | "local search" | "earlier search";

/**
 * A parallel search does not wait, and is a state machine on plain data. It is asked to propose until its island's
 * window is full, is given the oldest result, and is asked again. The calls come in one order however the scores
 * arrive.
 */
export interface ParallelSearch<Note = unknown> {
  /** This gives the next genome, or undefined if the search needs a result first. */
  propose(): Proposal<Note> | undefined;
  /**
   * This takes the result of the oldest proposal. Before a local search, all results come with no `propose` between.
   */
  take(proposal: Proposal<Note>, evaluation: Evaluation): void;
  /** This takes a scored genome from elsewhere, at any time, and may keep its genes. The outputs may be missing. */
  admit(genes: Float64Array, merit: number, source: Source, outputs?: Outputs): void;
  /**
   * This does a short piece of any long work, such as fitting a model, and says whether there is more. It is called
   * until there is none before each `propose`, and between the calls the workers get their next tasks.
   */
  work?(): boolean;
  /** This has the island's size. Without it, the latest results and the best stand for the generation. */
  readonly population?: Population;
  /** The strategy calls this between generations, and copies what it is given. */
  save(): SearchState;
}

export interface SearchContext {
  plan: Plan;
  /** A search reads the champion and the counts here. It submits nothing itself. */
  tracker: EvaluationTracker;
  random: Random;
  /** The island keeps this many evaluations in flight. */
  width: number;
}

export interface ParallelSearchClass<Note = unknown> {
  /** The search may keep and change what is `saved`, which has been checked. */
  new (context: SearchContext, saved?: SearchState): ParallelSearch<Note>;
  /** The schemas check the shapes and sizes of a saved state, and of a saved note. */
  schemas(context: StateContext): { state: z.ZodMiniType; note: z.ZodMiniType };
}
