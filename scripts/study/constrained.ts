// Constrained problems with known optima: npx tsx scripts/study/constrained.ts [seeds] [islands] [algorithm ...]
import vessel from "../../examples/pressure-vessel.js";
import { optimize, type Problem } from "../../src/index.js";
import type { Algorithm } from "../../src/settings/algorithm-names.js";
import { g04, g06, g07 } from "./constrained-problems.js";

const PROBLEMS: [name: string, problem: Problem, optimum: number][] = [
  ["Pressure vessel", vessel as unknown as Problem, 6059.714],
  ["g04", g04, -30665.539],
  ["g06", g06, -6961.814],
  ["g07", g07, 24.3062],
];

const [seeds = 20, islands = 1] = process.argv.slice(2, 4).map(Number);
const algorithms = (process.argv.length > 4 ? process.argv.slice(4) : ["ga", "auto"]) as Algorithm[];

console.log(`| Problem | Optimum | ${algorithms.map((name) => `\`${name}\``).join(" | ")} |`);
console.log(`|---|---|${"---|".repeat(algorithms.length)}`);
for (const [name, problem, optimum] of PROBLEMS) {
  const cells = [name, String(optimum)];
  for (const algorithm of algorithms) {
    const scores: number[] = [];
    for (let seed = 1; seed <= seeds; seed++) {
      const { best } = await optimize(
        { ...problem, goal: "minimize" },
        { algorithm, seed, islands, maxEvaluations: 50_000 },
      );
      scores.push(best.feasible ? best.fitness : Number.POSITIVE_INFINITY);
    }
    const hits = scores.filter((score) => Math.abs(score / optimum - 1) <= 1e-3).length;
    const median = scores.sort((a, b) => a - b)[seeds >> 1];
    cells.push(`${hits} of ${seeds} (${Number.isFinite(median) ? median.toPrecision(7) : "infeasible"})`);
  }
  console.log(`| ${cells.join(" | ")} |`);
}
