// Both libraries are measured in one way: from the scores of all their evaluations, in order.
import { optimize, type Problem, type Settings } from "../../../src/index.js";
import { Archive, frontSize } from "../../../src/pareto/archive.js";
import { exactVolume } from "../../../src/pareto/hypervolume.js";
import { thinned } from "../../../src/pareto/thinning.js";
import type { Task } from "./tasks.js";

/** An infeasible genome has no score. */
export type Scores = (number[] | null)[];

export function problemOf(task: Task): Problem {
  const names = task.ideal.map((_, i) => `f${i + 1}`);
  return {
    genome: task.genome,
    constraints: task.constraints,
    objectives: Object.fromEntries(names.map((name) => [name, "minimize"])),
    fitness(x) {
      const outputs: Record<string, number> = {};
      const values = task.score(x);
      for (let i = 0; i < names.length; i++) outputs[names[i]] = values[i];
      return outputs;
    },
  };
}

export async function scoresOf(task: Task, settings: Settings): Promise<Scores> {
  const scores: Scores = [];
  await optimize(problemOf(task), {
    maxEvaluations: task.evaluations,
    ...settings,
    onEvaluation: ({ feasible, outputs }) => scores.push(feasible ? (Object.values(outputs ?? {}) as number[]) : null),
  });
  return scores;
}

/**
 * Gives the hypervolume of the scores as a share of the task's box. With two objectives that is of all of them. With more,
 * they first pass through an archive, as in a run, which leaves the 300 that a result would have.
 */
export function shareOf({ ideal, reference }: Task, scores: Scores): number {
  let points = scores.filter((costs) => costs !== null);
  if (ideal.length > 2) {
    const size = frontSize(ideal.length, 1);
    const archive = new Archive(ideal.length, size);
    const genes = new Float64Array(0);
    for (const costs of points) archive.offer(costs, () => ({ genes, costs, outputs: {}, generation: 0 }));
    points = thinned(archive.members, size).map(({ costs }) => costs);
  }
  return exactVolume(points, reference) / reference.reduce((box, worst, i) => box * (worst - ideal[i]), 1);
}
