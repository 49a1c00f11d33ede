import type { GenesOf, Genome } from "../genome/genome.js";
import type { MixedGenome } from "../genome/mixed.js";
import type { Output, Outputs } from "../outputs.js";
import type { Goal } from "../population/population.js";
import type { Settings } from "../settings/declarations.js";
import type { Chart } from "./charts.js";
import type { Input } from "./input.js";
import type { Bounds } from "./objectives.js";

/** NaN, null and the worst infinity are failed scores. */
export type Score = number | null;

/** `S`, the type of what a fitness returns, must fit this bound. Unlike `Outputs`, it also fits an interface. */
export type AnyScore<S> =
  Score | (object & { readonly [Name in keyof S]: Output | undefined } & { [Symbol.iterator]?: never });

/** Gives the record among what a fitness returns. */
export type OutputsOf<S> = [Exclude<S, Score>] extends [never] ? Outputs : Exclude<S, Score>;

/** Only an output that can be a number can be an objective, or have a limit. */
type ByNumericOutput<O, Value> = {
  [Name in keyof O as [Extract<O[Name], number>] extends [never] ? never : Name]?: Value;
};

export interface FitnessContext {
  /**
   * Gives a number that is uniform on (0, 1), from a stream that belongs to this evaluation and is the same in every
   * repeat of the run.
   */
  random(): number;
  /** The signal aborts when the score is no longer wanted. */
  readonly signal: AbortSignal;
  /**
   * The slot numbers the evaluations in flight on this node from 0, and no two have the same. Use it to pick a GPU, a port
   * or a licence. A score must not depend on it.
   */
  readonly slot: number;
}

/** A user hands in a genome in this form. */
export type GivenGenes<G extends Genome> = [G] extends [MixedGenome] ? GenesOf<G> : ArrayLike<number>;
type Slopes<G extends Genome> = [G] extends [MixedGenome]
  ? { [Name in keyof G["fields"]]?: number }
  : ArrayLike<number>;

/** `S` is what the fitness returns: a number, or with `objectives` a record of outputs. */
export interface Problem<G extends Genome = Genome, S = Score | Outputs> {
  genome: G;
  /** The goal is "maximize" unless given. */
  goal?: Goal;
  /** Where a score is a record of outputs, `objectives` names those to optimise, and takes the place of `goal`. */
  objectives?: NoInfer<ByNumericOutput<OutputsOf<S>, Goal>>;
  /** A genome is feasible only if these outputs lie within their bounds. */
  subjectTo?: NoInfer<ByNumericOutput<OutputsOf<S>, Bounds>>;
  /** `x` is the function's own to keep or change. */
  fitness?(x: GenesOf<G>, context: FitnessContext): S | PromiseLike<S>;
  /**
   * `fitnessBatch` takes the place of `fitness`. It gets many genomes in one call, and gives their scores in the same
   * order.
   */
  fitnessBatch?(xs: GenesOf<G>[]): ArrayLike<S> | PromiseLike<ArrayLike<S>>;
  /**
   * A program and its arguments take the place of `fitness`. The program reads a genome as a line of JSON, and prints
   * the score.
   */
  command?: readonly string[];
  /**
   * These follow `command`, with each `{{gene}}` filled in. The arguments in an inner list are left out together where one
   * of their fields is inactive.
   */
  args?: readonly (string | readonly string[])[];
  /** Each evaluation's `command` gets its own copy of these files and folders, which lie beside the problem file. */
  files?: readonly string[];
  /** These are the files to write for each evaluation, and the path of each one's template. */
  templates?: Readonly<Record<string, string>>;
  /** Each output is the first group of the pattern's last match in that file, or with no `file` in standard output. */
  read?: Readonly<Record<string, { file?: string; pattern: string | RegExp }>>;
  /** Files that match these patterns are kept from the best and the failed evaluations. */
  keep?: readonly string[];
  /** What an evaluation leaves in its folder stays there for later ones. */
  reuseFolder?: boolean;
  /** The `command` stays up, and answers a line with a line. */
  persistent?: boolean;
  /** Gives numbers that are all at most 0 where `x` is feasible. The search calls the fitness only there. */
  constraints?(x: GenesOf<G>): ArrayLike<number> | number;
  /** Gives the slopes of the fitness, for local search. Without it they come from finite differences. */
  gradient?(x: GenesOf<G>, context: FitnessContext): Slopes<G> | PromiseLike<Slopes<G>>;
  /** `improve` is a local search of your own, for any genome, which `localSearch` then uses. */
  improve?(x: GenesOf<G>, context: FitnessContext): GivenGenes<G> | PromiseLike<GivenGenes<G>>;
  /** Says what a genome means. The answer is shown with the result, as `decoded`. */
  describe?(x: GenesOf<G>, context: FitnessContext): unknown;
  /** Gives charts of the best genome, for `atoll report`. They are kept with the result. */
  charts?(x: GenesOf<G>, context: FitnessContext): readonly Chart[] | PromiseLike<readonly Chart[]>;
  settings?: Settings<GenesOf<G>>;
}

export type ProblemFunction<G extends Genome = Genome, S = Score | Outputs> = (
  input: Input,
) => Problem<G, S> | Promise<Problem<G, S>>;

/** Only a mixed genome's own type says anything about `x`. */
type Defined<G extends Genome, S> = [G] extends [MixedGenome] ? Problem<G, Score | S> : Problem<Genome, Score | S>;

/** Gives a problem, or a function that builds one, its types. It changes nothing. */
export function defineProblem<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: Problem<G, S>,
): Defined<G, S>;
export function defineProblem<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: (input: Input) => Problem<G, S>,
): (input: Input) => Defined<G, S>;
export function defineProblem<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: ProblemFunction<G, S>,
): (input: Input) => Defined<G, S> | Promise<Defined<G, S>>;
export function defineProblem(problem: unknown): unknown {
  return problem;
}
