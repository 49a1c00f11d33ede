import { Digest } from "../../report/history/digest.js";
import type { Importance } from "../../report/history/importance.js";
import { type Genome, optimize, type Problem } from "../../src/index.js";
import { outlineOf, planSearch } from "../../src/problem/plan.js";

export interface KnownEffects {
  genome: Genome;
  fitness(x: never): number;
  /** These genes matter, the most first. Any others do nothing. */
  order: string[];
}

const six: Genome = { type: "real", length: 6, lower: -5, upper: 5 };
const unit = { type: "real", lower: 0, upper: 1 } as const;
const KERNELS: Record<string, number> = { linear: 6, rbf: 0, poly: 9, sigmoid: 2 };

export const knownEffects: Record<string, KnownEffects> = {
  ellipsoid: {
    genome: six,
    fitness: (x: number[]) => 9 * (x[4] - 1) ** 2 + 4 * (x[1] + 1) ** 2 + 2 * (x[3] - 1) ** 2,
    order: ["x4", "x1", "x3"],
  },
  // A search makes the two genes of the valley follow each other, and neither has an effect by itself.
  valley: {
    genome: six,
    fitness: (x: number[]) => (2 * x[5] - x[2]) ** 2,
    order: ["x5", "x2"],
  },
  "many orders": {
    genome: six,
    fitness: (x: number[]) => Number((10 ** (2 * Math.abs(x[2]) + Math.abs(x[0] - 1) * 0.7)).toPrecision(4)),
    order: ["x2", "x0"],
  },
  choices: {
    genome: {
      type: "mixed",
      fields: {
        idle: unit,
        colour: { type: "choice", values: ["a", "b", "c", "d", "e", "f"] },
        rate: { type: "real", lower: 1e-5, upper: 1, log: true },
        kernel: { type: "choice", values: Object.keys(KERNELS) },
        depth: { type: "integer", lower: 1, upper: 8 },
      },
    },
    fitness: ({ kernel, rate, depth }: { kernel: string; rate: number; depth: number }) =>
      KERNELS[kernel] + 2.2 * Math.abs(Math.log10(rate) + 3) + 0.4 * depth,
    order: ["kernel", "rate", "depth"],
  },
  bits: {
    genome: { type: "binary", length: 12 },
    fitness: (x: number[]) => 8 * x[7] + 4 * (1 - x[2]) + 2 * x[9],
    order: ["x7", "x2", "x9"],
  },
};

/** Runs a search, and ranks the genes from its rows. `names` is undefined where the report would not rank them. */
export async function rankingOn(
  { genome, fitness }: Omit<KnownEffects, "order">,
  algorithm: string,
  maxEvaluations: number,
  seed: number,
): Promise<{ importance: Importance; names: string[] | undefined }> {
  const problem = { genome, fitness, goal: "minimize", settings: { algorithm, maxEvaluations, seed } } as Problem;
  const digest = new Digest(outlineOf(planSearch(problem, {})));
  await optimize(problem, { onEvaluation: (row) => digest.add(row) });
  const importance = digest.importance();
  const effects = importance.verdict === "ranked" ? importance.effects : undefined;
  return { importance, names: effects?.map(({ gene }) => digest.columns[gene].name) };
}
