import type { Genome, Problem, Result } from "../../src/index.js";
import { sum } from "./chi-square.js";
import type { GenomeType } from "./genomes.js";

export const squares = (x: number[]): number => sum(x.map((gene) => gene * gene));
export const weighted = (x: number[]): number => sum(x.map((gene, i) => gene * (i + 1)));

export const box: Genome = { type: "real", length: 3, lower: -5, upper: 5 };
export const sphere: Problem = { genome: box, goal: "minimize", fitness: squares };
export const flat: Problem = { genome: box, fitness: () => 0 };

export function genomeOf(type: GenomeType, length: number): Genome {
  return type === "binary" || type === "permutation" ? { type, length } : { type, length, lower: -2, upper: 7 };
}

/** A result without the one part that may differ between repeats. */
export function repeatable({ cost: _, ...rest }: Result): Omit<Result, "cost"> {
  return rest;
}

/** The problem, and the genomes that its fitness has been called on. */
export function watched(problem: Problem): { problem: Problem; seen: number[][] } {
  const seen: number[][] = [];
  const fitness: Problem["fitness"] = (x, context) => {
    seen.push([...x]);
    return problem.fitness?.(x, context) as number;
  };
  return { problem: { ...problem, fitness }, seen };
}

/** What a call throws or rejects with. */
export async function errorOf(call: () => unknown): Promise<Error> {
  try {
    await call();
  } catch (error) {
    return error as Error;
  }
  throw new Error("the call succeeded, but should have failed");
}

/** Leaves out who scored a row of a history, and when. */
export function repeatableRow({ node, worker, seconds, endedAt, ...row }) {
  return row;
}
