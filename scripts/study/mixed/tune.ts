// Scores the mixed search on the generated tasks, with its own constants and then with each of the given changes:
// npx tsx scripts/study/mixed/tune.ts [--instances 8] [--budget 200] [--width 1] design=12 doubt=0.7,localSteps=5
// A figure is the mean logarithm of the best score, so lower is better. A change shows its difference, with the error.
import { parseArgs } from "node:util";
import { FITTED } from "../../../src/algorithms/mixed/fitted.js";
import { optimize } from "../../../src/index.js";
import { columnMeans } from "../models/suite.js";
import { GENERATED_KINDS, generatedTask } from "./generated.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    instances: { type: "string", default: "8" },
    budget: { type: "string", default: "200" },
    width: { type: "string" },
  },
});
const maxEvaluations = Number(values.budget);
const budgets = [...[25, 50, 100, 200].filter((budget) => budget < maxEvaluations), maxEvaluations];
/** No one would care for a gain below this. */
const NEGLIGIBLE = 0.003;

async function figures(): Promise<number[][]> {
  const rows: number[][] = [];
  for (let seed = 1; seed <= Number(values.instances); seed++) {
    for (const kind of GENERATED_KINDS) {
      const { genome, fitness } = generatedTask(kind, seed);
      const scores: number[] = [];
      await optimize(
        { genome, goal: "minimize", fitness: (x) => scores[scores.push(fitness(x) as number) - 1] },
        { algorithm: "auto", seed, maxEvaluations, parallel: values.width ? Number(values.width) : null },
      );
      rows.push(budgets.map((budget) => Math.log(NEGLIGIBLE + Math.min(...scores.slice(0, budget)))));
    }
  }
  return rows;
}

const own = { ...FITTED };
const base = await figures();
const list = (numbers: number[]): string => numbers.map((number) => number.toFixed(2)).join(" ");
console.log(
  `at ${budgets.join(", ")}: ${list(columnMeans(base))}, in ${process.cpuUsage().user / 1e3 / base.length} ms a run`,
);
for (const [k, kind] of GENERATED_KINDS.entries())
  console.log(`  ${kind}: ${list(columnMeans(base.filter((_, row) => row % GENERATED_KINDS.length === k)))}`);
for (const change of positionals) {
  const pairs = change.split(",").map((pair) => pair.split("="));
  Object.assign(FITTED, own, Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)])));
  const gaps = (await figures()).map((row, i) => row.map((figure, k) => figure - base[i][k]));
  const errors = columnMeans(gaps.map((row) => row.map((gap) => gap * gap))).map((sum) => Math.sqrt(sum / gaps.length));
  console.log(`${change}: ${list(columnMeans(gaps))} ± ${list(errors)}`);
}
