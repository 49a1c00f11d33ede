import { isList, show } from "../errors.js";
import { explainThrow, Fault } from "../failure.js";
import type { Space } from "../genome/genome.js";
import { shownGenes } from "../genome/genome.js";
import { meritOfViolation } from "../population/feasibility.js";
import { FAILED } from "../population/population.js";
import type { Problem } from "./problem.js";

/** A verdict stands in place of the score of a genome that the fitness was not called on. */
export class Verdict {
  constructor(
    readonly merit: number,
    /** The fault says why the merit is FAILED, and `thrown` whether that counts as a throw. */
    readonly fault?: Fault,
    readonly thrown = false,
  ) {}
}

function failed(what: string, thrown: boolean, fatal = false): Verdict {
  return new Verdict(FAILED, new Fault(`was not called, because constraints ${what}`, fatal), thrown);
}

/** Gives the constraints' verdict on a genome, or undefined for a feasible one, which needs a real score. */
export function screen(
  { problem, space }: { problem: Problem; space: Space },
  genes: ArrayLike<number>,
): Verdict | undefined {
  if (!problem.constraints) return undefined;
  let returned: unknown;
  try {
    returned = problem.constraints(shownGenes(space, genes));
  } catch (thrown) {
    return failed(explainThrow(thrown), true);
  }
  const values = isList(returned) ? returned : [returned];
  let violation = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null || Number.isNaN(value)) return failed(`returned ${show(returned)}`, false);
    if (typeof value !== "number") {
      // Its rejection would otherwise end the process before this message is shown.
      if (value instanceof Promise) value.catch(() => {});
      const wanted = value instanceof Promise ? "be synchronous" : "return numbers, at most 0 where feasible";
      return failed(`returned ${show(returned)}, but must ${wanted}`, true, true);
    }
    if (value > 0) violation += value;
  }
  return violation > 0 ? new Verdict(meritOfViolation(violation, problem.subjectTo !== undefined)) : undefined;
}

/** Gives the constraints' values for a genome, or none if they cannot be had. */
export function constraintValues(
  { problem, space }: { problem: Problem; space: Space },
  genes: ArrayLike<number>,
): number[] {
  try {
    const returned = problem.constraints?.(shownGenes(space, genes)) ?? [];
    return typeof returned === "number" ? [returned] : Array.from(returned);
  } catch {
    return [];
  }
}
