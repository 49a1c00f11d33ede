// This file runs a search on a problem with limits, and grades it.
import { optimize, type Problem, type Settings } from "../../../src/index.js";
import type { Limited } from "./problems.js";

export const BUDGETS = [30, 100, 300, 1000];
const TARGETS = Array.from({ length: 21 }, (_, k) => 10 ** (-1 - k / 5));

/** This is the share of 21 targets, from a relative error of 1e-1 down to 1e-5, that an error reaches. */
export const targetsReached = (error: number): number =>
  TARGETS.filter((target) => error <= target).length / TARGETS.length;

/** One simulation gives the objective, and then the constraints. */
export function simulate({ problem }: Limited, x: number[]): number[] {
  const { fitness, constraints } = problem as unknown as {
    fitness(x: number[]): number;
    constraints(x: number[]): number[];
  };
  return [fitness(x), ...constraints(x)];
}

/** This gives a simulation's relative error, or Infinity if it breaks a limit by more than the `slack`. */
export const errorOf = ({ minimum }: Limited, [value, ...excesses]: number[], slack = 0): number =>
  excesses.every((excess) => excess <= slack) ? (value - minimum) / Math.abs(minimum) : Number.POSITIVE_INFINITY;

/** The constraints become outputs with `subjectTo`. `watch` sees each simulation. */
export function withLimits(task: Limited, watch: (outputs: number[]) => void = () => {}): Problem {
  const { genome } = task.problem;
  const anyGenes = genome.type === "real" ? Array(30).fill(1) : {};
  const names = simulate(task, anyGenes as number[]).map((_, k) => (k === 0 ? "cost" : `limit${k}`));
  const fitness = (x: number[]) => {
    const outputs = simulate(task, x);
    watch(outputs);
    return Object.fromEntries(outputs.map((output, k) => [names[k], output]));
  };
  const subjectTo = Object.fromEntries(names.slice(1).map((name) => [name, { max: 0 }]));
  return { genome, fitness, objectives: { cost: "minimize" }, subjectTo } as unknown as Problem;
}

/** This gives the errors of one of our runs in the order of its calls. */
export async function errorsOf(task: Limited, settings: Settings): Promise<number[]> {
  const errors: number[] = [];
  await optimize(
    withLimits(task, (outputs) => errors.push(errorOf(task, outputs))),
    settings,
  );
  return errors;
}
