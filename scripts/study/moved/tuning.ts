// The half of the suite that solvers may be tuned on.
import {
  asymmetric,
  type Build,
  type Kind,
  oscillating,
  pairs,
  rastrigin,
  type Shape,
  squares,
  stretched,
  total,
  valley,
  wobble,
} from "./shapes.js";

const { abs, cos, sin, sqrt, exp, round, PI } = Math;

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
function peaks(count: number): Build {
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

/** A problem's place in the list picks its random stream, so new ones go at the end. */
export const TUNING: Kind[] = [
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
  ["rastrigin", true, oscillating(asymmetric(0.2, stretched(10, rastrigin)))],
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
