// Realistic tasks as a simulator presents them, and how a search is scored on them.
import { readFileSync } from "node:fs";
import { optimize, type Settings } from "../../../src/index.js";
import { HALVES, type Half } from "./halves.js";
import type { Genes } from "./tasks/task.js";

export interface Reference {
  /** The lowest known score of the exact function, which `optimum` has. */
  minimum: number;
  optimum: number[];
  /** The median score of the random genomes that do not fail. */
  median: number;
  /** The share of random genomes that fail. */
  failing: number;
}

type Range = Pick<Reference, "minimum" | "median">;

export interface Model extends Reference {
  name: string;
  genome: { type: "real"; lower: number[]; upper: number[] };
  /** Reads genes to 6 digits, and gives the score to 7. The goal is to minimise it, and NaN is a failure. */
  fitness(x: Genes): number;
  exact(x: Genes): number;
}

export const BUDGETS = [30, 100, 300, 1000];

const TARGETS = Array.from({ length: 20 }, (_, k) => 0.5 * Math.exp((k / 19) * Math.log(1e-4 / 0.5)));

const toDigits = (value: number, digits: number): number => Number(value.toPrecision(digits));

export function modelSuite(half: Half): Model[] {
  const references = JSON.parse(readFileSync(new URL("references.json", import.meta.url), "utf8"));
  return HALVES[half].map(({ name, bounds, exact }) => ({
    ...(references[name] as Reference),
    name,
    genome: { type: "real", lower: bounds.map((b) => b[0]), upper: bounds.map((b) => b[1]) },
    fitness: (x) => toDigits(exact(x.map((gene) => toDigits(gene, 6))), 7),
    exact,
  }));
}

/**
 * The share of 20 targets that a score reaches. They are evenly spaced in the logarithm, from half of the way between
 * the minimum and the median down to a ten-thousandth.
 */
export function targetsReached(score: number, { minimum, median }: Range): number {
  return TARGETS.filter((target) => score - minimum <= target * (median - minimum)).length / TARGETS.length;
}

/** Gives the share of targets reached within each budget, from a run's scores in the order of its calls. */
export function sharesWithin(budgets: readonly number[], scores: readonly number[], model: Range): number[] {
  return budgets.map((budget) => targetsReached(Math.min(...scores.slice(0, budget).filter(Number.isFinite)), model));
}

/** Runs one of our algorithms, and gives the scores in the order of its calls. */
export async function scoresOf(
  { genome, fitness }: Pick<Model, "genome" | "fitness">,
  settings: Settings & { maxEvaluations: number },
): Promise<number[]> {
  const scores: number[] = [];
  const recorded = (x: number[]): number => scores[scores.push(fitness(x)) - 1];
  await optimize({ genome, goal: "minimize", fitness: recorded }, settings);
  return scores;
}

export const columnMeans = (rows: readonly number[][]): number[] =>
  rows[0].map((_, column) => rows.reduce((sum, row) => sum + row[column], 0) / rows.length);

export function printHeader(budgets: readonly number[]): void {
  console.log(`| Evaluations | ${budgets.join(" | ")} |\n|---|${"---|".repeat(budgets.length)}`);
}

/** Prints a solver's mean shares of targets as a row of a table, after a row for each task if `each` is set. */
export async function printSolver<M extends Range & { name: string }>(
  label: string,
  { models, budgets, seeds, each }: { models: M[]; budgets: readonly number[]; seeds: number; each: boolean },
  run: (model: M, seed: number) => Promise<number[]>,
): Promise<void> {
  const print = (name: string, shares: number[]) =>
    console.log(`| ${name} | ${shares.map((share) => share.toFixed(3)).join(" | ")} |`);
  const rows: number[][] = [];
  for (const model of models) {
    const runs: number[][] = [];
    for (let seed = 1; seed <= seeds; seed++) runs.push(sharesWithin(budgets, await run(model, seed), model));
    rows.push(columnMeans(runs));
    if (each) print(`${label}, ${model.name}`, columnMeans(runs));
  }
  print(label, columnMeans(rows));
}
