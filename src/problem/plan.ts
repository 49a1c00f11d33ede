import { badValue, InputError, oneOf } from "../errors.js";
import { checkGenome, type Genome, plainGenome, type Space, shownGenes } from "../genome/genome.js";
import type { Goal } from "../population/population.js";
import { DECLARATIONS, type FullSettings, OTHER_NAMES } from "../settings/declarations.js";
import { checkSettings, type PlainSettings, plainSettings, resolveSettings } from "../settings/resolve.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { screen } from "./constraints.js";
import { type Criteria, checkCriteria, GOALS, type StatedCriteria, statedCriteria } from "./objectives.js";

import type { Problem } from "./problem.js";
import type { WarmStart, WarmStartCounts } from "./warm-start.js";

/** A plan is all that decides a result, checked. */
export interface Plan extends Criteria {
  problem: Problem;
  space: Space;
  goal: Goal;
  constrained: boolean;
  settings: FullSettings;
  warmStart?: WarmStart;
}

/** An outline is a plan without its code, so that it can travel and be stored. */
export interface Outline extends StatedCriteria {
  genome: Genome & { length: number };
  goal: Goal;
  /** The field is present where the problem has `constraints` or `subjectTo`. */
  constrained?: true;
  settings: PlainSettings;
  /** A run that had a warm start counts its rows here. */
  warmStart?: WarmStartCounts;
}

const FUNCTIONS = ["fitness", "fitnessBatch", "constraints", "gradient", "improve", "describe", "charts"];
export const PROGRAM_FIELDS = [
  "command",
  "args",
  "files",
  "templates",
  "read",
  "keep",
  "persistent",
  "reuseFolder",
] as const;
const FIELDS = ["genome", "goal", "objectives", "subjectTo", "settings", ...PROGRAM_FIELDS, ...FUNCTIONS];
const MISPLACED: Record<string, string> = {
  ...Object.fromEntries(Object.keys(DECLARATIONS).map((name) => [name, `settings.${name}`])),
  ...Object.fromEntries(Object.entries(OTHER_NAMES).map(([other, name]) => [other, `settings.${name}`])),
  ...Object.fromEntries(
    ["type", "lower", "upper", "length", "names", "fields"].map((name) => [name, `genome.${name}`]),
  ),
  minimize: "goal",
  maximize: "goal",
  objective: "fitness",
  limits: "subjectTo",
  goals: "objectives",
};

/** Checks a problem whose scores may come from elsewhere. `overrides` win over its own settings. */
export function planSearch(problem: unknown, overrides: unknown): Plan {
  if (!isRecord(problem)) throw badValue("the problem", problem, "an object with a genome and a fitness");
  refuseUnknownFields("problem", problem, FIELDS, MISPLACED);
  const space = checkGenome(problem.genome);
  const criteria = checkCriteria(problem);
  const goal = criteria.objectives[0]?.goal ?? problem.goal ?? "maximize";
  if (!GOALS.includes(goal as string)) throw badValue("goal", goal, oneOf(GOALS));
  for (const name of FUNCTIONS) {
    if (problem[name] !== undefined && typeof problem[name] !== "function")
      throw badValue(name, problem[name], name === "constraints" ? "one function that returns them all" : "a function");
  }
  for (const name of criteria.objectives.length > 1 ? ["gradient", "improve"] : []) {
    if (problem[name] !== undefined)
      throw new InputError(
        `the problem has ${name}, but that serves a local search on one score, and there are several objectives; leave it out`,
      );
  }
  const settings = resolveSettings(
    { ...checkSettings(problem.settings), ...checkSettings(overrides) },
    space,
    problem.improve !== undefined,
    criteria.objectives.length,
  );
  const checked = { problem: problem as unknown as Problem, space };
  // A known score must not carry a genome past the constraints, and it cannot stand for a record of outputs.
  settings.suggestions = settings.suggestions.map((suggestion) =>
    "genes" in suggestion && (criteria.objectives.length > 0 || screen(checked, suggestion.genes))
      ? suggestion.genes
      : suggestion,
  );
  const constrained = problem.constraints !== undefined || criteria.limits.length > 0;
  return { ...checked, ...criteria, goal: goal as Goal, constrained, settings };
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
function refuseProgram(problem: Problem): void {
  if (problem.command !== undefined) {
    throw new InputError(
      'the problem has a command, so it must be in a file: give that to run() or loadProblem() from "atoll-ga/cluster"',
    );
  }
  const stray = PROGRAM_FIELDS.find((field) => problem[field] !== undefined);
  if (stray) throw new InputError(`the problem has ${stray}, which needs a command`);
}

export function outlineOf({ space, goal, objectives, limits, constrained, settings, warmStart }: Plan): Outline {
  const suggestions = settings.suggestions.map((suggestion) =>
    "genes" in suggestion
      ? { ...suggestion, genes: shownGenes(space, suggestion.genes) }
      : shownGenes(space, suggestion),
  );
  return {
    genome: plainGenome(space),
    goal,
    ...statedCriteria({ objectives, limits }),
    ...(constrained && { constrained }),
    settings: plainSettings({ ...settings, suggestions }, objectives.length),
    ...(warmStart && { warmStart: warmStart.counts }),
  };
}
