// Looks for discrete problems on which "auto" with `parallel` is worse than without, after the same time on simulated workers:
// npx tsx scripts/study/parallel-discrete.ts [--seeds 10] [--times 30,100,300] [--instance N] [--only PATTERN] [WORKERS/PARALLEL/SIGMA...]
// With --instance it takes the wide set of discrete-cases.ts, and otherwise the discrete suite.
import { parseArgs } from "node:util";
import { Random } from "../../src/random/random.js";
import { type Case, cases } from "./discrete-cases.js";
import { discreteProblems } from "./discrete-problems.js";
import { compareWithOff } from "./parallel-comparison.js";
import { simulate } from "./simulated-workers.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "10" },
    times: { type: "string", default: "30,100,300" },
    instance: { type: "string" },
    only: { type: "string", default: "" },
  },
});
const times = values.times.split(",").map(Number);
const all: [string, Case][] = values.instance
  ? Object.entries(cases(Number(values.instance)))
  : Object.entries(discreteProblems()).map(([name, problem]) => [name, { problem }]);

const contests = all
  .filter(([name]) => new RegExp(values.only).test(name))
  .map(([name, { problem, noise = 0 }]) => ({
    name,
    goal: problem.goal ?? "maximize",
    run(seed: number, parallel: number | null, workers: number, sigma: number): number[] {
      const random = Random.of(seed, -8);
      const error = (): number => noise * Math.sqrt(12) * (random.uniform() - 0.5);
      const settings = { algorithm: "auto", seed, parallel, noisy: noise > 0 } as const;
      return simulate(problem, settings, { workers, sigma }, times, error).bests;
    },
  }));
compareWithOff(contests, positionals, times, Number(values.seeds));
