// npx tsx scripts/study/algorithms.ts [PART...] [SOLVER...] [SEEDS]
import { dirname, join } from "node:path";
import type { Settings } from "atoll-ga";
import { printTable } from "../bench/measure.js";
import { compileWithPagmo } from "../bench/pagmo.js";
import { bestWithin } from "./budget.js";
import { movedSuite, targetsReached } from "./moved/suite.js";
import { type Benchmark, classicSuite, shareSolved } from "./suite.js";

type Solver = (problem: Benchmark, budget: number, seed: number) => number | Promise<number>;

interface Part {
  budget: number;
  problems(seed: number): (Benchmark & { half?: string })[];
  grade(score: number, minimum: number): number;
}

const classic = { problems: classicSuite, grade: (score: number, minimum: number) => shareSolved([score], minimum) };
const moved = { problems: (seed: number) => movedSuite(seed), grade: targetsReached };
const PARTS: Record<string, Part> = {
  classic: { ...classic, budget: 10_000 },
  moved: { ...moved, budget: 10_000 },
  "classic-short": { ...classic, budget: 1000 },
  "moved-short": { ...moved, budget: 1000 },
  "moved-long": { ...moved, problems: (seed) => movedSuite(seed, 30), budget: 100_000 },
};

const atoll =
  (settings: Settings): Solver =>
  (problem, budget, seed) =>
    bestWithin(budget, problem, { ...settings, seed });

type Solve = (name: string, lower: number[], upper: number[], seed: number, fitness: (x: number[]) => unknown) => void;
let solve: Solve | undefined;

function loadPagmo(): Solve {
  const headers = join(dirname(process.execPath), "../include/node");
  const addon = compileWithPagmo("scripts/study/algorithms.cpp", ["-shared", "-fPIC", `-I${headers}`]);
  if (!addon) process.exit(1);
  const module = { exports: {} };
  process.dlopen(module, addon);
  return module.exports as Solve;
}

const pagmo =
  (name: string): Solver =>
  ({ genome, fitness }, budget, seed) => {
    let [calls, best] = [0, Number.POSITIVE_INFINITY];
    solve ??= loadPagmo();
    solve(name, genome.lower, genome.upper, seed, (x) => {
      if (++calls > budget) return undefined;
      const score = fitness(x);
      if (score < best) best = score;
      return score;
    });
    return best;
  };

const SOLVERS: Record<string, Solver> = {
  auto: atoll({ algorithm: "auto" }),
  "auto-4-islands": atoll({ algorithm: "auto", islands: 4 }),
  cmaes: atoll({ algorithm: "cmaes" }),
  de: atoll({ algorithm: "de" }),
  ga: atoll({}),
  "ga-parallel-16": atoll({ parallel: 16 }),
  "ga-parallel-48": atoll({ parallel: 48 }),
  "pagmo-cmaes": pagmo("cmaes"),
  "pagmo-sade": pagmo("sade"),
};

const mean = (values: number[]): string => (values.reduce((sum, value) => sum + value, 0) / values.length).toFixed(3);

async function study(name: string, solvers: string[], seeds: number): Promise<void> {
  const { budget, problems, grade } = PARTS[name];
  const each = new Map<string, number[][]>();
  const groups = new Map<string, number[][]>();
  for (let seed = 1; seed <= seeds; seed++) {
    for (const problem of problems(seed)) {
      const grades: number[] = [];
      for (const solver of solvers) grades.push(grade(await SOLVERS[solver](problem, budget, seed), problem.minimum));
      each.set(problem.name, [...(each.get(problem.name) ?? []), grades]);
      for (const group of problem.half ? ["all", `${problem.half} half`] : ["all"])
        groups.set(group, [...(groups.get(group) ?? []), grades]);
    }
  }
  printTable(`${name}: ${budget} evaluations, seeds 1 to ${seeds}`, [
    ["problem", ...solvers],
    ...[...each, ...groups].map(([row, runs]) => [row, ...solvers.map((_, i) => mean(runs.map((run) => run[i])))]),
  ]);
}

const words = process.argv.slice(2);
const isCount = (word: string): boolean => /^[1-9]\d*$/.test(word);
const unknown = words.find((word) => !Object.hasOwn(PARTS, word) && !Object.hasOwn(SOLVERS, word) && !isCount(word));
if (unknown) {
  const known = [...Object.keys(PARTS), ...Object.keys(SOLVERS)].join(", ");
  console.error(`"${unknown}" is neither a number of seeds nor one of ${known}.`);
  process.exit(2);
}
function chosen(all: object): string[] {
  const named = words.filter((word) => Object.hasOwn(all, word));
  return named.length > 0 ? named : Object.keys(all);
}
for (const part of chosen(PARTS)) await study(part, chosen(SOLVERS), Number(words.find(isCount) ?? 10));
