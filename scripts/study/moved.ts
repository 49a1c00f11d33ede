// Problems in the manner of BBOB (Hansen, Finck, Ros and Auger 2009): the optimum is off-centre, and most are rotated.
import { fillNormal } from "../../src/algorithms/real/normal.js";
import { dot } from "../../src/local/algebra.js";
import { Random } from "../../src/random.js";
import type { Benchmark } from "./suite.js";

/** A function whose minimum is 0, at the origin. */
type Shape = (z: Float64Array) => number;

const { abs, cos, sin, sqrt, exp, round, PI } = Math;

function total(z: Float64Array, term: (gene: number, i: number) => number, count = z.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(z[i], i);
  return sum;
}
const pairs = (z: Float64Array, term: (gene: number, next: number) => number): number =>
  total(z, (gene, i) => term(gene, z[i + 1]), z.length - 1);
const squares: Shape = (z) => total(z, (v) => v * v);

/** Stretches the genes so that a sphere would have this condition number. */
function stretched(condition: number, shape: Shape): (n: number) => Shape {
  return (n) => {
    const scales = Float64Array.from({ length: n }, (_, i) => condition ** (i / (n - 1) / 2));
    return (z) => {
      for (let i = 0; i < n; i++) z[i] *= scales[i];
      return shape(z);
    };
  };
}

/** BBOB's smooth, uneven distortion, which keeps a bowl from being an exact quadratic. */
function wobble(v: number): number {
  if (v === 0) return 0;
  const log = Math.log(abs(v));
  return v * exp(0.049 * (sin((v > 0 ? 10 : 5.5) * log) + sin((v > 0 ? 7.9 : 3.1) * log)));
}

const rastrigin: Shape = (z) => total(z, (v) => v * v + 10 - 10 * cos(2 * PI * v));
const valley = (a: number, b: number): number => 100 * ((a + 1) ** 2 - b - 1) ** 2 + a * a;
const ackley: Shape = (z) =>
  20 + Math.E - 20 * exp(-sqrt(squares(z) / z.length)) - exp(total(z, (v) => cos(10 * PI * v)) / z.length);
const griewank: Shape = (z) => 1 + 2.5 * squares(z) - z.reduce((all, v, i) => all * cos((100 * v) / sqrt(i + 1)), 1);
const levy: Shape = (z) =>
  total(z, (v) => sin((PI * v) / 2) ** 2 + (v / 2) ** 2 * (1 + 10 * sin((PI * v) / 2 + 1) ** 2));
const schaffer: Shape = (z) =>
  (pairs(z, (a, b) => (a * a + b * b) ** 0.25 * (1 + sin(50 * (a * a + b * b) ** 0.1) ** 2)) / (z.length - 1)) ** 2;
const steps: Shape = (z) =>
  0.1 *
  Math.max(
    abs(z[0]) / 1e4,
    total(z, (v, i) => 100 ** (i / (z.length - 1)) * (abs(v) > 0.5 ? round(v) : round(10 * v) / 10) ** 2),
  );
const styblinski = (v: number): number => (v ** 4 - 16 * v * v + 5 * v) / 2;

function weierstrass(z: Float64Array): number {
  let sum = 0;
  for (const v of z) {
    // The triple-angle formula gives each next term.
    for (let k = 0, c = cos(PI * v), height = 1; k < 8; k++, c = c * (4 * c * c - 3), height /= 2)
      sum += height * (1 - c);
  }
  return 10 * (sum / z.length) ** 3 + squares(z) / 100;
}

/** Gallagher's Gaussian peaks, of random places, heights and shapes. */
function peaks(count: number): (n: number, random: Random) => Shape {
  return (n, random) => {
    const all = Array.from({ length: count }, (_, k) => ({
      height: k === 0 ? 10 : 1.1 + (8 * k) / count,
      centre: Float64Array.from({ length: n }, () => (k === 0 ? 0 : 10 * random.uniform() - 5)),
      widths: Float64Array.from({ length: n }, () => 30 ** (random.uniform() - 0.5)),
    }));
    return (z) => {
      let top = 0;
      for (const { height, centre, widths } of all) {
        let sum = 0;
        for (let i = 0; i < n; i++) sum += widths[i] * (z[i] - centre[i]) * (z[i] - centre[i]);
        top = Math.max(top, height * exp(-sum / (2 * n)));
      }
      return (10 - top) ** 2;
    };
  };
}

type Kind = [name: string, rotated: boolean, build: (n: number, random: Random) => Shape];

/** In pairs of like kinds. The first of each pair was used for tuning, and the second only for checking. */
const KINDS: Kind[] = [
  ["ellipsoid", true, stretched(1e6, (z) => total(z, (v) => wobble(v) ** 2))],
  ["discus", true, () => (z) => total(z, (v, i) => (i === 0 ? 1e6 : 1) * wobble(v) ** 2)],
  ["rosenbrock", true, () => (z) => pairs(z, valley)],
  [
    "bent cigar",
    true,
    () => (z) => z[0] ** 2 + 1e6 * total(z, (v, i) => (i === 0 ? 0 : (v - (i === 1 ? z[0] ** 2 / 10 : 0)) ** 2)),
  ],
  ["attractive sector", true, stretched(10, (z) => total(z, (v) => (v > 0 ? 1e4 : 1) * v * v) ** 0.9)],
  ["different powers", true, () => (z) => sqrt(total(z, (v, i) => abs(v) ** (2 + (4 * i) / (z.length - 1))))],
  ["sharp ridge", true, stretched(10, (z) => z[0] ** 2 + 100 * sqrt(total(z, (v, i) => (i === 0 ? 0 : v * v))))],
  ["largest gene", true, stretched(100, (z) => z.reduce((most, v) => Math.max(most, abs(v)), 0))],
  ["step ellipsoid", true, stretched(10, steps)],
  ["stairs", true, stretched(100, (z) => total(z, (v) => Math.floor(abs(4 * v))))],
  ["separable rastrigin", false, stretched(10, (z) => rastrigin(z.map(wobble)))],
  [
    "separable styblinski",
    false,
    () => (z) => total(z, (v) => styblinski(v - 2.903534027771177) - styblinski(-2.903534027771177)),
  ],
  ["rastrigin", true, stretched(10, rastrigin)],
  [
    "griewank-rosenbrock",
    true,
    () => (z) => (10 * pairs(z, (a, b) => valley(a, b) / 4000 + 1 - cos(valley(a, b)))) / (z.length - 1),
  ],
  ["ackley", true, stretched(1, ackley)],
  ["levy", true, stretched(10, levy)],
  ["schaffer", true, stretched(10, schaffer)],
  ["weierstrass", true, stretched(0.1, weierstrass)],
  ["21 peaks", true, peaks(21)],
  ["50 peaks", true, peaks(50)],
  ["griewank", true, stretched(1, griewank)],
  [
    "bohachevsky",
    true,
    stretched(10, (z) => pairs(z, (a, b) => a * a + 2 * b * b + 0.7 - 0.3 * cos(3 * PI * a) - 0.4 * cos(4 * PI * b))),
  ],
  ["absolute values", true, stretched(1e3, (z) => total(z, abs))],
  ["separable ackley", false, stretched(10, ackley)],
];

function rotation(n: number, random: Random): Float64Array[] {
  const rows: Float64Array[] = [];
  while (rows.length < n) {
    let row = fillNormal(new Float64Array(n), random);
    for (const other of rows) {
      const overlap = dot(row, other);
      row = row.map((v, i) => v - overlap * other[i]);
    }
    const length = sqrt(dot(row, row));
    rows.push(row.map((v) => v / length));
  }
  return rows;
}

export interface MovedBenchmark extends Benchmark {
  half: "tuning" | "check";
}

/** 24 problems, with other optima and rotations for each `instance`. They have 5 to 15 genes unless `genes` is given. */
export function movedSuite(instance: number, genes?: number): MovedBenchmark[] {
  return KINDS.map(([name, rotated, build], k) => {
    const random = Random.of(2009, instance, k);
    const n = genes ?? [5, 8, 10, 12, 15][(instance + k) % 5];
    const optimum = Float64Array.from({ length: n }, () => (random.below(2) ? 1 : -1) * (1 + 3 * random.uniform()));
    const rows = rotated ? rotation(n, random) : undefined;
    const shape = build(n, random);
    const minimum = round(200 * random.uniform() - 100);
    const [shifted, z] = [new Float64Array(n), new Float64Array(n)];
    const fitness = (x: readonly number[]): number => {
      for (let i = 0; i < n; i++) shifted[i] = x[i] - optimum[i];
      for (let i = 0; i < n; i++) z[i] = rows ? dot(rows[i], shifted) : shifted[i];
      return minimum + shape(z);
    };
    const genome = { type: "real" as const, lower: Array(n).fill(-5), upper: Array(n).fill(5) };
    return { name, genome, minimum, fitness, half: k % 2 === 0 ? "tuning" : "check" };
  });
}

/** The share of the targets 1e1, 1e0 ... 1e-8 above the minimum that a score reaches. */
export function targetsReached(score: number, minimum: number): number {
  return Array.from({ length: 10 }, (_, k) => 10 ** (1 - k)).filter((target) => score - minimum <= target).length / 10;
}
