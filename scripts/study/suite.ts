// The test problems of Ali, Khompatraporn and Zabinsky (2005), as the R package globalOptTests poses them.
import { existsSync, readFileSync } from "node:fs";
import { fromRoot } from "../bench/measure.js";
import { PLANAR } from "./functions/planar.js";
import { RESIDUALS } from "./functions/residuals.js";
import { SCALABLE } from "./functions/scalable.js";
import type { Formula } from "./functions/terms.js";
import { WELLS } from "./functions/wells.js";

export interface Benchmark {
  name: string;
  genome: { type: "real"; lower: number[]; upper: number[] };
  /** As published, which is mostly to four decimals: a score may fall a little below it. */
  minimum: number;
  fitness: Formula;
}

export interface ClassicBenchmark extends Benchmark {
  /** What the R package gives at a few points. */
  samples: { x: number[]; f: number }[];
}

interface Entry extends Pick<ClassicBenchmark, "name" | "samples"> {
  lower: number[];
  upper: number[];
  optimum: number;
}

export const FORMULAS: Record<string, Formula> = { ...PLANAR, ...SCALABLE, ...RESIDUALS, ...WELLS };

const FILE = "../shared/data/benchmark-functions.json";

export const NO_SUITE = `The bounds and minima of the benchmark functions are not part of this project, and ${FILE} is absent.`;

export const hasClassicSuite = (): boolean => existsSync(fromRoot(FILE));

export function classicSuite(): ClassicBenchmark[] {
  if (!hasClassicSuite()) throw new Error(NO_SUITE);
  const entries: Entry[] = JSON.parse(readFileSync(fromRoot(FILE), "utf8"));
  return entries.map(({ name, lower, upper, optimum, samples }) => {
    if (!Object.hasOwn(FORMULAS, name)) throw new Error(`${FILE} lists "${name}", which has no formula`);
    return { name, genome: { type: "real", lower, upper }, minimum: optimum, fitness: FORMULAS[name], samples };
  });
}

/** A run that ends this close to the minimum has found it. */
export const TOLERANCE = 0.005;

export function shareSolved(scores: readonly number[], minimum: number): number {
  return scores.filter((score) => score - minimum <= TOLERANCE).length / scores.length;
}
