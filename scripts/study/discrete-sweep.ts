// Looks for cases in which "auto" loses to "ga":
// npx tsx scripts/study/discrete-sweep.ts [seeds] [instance] [evaluations x islands, ...] [pattern of names]
import { optimize, type Problem, type Settings } from "../../src/index.js";
import { type Case, cases } from "./discrete-cases.js";
import { estimate } from "./discrete-estimate.js";

const [seeds = "10", instance = "2", setups = "1000x1,2000x1,10000x1,2000x4,10000x4", pattern = ""] =
  process.argv.slice(2);
const columns = setups.split(",");

/** The true score of the genome that the run calls its best. */
async function outcome({ problem, noise }: Case, settings: Settings): Promise<number> {
  const fitness: Problem["fitness"] = (x, context) =>
    Number(problem.fitness?.(x, context)) + (noise ?? 0) * Math.sqrt(12) * (context.random() - 0.5);
  const { best } = await optimize(noise ? { ...problem, fitness } : problem, { ...settings, noisy: Boolean(noise) });
  if (best.feasible === false) return 0;
  if (!noise) return best.fitness;
  const alone = { suggestions: [best.genes], maxEvaluations: 1, seed: 1 };
  return (await optimize(problem, alone)).best.fitness;
}

const verdicts = { better: 0, level: 0, worse: 0 };
console.log(`| Problem: ga, auto | ${columns.join(" | ")} |\n|---|${"---|".repeat(columns.length)}`);
for (const [name, chosen] of Object.entries(cases(Number(instance)))) {
  if (!new RegExp(pattern).test(name)) continue;
  const cells = [name];
  for (const column of columns) {
    const [maxEvaluations, islands] = column.split("x").map(Number);
    const run = (algorithm: "ga" | "auto") =>
      estimate(Number(seeds), (seed) => outcome(chosen, { algorithm, seed, islands, maxEvaluations }));
    const [ga, auto] = [await run("ga"), await run("auto")];
    const lead = (chosen.problem.goal === "minimize" ? -1 : 1) * (auto.mean - ga.mean);
    const clear = Math.abs(lead) > 2 * Math.hypot(ga.error, auto.error) + 1e-12;
    const verdict = clear ? (lead > 0 ? "better" : "worse") : "level";
    verdicts[verdict]++;
    const means = [ga, auto].map(({ mean }) => Number(mean.toPrecision(4))).join(", ");
    cells.push(verdict === "better" ? means : `${means} (${verdict}${lead < 0 && !clear ? ", behind" : ""})`);
  }
  console.log(`| ${cells.join(" | ")} |`);
}
console.log("\nBy two standard errors:", verdicts);
