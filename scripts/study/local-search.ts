// Counts the evaluations that our L-BFGS-B and SciPy's need for the same accuracy, both with finite differences.
// Usage: tsx scripts/study/local-search.ts [seed]. PYTHON names an interpreter that has SciPy.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Steps } from "../../src/evaluation/request.js";
import { LOCAL_METHODS } from "../../src/local-search/methods.js";
import { Random } from "../../src/random/random.js";
import { SMOOTH_PROBLEMS, type SmoothProblem } from "./smooth-problems.js";

const STARTS = 8;
const ALLOWED_RATIO = 1.3;

interface History {
  /** Each evaluation that set a record, and its value. The first is the start. */
  records: [evaluation: number, value: number][];
  evaluations: number;
}

/** Values to reach, from the first value and SciPy's last. The slack keeps its last few digits from deciding. */
const TARGETS: Record<string, (first: number, last: number) => number> = {
  "99.99% of SciPy's fall": (first, last) => last + 1e-4 * (first - last),
  "SciPy's final value, to 1e-9": (_, last) => last + 1e-9 * Math.max(1, Math.abs(last)),
};

// biome-ignore lint/correctness/useYield: the answer is at hand, so there is nothing to ask for.
function* answer<T>(value: T): Steps<T> {
  return value;
}

function runOurs({ f, lower, upper }: SmoothProblem, genes: number[]): History {
  const history: History = { records: [], evaluations: 0 };
  const counted = (x: Float64Array) => {
    const value = f(x);
    history.evaluations++;
    if (value < (history.records.at(-1)?.[1] ?? Infinity)) history.records.push([history.evaluations, value]);
    return value;
  };
  const start = Float64Array.from(genes);
  const objective = {
    lower: start.map(() => lower),
    upper: start.map(() => upper),
    values: (points: readonly Float64Array[]) => answer(points.map(counted)),
    gradient: () => answer(undefined),
  };
  LOCAL_METHODS["l-bfgs-b"](objective, start, counted(start), 15_000).next();
  return history;
}

function runScipy(runs: { problem: SmoothProblem; start: number[] }[]): History[] {
  const script = fileURLToPath(new URL("local-search.py", import.meta.url));
  const input = JSON.stringify(
    runs.map(({ problem: { name, lower, upper }, start }) => ({ name, lower, upper, start })),
  );
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const python = process.env.PYTHON ?? "/usr/bin/python3";
  return JSON.parse(execFileSync(python, [script], { input, env, encoding: "utf8", maxBuffer: 2 ** 28 }));
}

const total = (numbers: number[]) => numbers.reduce((sum, each) => sum + each, 0);
const cost = ({ records }: History, target: number) => records.find(([, value]) => value <= target)?.[0];

const random = Random.of(Number(process.argv[2] ?? 1));
const runs = SMOOTH_PROBLEMS.flatMap((problem) =>
  Array.from({ length: STARTS }, () => ({
    problem,
    start: Array.from(
      { length: problem.genes },
      () => problem.lower + random.double() * (problem.upper - problem.lower),
    ),
  })),
);
const results = runScipy(runs).map((scipy, k) => {
  const { problem, start } = runs[k];
  const ours = runOurs(problem, start);
  const [first, last] = [scipy.records[0][1], scipy.records[scipy.records.length - 1][1]];
  if (Math.abs(ours.records[0][1] - first) > 1e-9 * Math.abs(first)) {
    throw new Error(`${problem.name} starts at ${ours.records[0][1]} here, but at ${first} in Python`);
  }
  return { problem, ours, scipy, first, last };
});

for (const [title, targetOf] of Object.entries(TARGETS)) {
  const rows = SMOOTH_PROBLEMS.map((problem) => {
    const row = { problem: `${problem.name} ${problem.genes}`, ours: 0, scipy: 0, missed: 0 };
    for (const { ours, scipy, first, last } of results.filter((result) => result.problem === problem)) {
      const target = targetOf(first, last);
      const reached = cost(ours, target);
      // A run that ends elsewhere is charged all that it spent, and is counted.
      row.ours += reached ?? ours.evaluations;
      row.missed += +(reached === undefined);
      row.scipy += cost(scipy, target) ?? scipy.evaluations;
    }
    return { ...row, ratio: row.ours / row.scipy };
  });
  const overall = total(rows.map((row) => row.ours)) / total(rows.map((row) => row.scipy));
  const mean = Math.exp(total(rows.map((row) => Math.log(row.ratio))) / rows.length);
  const worst = rows.reduce((a, b) => (b.ratio > a.ratio ? b : a));
  console.log(`\nEvaluations to reach ${title}, over ${STARTS} starts`);
  console.table(rows.map((row) => ({ ...row, ratio: +row.ratio.toFixed(2) })));
  console.log(
    `total ${overall.toFixed(2)}, geometric mean ${mean.toFixed(2)}, worst ${worst.ratio.toFixed(2)} (${worst.problem}),`,
    `missed ${total(rows.map((row) => row.missed))} of ${runs.length}`,
  );
  if (Math.max(overall, mean) > ALLOWED_RATIO) process.exitCode = 1;
}
const spent = total(results.map(({ ours }) => ours.evaluations)) / total(results.map(({ scipy }) => scipy.evaluations));
console.log(`\nLeft to stop by itself, near rounding, ours spends ${spent.toFixed(2)} times what SciPy's defaults do.`);
