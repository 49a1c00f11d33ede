// The half of the suite that is only for checking. Whoever tunes a solver should not read this file.
// Its difficulty is set by pagmo's cmaes and sade and the plain GA alone.
import {
  asymmetric,
  type Build,
  type Kind,
  oscillating,
  type Pose,
  pairs,
  rastrigin,
  type Shape,
  squares,
  stretched,
  total,
  valley,
} from "./shapes.js";

const { abs, cos, sin, sqrt, exp, floor, round, max, min, PI } = Math;

const plain =
  (shape: Shape): Build =>
  () =>
    shape;
const within = (lower: number, upper: number, scale = 1): Pose => ({ box: () => [lower, upper], scale });

/** Genes in unlike units, as a model's parameters are. */
const unlike: Pose["box"] = (i) => [0, 10 ** ((i % 4) - 1)];

/** Schwefel's problem 1.2. */
function runningSums(z: Float64Array): number {
  let sum = 0;
  return total(z, (v) => {
    sum += v;
    return sum * sum;
  });
}

const cigarTablet: Shape = (z) => total(z, (v, i) => (i === 0 ? 1e-2 : i === z.length - 1 ? 1e3 : 1) * v * v);
const twoAxes: Shape = (z) => total(z, (v, i) => (i % 2 === 0 ? 1 : 1e3) * v * v);
const trid: Shape = (z) => squares(z) - pairs(z, (a, b) => a * b);
const huber: Shape = (z) => total(z, (v) => sqrt(1 + 25 * v * v) - 1);

function zakharov(z: Float64Array): number {
  const slope = total(z, (v, i) => ((i + 1) * v) / 2);
  return squares(z) + slope ** 2 + slope ** 4;
}

/** Powell's singular function on a ring of genes. Some directions rise only as a fourth power. */
function powell(z: Float64Array): number {
  let sum = 0;
  for (let i = 0, n = z.length; i < n; i += 4) {
    const [a, b, c, d] = [z[i], z[(i + 1) % n], z[(i + 2) % n], z[(i + 3) % n]];
    sum += (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4;
  }
  return sum;
}

/** Schwefel's problem 2.22. */
const sumAndProduct: Shape = (z) => total(z, abs) + z.reduce((all, v) => all * abs(v), 1);

/** Chained CB3 II: three convex sums that meet in a kink at the minimum. */
const threeSheets: Shape = (z) =>
  max(
    pairs(z, (a, b) => (1 + a) ** 4 + (1 + b) ** 2 - 2),
    pairs(z, (a, b) => (1 - a) ** 2 + (1 - b) ** 2 - 2),
    pairs(z, (a, b) => 2 * exp(b - a) - 2),
  );

/** Beyer and Finck's groove along a sphere. */
function happyCat(z: Float64Array): number {
  const n = z.length;
  return abs(total(z, (v) => v * (v - 2))) ** 0.25 + squares(z) / (2 * n);
}

/** Level rings, each half as high as the one outside it, around a flat floor. */
function terraces(z: Float64Array): number {
  const height = squares(z);
  return height < 1e-7 ? 0 : 2 ** Math.ceil(Math.log2(height));
}

/** A bowl in a plain that is all but flat. */
const crater: Shape = (z) => 40 * (1 - exp(-squares(z) / (2 * z.length)));

/** CEC's non-continuous Rastrigin. */
const roundedRastrigin: Shape = (z) => rastrigin(z.map((v) => (abs(v) > 0.5 ? round(2 * v) / 2 : v)));

const SCHWEFEL_BEST = 420.9687463599821;
const wave = (v: number): number => v * sin(sqrt(abs(v)));

/** Schwefel's problem 2.26 as CEC 2014 has it: mirrored and penalised beyond 500, where it would go on falling. */
const schwefel: Shape = (z) =>
  total(z, (gene) => {
    const v = SCHWEFEL_BEST + 100 * gene;
    const beyond = max(0, abs(v) - 500);
    const mirrored = beyond > 0 ? Math.sign(v) * (500 - (beyond % 500)) : v;
    return wave(SCHWEFEL_BEST) - wave(mirrored) + beyond ** 2 / (1e4 * z.length);
  });

/** Lunacek's two funnels, of which the wider is the shallower. */
function lunacek(z: Float64Array): number {
  const n = z.length;
  const funnel = min(squares(z), n + 0.7 * total(z, (v) => (v + 1.5) ** 2));
  return funnel + 8 * total(z, (v) => 1 - cos(2 * PI * v));
}

/** Katsuura's product, to 12 binary digits. Every point of a lattice is a minimum. */
function katsuura(z: Float64Array): number {
  const n = z.length;
  let product = 1;
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let power = 2; power <= 4096; power *= 2) sum += abs(power * z[i] - round(power * z[i])) / power;
    product *= 1 + (i + 1) * sum;
  }
  return (10 / n ** 2) * (product ** (10 / n ** 1.2) - 1);
}

/** Schaffer's F6 on each pair of neighbours. */
const ripples: Shape = (z) =>
  pairs(z, (a, b) => {
    const square = 25 * (a * a + b * b);
    return 0.5 + (sin(sqrt(square)) ** 2 - 0.5) / (1 + square / 1000) ** 2;
  });

/** Levy and Montalvo's second problem. */
const montalvo: Shape = (z) =>
  sin(3 * PI * z[0]) ** 2 +
  pairs(z, (a, b) => a * a * (1 + sin(3 * PI * b) ** 2)) +
  z[z.length - 1] ** 2 * (1 + sin(2 * PI * z[z.length - 1]) ** 2);

const cosineMixture: Shape = (z) => total(z, (v) => v * v + 0.1 * (1 - cos(5 * PI * v)));

/** CEC's hybrids: each shape takes its own share of the genes. */
function hybrid(...shapes: Shape[]): Build {
  return (n) => {
    const edge = (k: number): number => floor((k * n) / shapes.length);
    return (z) => shapes.reduce((sum, shape, k) => sum + shape(z.subarray(edge(k), edge(k + 1))), 0);
  };
}

/** Like CEC's compositions: each shape has a basin of its own, and each floor lies `step` above the one before. */
function basins(step: number, ...shapes: Shape[]): Build {
  return (n, random) => {
    const centres = shapes.map((_, k) =>
      Float64Array.from({ length: n }, () => (k === 0 ? 0 : 6 * random.uniform() - 3)),
    );
    const local = new Float64Array(n);
    return (z) =>
      shapes.reduce((least, shape, k) => {
        for (let i = 0; i < n; i++) local[i] = z[i] - centres[k][i];
        return min(least, k * step + shape(local));
      }, Number.POSITIVE_INFINITY);
  };
}

export const CHECK: Kind[] = [
  ["running sums", true, plain(runningSums), within(-100, 100, 400)],
  ["cigar-tablet", true, oscillating(plain(cigarTablet))],
  ["separable two axes", false, asymmetric(0.3, plain(twoAxes)), { box: unlike, scale: 0.01 }],
  ["zakharov", true, plain(zakharov), within(-5, 10, 2)],
  ["powell", true, plain(powell), within(-4, 5)],
  ["trid", false, oscillating(plain(trid)), within(-200, 200, 10)],
  ["huber", true, asymmetric(0.5, stretched(3e3, huber)), { box: unlike, scale: 0.1 }],
  [
    "chained valley",
    false,
    asymmetric(
      0.2,
      plain((z) => pairs(z, (a, b) => valley(0.4 * a, 0.4 * b))),
    ),
    within(-2, 2),
  ],

  ["sum and product", true, oscillating(plain(sumAndProduct)), within(-10, 10, 2)],
  ["three sheets", true, plain(threeSheets), within(0, 1, 0.1)],
  ["separable cusps", false, stretched(30, (z) => total(z, (v) => abs(v) ** 0.75)), within(-0.01, 0.01, 0.1)],
  ["happy cat", true, plain(happyCat), within(-20, 20)],

  ["separable steps", false, stretched(30, (z) => total(z, (v) => round(20 * v) ** 2)), within(-100, 100, 0.01)],
  ["terraces", true, asymmetric(0.2, stretched(300, terraces))],
  ["crater", true, stretched(50, crater), within(0, 1000)],

  ["montalvo", true, asymmetric(0.1, plain(montalvo)), within(-50, 50, 3)],
  ["cosine mixture", true, oscillating(stretched(4, cosineMixture)), within(-1, 1)],
  ["hybrid", true, hybrid(huber, cosineMixture, runningSums), within(-100, 100)],
  ["basins", true, basins(0.5, trid, sumAndProduct, runningSums, montalvo), within(-100, 100)],
  ["separable schwefel", false, plain(schwefel), within(-500, 500, 0.01)],
  ["separable rounded rastrigin", false, asymmetric(0.2, plain(roundedRastrigin)), within(-5.12, 5.12, 0.2)],
  ["lunacek", true, oscillating(plain(lunacek))],
  ["katsuura", true, stretched(30, katsuura)],
  ["ripples", true, asymmetric(0.2, plain(ripples)), within(-25, 25)],
];
