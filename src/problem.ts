import type { Chart } from "./charts.js";
import { badValue, InputError, oneOf } from "./errors.js";
import { isRecord, refuseUnknownFields } from "./fields.js";
import { checkGenome, type GenesOf, type Genome, plainGenome, type Space, shownGenes } from "./genome.js";
import type { Input } from "./input.js";
import type { MixedGenome } from "./mixed.js";
import type { Goal } from "./population.js";
import { screen } from "./scoring/constraints.js";
import { DECLARATIONS, type FullSettings, OTHER_NAMES, type Settings } from "./settings/declarations.js";
import { checkSettings, type PlainSettings, plainSettings, resolveSettings } from "./settings/resolve.js";

/** NaN, null and the worst infinity are failed scores. */
export type Score = number | null;

export interface FitnessContext {
  /** Uniform on (0, 1), from a stream that belongs to this evaluation and is the same in every repeat of the run. */
  random(): number;
  /** Aborts when the score is no longer wanted. */
  readonly signal: AbortSignal;
}

/** A genome that a user hands in. */
export type GivenGenes<G extends Genome> = [G] extends [MixedGenome] ? GenesOf<G> : ArrayLike<number>;
type Slopes<G extends Genome> = [G] extends [MixedGenome]
  ? { [Name in keyof G["fields"]]?: number }
  : ArrayLike<number>;

export interface Problem<G extends Genome = Genome> {
  genome: G;
  /** "maximize" unless given. */
  goal?: Goal;
  /** `x` is the function's own to keep or change. */
  fitness?(x: GenesOf<G>, context: FitnessContext): Score | PromiseLike<Score>;
  /** In place of `fitness`: many genomes a call, and their scores in the same order. */
  fitnessBatch?(xs: GenesOf<G>[]): ArrayLike<Score> | PromiseLike<ArrayLike<Score>>;
  /** In place of `fitness`: a program and its arguments. It reads a genome as a line of JSON, and prints the score. */
  command?: readonly string[];
  /** Files and folders beside the problem file, of which each worker's `command` gets its own copy. */
  files?: readonly string[];
  /** The `command` stays up, and answers a line with a line. */
  persistent?: boolean;
  /** Numbers that are all at most 0 where `x` is feasible. The search calls the fitness only there. */
  constraints?(x: GenesOf<G>): ArrayLike<number> | number;
  /** The slopes of the fitness, for local search. Without it they come from finite differences. */
  gradient?(x: GenesOf<G>, context: FitnessContext): Slopes<G> | PromiseLike<Slopes<G>>;
  /** A local search of your own, for any genome, which `localSearch` then uses. */
  improve?(x: GenesOf<G>, context: FitnessContext): GivenGenes<G> | PromiseLike<GivenGenes<G>>;
  /** What a genome means. It is shown with the result, as `decoded`. */
  describe?(x: GenesOf<G>, context: FitnessContext): unknown;
  /** Charts of the best genome, for `atoll report`. They are kept with the result. */
  charts?(x: GenesOf<G>, context: FitnessContext): readonly Chart[] | PromiseLike<readonly Chart[]>;
  settings?: Settings<GenesOf<G>>;
}

export type ProblemFunction<G extends Genome = Genome> = (input: Input) => Problem<G> | Promise<Problem<G>>;

/** Only a mixed genome's own type says anything about `x`. */
type Defined<G extends Genome> = [G] extends [MixedGenome] ? Problem<G> : Problem;

/** Gives a problem, or a function that builds one, its types. It changes nothing. */
export function defineProblem<const G extends Genome>(problem: Problem<G>): Defined<G>;
export function defineProblem<const G extends Genome>(
  problem: (input: Input) => Problem<G>,
): (input: Input) => Defined<G>;
export function defineProblem<const G extends Genome>(
  problem: ProblemFunction<G>,
): (input: Input) => Defined<G> | Promise<Defined<G>>;
export function defineProblem(problem: unknown): unknown {
  return problem;
}

/** All that decides a result, checked. */
export interface Plan {
  problem: Problem;
  space: Space;
  goal: Goal;
  constrained: boolean;
  settings: FullSettings;
}

/** A plan without its code, so that it can travel and be stored. */
export interface Outline {
  genome: Genome & { length: number };
  goal: Goal;
  /** Present where the problem has constraints. */
  constrained?: true;
  settings: PlainSettings;
}

const GOALS = ["maximize", "minimize"];
const FUNCTIONS = ["fitness", "fitnessBatch", "constraints", "gradient", "improve", "describe", "charts"];
const FIELDS = ["genome", "goal", "settings", "command", "files", "persistent", ...FUNCTIONS];
const MISPLACED: Record<string, string> = {
  ...Object.fromEntries(Object.keys(DECLARATIONS).map((name) => [name, `settings.${name}`])),
  ...Object.fromEntries(Object.entries(OTHER_NAMES).map(([other, name]) => [other, `settings.${name}`])),
  ...Object.fromEntries(
    ["type", "lower", "upper", "length", "names", "fields"].map((name) => [name, `genome.${name}`]),
  ),
  minimize: "goal",
  maximize: "goal",
  objective: "fitness",
};

/** Checks a problem whose scores may come from elsewhere. `overrides` win over its own settings. */
export function planSearch(problem: unknown, overrides: unknown): Plan {
  if (!isRecord(problem)) throw badValue("the problem", problem, "an object with a genome and a fitness");
  refuseUnknownFields("problem", problem, FIELDS, MISPLACED);
  const space = checkGenome(problem.genome);
  const goal = problem.goal ?? "maximize";
  if (!GOALS.includes(goal as string)) throw badValue("goal", goal, oneOf(GOALS));
  for (const name of FUNCTIONS) {
    if (problem[name] !== undefined && typeof problem[name] !== "function")
      throw badValue(name, problem[name], name === "constraints" ? "one function that returns them all" : "a function");
  }
  const settings = resolveSettings(
    { ...checkSettings(problem.settings), ...checkSettings(overrides) },
    space,
    problem.improve !== undefined,
  );
  const checked = { problem: problem as unknown as Problem, space };
  // A known score must not carry a genome past the constraints.
  settings.suggestions = settings.suggestions.map((suggestion) =>
    "genes" in suggestion && screen(checked, suggestion.genes) ? suggestion.genes : suggestion,
  );
  return { ...checked, goal: goal as Goal, constrained: problem.constraints !== undefined, settings };
}

/** Checks a problem that scores its own genomes. */
export function planRun(problem: unknown, overrides: unknown): Plan {
  const plan = planSearch(problem, overrides);
  const { fitness, fitnessBatch } = plan.problem;
  refuseProgram(plan.problem);
  if (fitness && fitnessBatch) throw new InputError("the problem has fitness and fitnessBatch, but must have only one");
  if (!fitness && !fitnessBatch) throw badValue("fitness", fitness, "a function from a genome to its score");
  return plan;
}

/** The engine starts no processes. Loading a problem file turns its `command` into a `fitness`. */
function refuseProgram({ command, files, persistent }: Problem): void {
  if (command !== undefined) {
    throw new InputError(
      'the problem has a command, so it must be in a file: give that to run() or loadProblem() from "atoll-ga/cluster"',
    );
  }
  if (files !== undefined || persistent !== undefined) {
    throw new InputError(`the problem has ${files === undefined ? "persistent" : "files"}, which needs a command`);
  }
}

export function outlineOf({ space, goal, constrained, settings }: Plan): Outline {
  const suggestions = settings.suggestions.map((suggestion) =>
    "genes" in suggestion
      ? { ...suggestion, genes: shownGenes(space, suggestion.genes) }
      : shownGenes(space, suggestion),
  );
  return {
    genome: plainGenome(space),
    goal,
    ...(constrained && { constrained }),
    settings: plainSettings({ ...settings, suggestions }),
  };
}
