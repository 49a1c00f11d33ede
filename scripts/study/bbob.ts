// The score on BBOB by budget: npx tsx scripts/study/bbob.ts [--genes 10] [--instances 1-5] [--most 10000] [ALGORITHM]
import { parseArgs } from "node:util";
import type { Algorithm } from "../../src/settings/algorithm-names.js";
import { printTable } from "../bench/measure.js";
import { bbob, reached } from "./bbob/suite.js";
import { bestByBudget } from "./budget.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    genes: { type: "string", default: "10" },
    instances: { type: "string", default: "1-5" },
    most: { type: "string", default: "10000" },
  },
});
const algorithm = (positionals[0] ?? "auto") as Algorithm;
const budgets = [30, 100, 300, 1000, 3000, 10_000, 100_000].filter((budget) => budget <= Number(values.most));
const [first, last = first] = values.instances.split("-").map(Number);

const means = (runs: number[][]): string[] =>
  budgets.map((_, k) => (runs.reduce((sum, run) => sum + run[k], 0) / runs.length).toFixed(3));

const rows: string[][] = [];
const all: number[][] = [];
for (let id = 1; id <= 24; id++) {
  const runs: number[][] = [];
  for (let seed = first; seed <= last; seed++)
    runs.push((await bestByBudget(budgets, bbob(id, Number(values.genes), seed), { algorithm, seed })).map(reached));
  rows.push([`f${id}`, ...means(runs)]);
  all.push(...runs);
}
printTable(`${algorithm} on BBOB: ${values.genes} genes, instances ${values.instances}`, [
  ["function", ...budgets.map(String)],
  ...rows,
  ["all", ...means(all)],
]);
