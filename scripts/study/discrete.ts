// "auto" against "ga" on discrete genomes: npx tsx scripts/study/discrete.ts [seeds] [islands]
import { optimize } from "../../src/index.js";
import { estimate } from "./discrete-estimate.js";
import { discreteProblems } from "./discrete-problems.js";

const [seeds = 10, islands = 1] = process.argv.slice(2).map(Number);

console.log("| Problem | Goal | `ga` | `auto` |\n|---|---|---|---|");
for (const [name, problem] of Object.entries(discreteProblems())) {
  const cells = [name, problem.goal ?? "maximize"];
  for (const algorithm of ["ga", "auto"] as const) {
    const settings = { algorithm, islands, maxEvaluations: 10_000 };
    const { mean, error } = await estimate(
      seeds,
      async (seed) => (await optimize(problem, { ...settings, seed })).best.fitness,
    );
    cells.push(`${Number(mean.toPrecision(5))} ± ${Number(error.toPrecision(2))}`);
  }
  console.log(`| ${cells.join(" | ")} |`);
}
