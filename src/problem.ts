import type { Chart } from "./charts.js";
import { badValue, InputError, oneOf } from "./errors.js";
import { isRecord, refuseUnknownFields } from "./fields.js";
import { checkGenome, type Genome, plainGenome, type Space } from "./genome.js";
import type { Input } from "./input.js";
import type { Goal } from "./population.js";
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

export interface Problem {
  genome: Genome;
  /** "maximize" unless given. */
  goal?: Goal;
  /** `x` is the function's own to keep or change. */
  fitness?(x: number[], context: FitnessContext): Score | PromiseLike<Score>;
  /** In place of `fitness`: many genomes a call, and their scores in the same order. */
  fitnessBatch?(xs: number[][]): ArrayLike<Score> | PromiseLike<ArrayLike<Score>>;
  /** In place of `fitness`: a program and its arguments. It reads a genome as a line of JSON, and prints the score. */
  command?: readonly string[];
  /** Files and folders beside the problem file, of which each worker's `command` gets its own copy. */
  files?: readonly string[];
  /** The `command` stays up, and answers a line with a line. */
  persistent?: boolean;
  /** The slopes of the fitness, for local search. Without it they come from finite differences. */
  gradient?(x: number[], context: FitnessContext): ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** A local search of your own, for any genome, which `localSearch` then uses. */
  improve?(x: number[], context: FitnessContext): ArrayLike<number> | PromiseLike<ArrayLike<number>>;
  /** What a genome means. It is shown with the result, as `decoded`. */
  describe?(x: number[], context: FitnessContext): unknown;
  /** Charts of the best genome, for `atoll report`. They are kept with the result. */
  charts?(x: number[], context: FitnessContext): readonly Chart[] | PromiseLike<readonly Chart[]>;
  settings?: Settings;
}

export type ProblemFunction = (input: Input) => Problem | Promise<Problem>;

/** Gives a problem, or a function that builds one, its types. It changes nothing. */
export function defineProblem(problem: Problem): Problem;
export function defineProblem(problem: (input: Input) => Problem): (input: Input) => Problem;
export function defineProblem(problem: ProblemFunction): ProblemFunction;
export function defineProblem(problem: Problem | ProblemFunction): Problem | ProblemFunction {
  return problem;
}

/** All that decides a result, checked. */
export interface Plan {
  problem: Problem;
  space: Space;
  goal: Goal;
  settings: FullSettings;
}

/** A plan without its code, so that it can travel and be stored. */
export interface Outline {
  genome: Genome & { length: number };
  goal: Goal;
  settings: PlainSettings;
}

const GOALS = ["maximize", "minimize"];
const FUNCTIONS = ["fitness", "fitnessBatch", "gradient", "improve", "describe", "charts"];
const FIELDS = ["genome", "goal", "settings", "command", "files", "persistent", ...FUNCTIONS];
const MISPLACED: Record<string, string> = {
  ...Object.fromEntries(Object.keys(DECLARATIONS).map((name) => [name, `settings.${name}`])),
  ...Object.fromEntries(Object.entries(OTHER_NAMES).map(([other, name]) => [other, `settings.${name}`])),
  ...Object.fromEntries(["type", "lower", "upper", "length", "names"].map((name) => [name, `genome.${name}`])),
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
      throw badValue(name, problem[name], "a function");
  }
  const settings = resolveSettings(
    { ...checkSettings(problem.settings), ...checkSettings(overrides) },
    space,
    problem.improve !== undefined,
  );
  return { problem: problem as unknown as Problem, space, goal: goal as Goal, settings };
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

export function outlineOf({ space, goal, settings }: Plan): Outline {
  return { genome: plainGenome(space), goal, settings: plainSettings(settings) };
}
