// Scores a search on problems with `subjectTo`, beside SciPy's COBYLA, which is installed from conda-forge:
// npx tsx scripts/study/limits/study.ts [--half untuned|tuning] [--solvers auto,cmaes,cobyla] [--seeds 10] [--each]
import { parseArgs } from "node:util";
import { checkGenome } from "../../../src/genome/genome.js";
import type { Settings } from "../../../src/index.js";
import { printTable } from "../../bench/measure.js";
import { Python } from "../models/python.js";
import { HALVES, type Limited } from "./problems.js";
import { BUDGETS, errorOf, errorsOf, simulate, targetsReached } from "./suite.js";

/** COBYLA closes in on a limit from either side, so it alone may break one by this much. */
const SLACK = 1e-6;
const maxEvaluations = Math.max(...BUDGETS);

const { values } = parseArgs({
  options: {
    half: { type: "string", default: "untuned" },
    solvers: { type: "string", default: "auto,cmaes,cobyla" },
    seeds: { type: "string", default: "10" },
    each: { type: "boolean" },
  },
});
const python = new Python(new URL("cobyla.py", import.meta.url));

async function cobyla(task: Limited, seed: number): Promise<number[]> {
  const { lower, upper } = checkGenome(task.problem.genome);
  const errors: number[] = [];
  let message: unknown = { lower: [...lower], upper: [...upper], seed };
  // COBYLA takes about 10 ms a step, so it is stopped once it has reached every target.
  while (errors.length < maxEvaluations && targetsReached(errors.at(-1) ?? 1) < 1) {
    const outputs = simulate(task, await python.ask<number[]>(message));
    errors.push(errorOf(task, outputs, SLACK));
    message = outputs;
  }
  python.send("stop");
  return errors;
}

/** A run gives its least error within each budget. */
function summary(runs: number[][]): string[] {
  const shares = BUDGETS.map((_, k) => runs.reduce((sum, run) => sum + targetsReached(run[k]), 0) / runs.length);
  const close = runs.filter((run) => run[BUDGETS.length - 1] <= 0.01).length;
  return [...shares.map((share) => share.toFixed(3)), `${close} of ${runs.length}`];
}

const rows: string[][] = [];
for (const solver of values.solvers.split(",")) {
  const runs: number[][] = [];
  for (const task of HALVES[values.half as keyof typeof HALVES]) {
    if (solver === "cobyla" && task.problem.genome.type !== "real") continue;
    const own: number[][] = [];
    for (let seed = 1; seed <= Number(values.seeds); seed++) {
      const settings = { algorithm: solver, seed, maxEvaluations } as Settings;
      const errors = await (solver === "cobyla" ? cobyla(task, seed) : errorsOf(task, settings));
      own.push(BUDGETS.map((budget) => Math.min(...errors.slice(0, budget))));
    }
    if (values.each) rows.push([`${solver} on ${task.name}`, ...summary(own)]);
    runs.push(...own);
  }
  rows.push([solver, ...summary(runs)]);
}
python.close();
printTable(`The ${values.half} half, seeds 1 to ${values.seeds}`, [["", ...BUDGETS.map(String), "within 1%"], ...rows]);
