// "auto" against "ga" on discrete genomes: npx tsx scripts/study/discrete.ts [seeds] [islands]
import { optimize } from "../../src/index.js";
import { discreteProblems } from "./discrete-problems.js";

const [seeds = 10, islands = 1] = process.argv.slice(2).map(Number);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function meanAndError(values: number[]): string {
  const centre = mean(values);
  const error = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
  return `${Number(centre.toPrecision(5))} ± ${Number(error.toPrecision(2))}`;
}

console.log("| Problem | Goal | `ga` | `auto` |\n|---|---|---|---|");
for (const [name, problem] of Object.entries(discreteProblems())) {
  const cells = [name, problem.goal ?? "maximize"];
  for (const algorithm of ["ga", "auto"] as const) {
    const scores: number[] = [];
    for (let seed = 1; seed <= seeds; seed++) {
      scores.push((await optimize(problem, { algorithm, seed, islands, maxEvaluations: 10_000 })).best.fitness);
    }
    cells.push(meanAndError(scores));
  }
  console.log(`| ${cells.join(" | ")} |`);
}
