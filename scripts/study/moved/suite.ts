// Problems in the manner of BBOB (Hansen, Finck, Ros and Auger 2009): the optimum is off-centre, and most are rotated.
import { fillNormal } from "../../../src/algorithms/real/normal.js";
import { dot } from "../../../src/local-search/algebra.js";
import { Random } from "../../../src/random/random.js";
import type { Benchmark } from "../suite.js";
import { CHECK } from "./check.js";
import type { Kind } from "./shapes.js";
import { TUNING } from "./tuning.js";

export interface MovedBenchmark extends Benchmark {
  half: "tuning" | "check";
  /** A genome that scores `minimum`. */
  optimum: number[];
}

/** 48 problems, with other optima and rotations for each `instance`. They have 5 to 15 genes unless `genes` is given. */
export function movedSuite(instance: number, genes?: number): MovedBenchmark[] {
  return [...TUNING, ...CHECK].map((kind, k) => {
    const problem = place(kind, genes ?? [5, 8, 10, 12, 15][(instance + k) % 5], Random.of(2009, instance, k));
    if (k < TUNING.length) return { ...problem, half: "tuning" };
    // Numbered, so that a table of results does not tell whoever tunes a solver what the problems are.
    return { ...problem, half: "check", name: `check ${k - TUNING.length + 1}` };
  });
}

function place([name, rotated, build, pose = {}]: Kind, n: number, random: Random): Omit<MovedBenchmark, "half"> {
  const { box = () => [-5, 5], scale = 1 } = pose;
  const lower = Array.from({ length: n }, (_, i) => box(i)[0]);
  const upper = Array.from({ length: n }, (_, i) => box(i)[1]);
  const units = lower.map((low, i) => (upper[i] - low) / 10);
  const optimum = units.map(
    (unit, i) => (lower[i] + upper[i]) / 2 + unit * (random.below(2) ? 1 : -1) * (1 + 3 * random.uniform()),
  );
  const rows = rotated ? rotation(n, random) : undefined;
  const shape = build(n, random);
  const minimum = Math.round(200 * random.uniform() - 100);
  const [shifted, z] = [new Float64Array(n), new Float64Array(n)];
  const fitness = (x: readonly number[]): number => {
    for (let i = 0; i < n; i++) shifted[i] = (x[i] - optimum[i]) / units[i];
    for (let i = 0; i < n; i++) z[i] = rows ? dot(rows[i], shifted) : shifted[i];
    return minimum + scale * shape(z);
  };
  return { name, genome: { type: "real", lower, upper }, minimum, optimum, fitness };
}

function rotation(n: number, random: Random): Float64Array[] {
  const rows: Float64Array[] = [];
  while (rows.length < n) {
    let row = fillNormal(new Float64Array(n), random);
    for (const other of rows) {
      const overlap = dot(row, other);
      row = row.map((v, i) => v - overlap * other[i]);
    }
    const length = Math.sqrt(dot(row, row));
    rows.push(row.map((v) => v / length));
  }
  return rows;
}

/** The share of the targets 1e1, 1e0 ... 1e-8 above the minimum that a score reaches. */
export function targetsReached(score: number, minimum: number): number {
  return Array.from({ length: 10 }, (_, k) => 10 ** (1 - k)).filter((target) => score - minimum <= target).length / 10;
}
