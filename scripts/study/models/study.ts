// Scores our algorithms on the realistic tasks:
// npx tsx scripts/study/models/study.ts [--half tuning|untuned] [--algorithms auto,cmaes] [--seeds 10] [--budget 1000]
//   [--tasks pinene,depots] [--settings '{"parallel":16}'] [--each] [--exact]
// --each adds a row for each task, and --exact leaves out the rounding.
import { parseArgs } from "node:util";
import type { Half } from "./halves.js";
import { BUDGETS, modelSuite, printHeader, printSolver, scoresOf } from "./suite.js";

const { values } = parseArgs({
  options: {
    half: { type: "string", default: "tuning" },
    algorithms: { type: "string", default: "auto" },
    seeds: { type: "string", default: "10" },
    budget: { type: "string", default: "1000" },
    tasks: { type: "string" },
    settings: { type: "string", default: "{}" },
    each: { type: "boolean", default: false },
    exact: { type: "boolean" },
  },
});
const maxEvaluations = Number(values.budget);
const budgets = [...BUDGETS.filter((budget) => budget < maxEvaluations), maxEvaluations];
const models = modelSuite(values.half as Half).filter(({ name }) => values.tasks?.split(",").includes(name) ?? true);
const table = { models, budgets, seeds: Number(values.seeds), each: values.each };

printHeader(budgets);
for (const algorithm of values.algorithms.split(",")) {
  await printSolver(`\`${algorithm}\``, table, ({ genome, fitness, exact }, seed) =>
    scoresOf(
      { genome, fitness: values.exact ? exact : fitness },
      { ...JSON.parse(values.settings), algorithm, seed, maxEvaluations },
    ),
  );
}
