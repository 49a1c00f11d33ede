// npm run study
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { htmlOf } from "../../report/html.js";
import { fromRoot, median, printTable, verdict } from "../bench/measure.js";
import { benchmarkPage } from "./benchmark-page.js";
import {
  type BenchmarkStudy,
  BUDGET,
  type FunctionScores,
  MARGIN,
  runVariants,
  solvedBy,
  VARIANTS,
} from "./benchmark-runs.js";
import { classicSuite, hasClassicSuite, NO_SUITE, shareSolved, TOLERANCE } from "./suite.js";

export type { BenchmarkStudy };

const SEEDS = 20;
const GRIEWANK_REPEATS = 100;
const OUTPUT = ".cache/study/benchmark.json";
const REPORT = ".cache/study/benchmark.html";

function printShares(functions: FunctionScores[]): void {
  printTable(`Share of ${SEEDS} runs that end within ${TOLERANCE} of the minimum, in ${BUDGET} evaluations`, [
    ["function", "genes", ...VARIANTS.map(({ name }) => name)],
    ...functions.map(({ name, genes, minimum, scores }) => [
      name,
      genes,
      ...VARIANTS.map((variant) => shareSolved(scores[variant.name], minimum).toFixed(2)),
    ]),
  ]);
  printTable(`Over all ${functions.length} functions`, [
    ["variant", "atoll", "R", `at most ${MARGIN} below R`],
    ...VARIANTS.map(({ name, r }) => {
      const solved = solvedBy(name, functions);
      return [name, solved.toFixed(3), r.solved.toFixed(2), verdict(solved >= r.solved - MARGIN)];
    }),
  ]);
}

function printGriewank({ scores }: FunctionScores): void {
  const plain = Math.min(median(scores.GA), median(scores.islands));
  printTable(`Final scores of ${GRIEWANK_REPEATS} runs on Griewank`, [
    ["variant", "best", "q1", "median", "q3", "worst", "R's median", "beats both plain medians"],
    ...VARIANTS.map(({ name, settings, r }) => {
      const sorted = scores[name].toSorted((a, b) => a - b);
      const half = sorted.length >> 1;
      const quartiles = [sorted.slice(0, half), sorted, sorted.slice(-half)].map(median);
      const beats = settings.localSearch ? verdict(median(sorted) < plain) : "";
      return [name, sorted[0], ...quartiles, Math.max(...sorted), r.griewankMedian, beats];
    }),
  ]);
}

if (!hasClassicSuite()) {
  console.error(NO_SUITE);
  process.exit(2);
}
const suite = classicSuite();
const griewankProblem = suite.find(({ name }) => name === "Griewank");
if (!griewankProblem) throw new Error("The suite has no function named Griewank");

const functions: FunctionScores[] = [];
for (const benchmark of suite) {
  if (process.stderr.isTTY) process.stderr.write(`${functions.length + 1} of ${suite.length}\r`);
  functions.push(await runVariants(benchmark, SEEDS));
}
printShares(functions);
const griewank = await runVariants(griewankProblem, GRIEWANK_REPEATS);
printGriewank(griewank);

const study: BenchmarkStudy = { budget: BUDGET, tolerance: TOLERANCE, variants: VARIANTS, functions, griewank };
mkdirSync(dirname(fromRoot(OUTPUT)), { recursive: true });
writeFileSync(fromRoot(OUTPUT), `${JSON.stringify(study)}\n`);
writeFileSync(fromRoot(REPORT), htmlOf(benchmarkPage(study)).html);
console.log(`\nEvery final score is in ${OUTPUT}, and the charts are in ${REPORT}`);
