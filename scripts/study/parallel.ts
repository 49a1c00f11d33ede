// The share of targets reached after a given time, on simulated workers. Time is counted in mean evaluations.
// npx tsx scripts/study/parallel.ts [--suite bbob|models|limits|constraints] [--genes 10] [--half untuned]
//   [--instances 1-3] [--times 100,300] [--each] [ALGORITHM] [WORKERS/PARALLEL/SIGMA...]
// An instance is also the run's seed. "constraints" has the problems of "limits", with a `constraints` function.
// A `parallel` of 0 leaves the setting off.
import { parseArgs } from "node:util";
import type { Problem } from "../../src/index.js";
import type { Algorithm } from "../../src/settings/algorithm-names.js";
import { printTable } from "../bench/measure.js";
import { bbobSuite, reached } from "./bbob/suite.js";
import { HALVES } from "./limits/problems.js";
import { targetsReached as errorTargets, withLimits } from "./limits/suite.js";
import { modelSuite, targetsReached as modelTargets } from "./models/suite.js";
import { simulate } from "./simulated-workers.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    suite: { type: "string", default: "bbob" },
    half: { type: "string", default: "untuned" },
    genes: { type: "string", default: "10" },
    instances: { type: "string", default: "1-3" },
    times: { type: "string", default: "100,300" },
    each: { type: "boolean", default: false },
  },
});
const algorithm = (positionals.find((word) => !word.includes("/")) ?? "auto") as Algorithm;
const given = positionals.filter((word) => word.includes("/"));
const times = values.times.split(",").map(Number);
const [first, last = first] = values.instances.split("-").map(Number);

/** A run ends at the `target`, which is the last of the task's. */
interface Task {
  name: string;
  problem: Problem;
  target: number;
  grade(best: number): number;
}

function tasksFor(instance: number): Task[] {
  const half = values.half as keyof typeof HALVES;
  const goal = "minimize";
  if (values.suite === "bbob") {
    return bbobSuite(Number(values.genes), instance).map(({ name, genome, fitness }) => ({
      name,
      problem: { genome, fitness, goal },
      target: 1e-8,
      grade: reached,
    }));
  }
  if (values.suite === "models") {
    return modelSuite(half).map((model) => ({
      name: model.name,
      problem: { genome: model.genome, fitness: model.fitness, goal },
      target: model.minimum + 0.99e-4 * (model.median - model.minimum),
      grade: (best) => modelTargets(best, model),
    }));
  }
  if (values.suite !== "limits" && values.suite !== "constraints")
    throw new Error(`There is no suite "${values.suite}"`);
  return HALVES[half].map((task) => ({
    name: task.name,
    problem: values.suite === "limits" ? withLimits(task) : ({ ...task.problem, goal } as Problem),
    target: task.minimum + 0.99e-5 * Math.abs(task.minimum),
    grade: (best) => errorTargets((best - task.minimum) / Math.abs(task.minimum)),
  }));
}

const means = (runs: number[][]): string[] =>
  runs[0].map((_, k) => (runs.reduce((sum, run) => sum + run[k], 0) / runs.length).toFixed(3));

const rows: string[][] = [];
for (const setup of given.length > 0 ? given : ["16/16/0", "64/64/0", "16/32/0.5"]) {
  const [workers, parallel, sigma = 0] = setup.split("/").map(Number);
  const byFunction = new Map<string, number[][]>();
  for (let seed = first; seed <= last; seed++) {
    for (const { name, problem, target, grade } of tasksFor(seed)) {
      const settings = { algorithm, seed, target, parallel: parallel || null };
      const { bests, busy } = simulate(problem, settings, { workers, sigma }, times);
      byFunction.set(name, [...(byFunction.get(name) ?? []), [...bests.map(grade), busy]]);
    }
  }
  if (values.each) for (const [name, runs] of byFunction) rows.push([`  ${name}`, ...means(runs)]);
  rows.push([
    `${workers} workers, parallel ${parallel || "off"}, sigma ${sigma}`,
    ...means([...byFunction.values()].flat()),
  ]);
}
const part = values.suite === "bbob" ? `${values.genes} genes` : `${values.half} half`;
printTable(`${algorithm} on ${values.suite}: ${part}, instances ${values.instances}`, [
  ["", ...times.map((time) => `time ${time}`), "busy"],
  ...rows,
]);
