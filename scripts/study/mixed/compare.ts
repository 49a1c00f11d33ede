// Runs `auto` beside Optuna's TPE on mixed and conditional tasks. It installs Optuna and scikit-learn from conda-forge:
// npx tsx scripts/study/mixed/compare.ts [--seeds 10] [--tasks network,layers] [--only tpe]
import { parseArgs } from "node:util";
import { optimize } from "../../../src/index.js";
import { Peer } from "../models/peer-process.js";
import { Python } from "../models/python.js";
import { forecast, inventory, layers } from "./engineering.js";
import { LEARNERS_SCRIPT, learnerTasks } from "./learners.js";
import type { MixedTask } from "./task.js";

const BUDGETS = [50, 200];
const maxEvaluations = Math.max(...BUDGETS);
const { values } = parseArgs({
  options: { seeds: { type: "string", default: "10" }, tasks: { type: "string" }, only: { type: "string" } },
});
const [python, tpe] = [new Python(LEARNERS_SCRIPT), new Peer("tpe")];

async function ourScores({ genome, fitness }: MixedTask, seed: number): Promise<number[]> {
  const scores: number[] = [];
  const recorded: MixedTask["fitness"] = async (x) => {
    const score = await fitness(x);
    scores.push(score);
    return score;
  };
  await optimize({ genome, goal: "minimize", fitness: recorded }, { algorithm: "auto", seed, maxEvaluations });
  return scores;
}

function median(numbers: number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2).toPrecision(4);
}

/** Gives the share of all pairs of runs in which ours is the lower. A tie counts as half. */
const shareWon = (ours: number[], theirs: number[]): number =>
  ours.flatMap((a) => theirs.map((b) => (1 + Math.sign(b - a)) / 2)).reduce((sum, won) => sum + won, 0) /
  (ours.length * theirs.length);

console.log(`| Task | ${BUDGETS.map((budget) => `\`auto\`, ${budget} | TPE, ${budget} | Pairs won`).join(" | ")} |`);
console.log(`|---|${"---|---|---|".repeat(BUDGETS.length)}`);
for (const task of [forecast, layers, inventory, ...learnerTasks(python)]) {
  if (values.tasks?.split(",").includes(task.name) === false) continue;
  const runs: [ours: number[][], theirs: number[][]] = [[], []];
  for (let seed = 1; seed <= Number(values.seeds); seed++) {
    if (values.only !== "tpe") runs[0].push(await ourScores(task, seed));
    runs[1].push(await tpe.scores(task, seed, maxEvaluations));
  }
  const cells = BUDGETS.flatMap((budget) => {
    const [ours, theirs] = runs.map((solver) => solver.map((scores) => Math.min(...scores.slice(0, budget))));
    return [median(ours), median(theirs), shareWon(ours, theirs).toFixed(2)];
  });
  console.log(`| ${task.name} | ${cells.join(" | ")} |`);
}
python.close();
tpe.close();
