// Three problems of the CEC 2006 suite, each to be minimised.
import type { Problem } from "../../src/index.js";

export const g04: Problem = {
  genome: { type: "real", lower: [78, 33, 27, 27, 27], upper: [102, 45, 45, 45, 45] },
  fitness: ([a, , c, , e]) => 5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40792.141,
  constraints([a, b, c, d, e]) {
    const u = 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e;
    const v = 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c;
    const w = 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d;
    return [u - 92, -u, v - 110, 90 - v, w - 25, 20 - w];
  },
};

export const g06: Problem = {
  genome: { type: "real", lower: [13, 0], upper: [100, 100] },
  fitness: ([a, b]) => (a - 10) ** 3 + (b - 20) ** 3,
  constraints: ([a, b]) => [100 - (a - 5) ** 2 - (b - 5) ** 2, (a - 6) ** 2 + (b - 5) ** 2 - 82.81],
};

export const g07: Problem = {
  genome: { type: "real", length: 10, lower: -10, upper: 10 },
  fitness([a, b, c, d, e, f, g, h, i, j]) {
    const first = a * a + b * b + a * b - 14 * a - 16 * b + (c - 10) ** 2 + 4 * (d - 5) ** 2 + (e - 3) ** 2;
    return first + 2 * (f - 1) ** 2 + 5 * g * g + 7 * (h - 11) ** 2 + 2 * (i - 10) ** 2 + (j - 7) ** 2 + 45;
  },
  constraints: ([a, b, c, d, e, f, g, h, i, j]) => [
    4 * a + 5 * b - 3 * g + 9 * h - 105,
    10 * a - 8 * b - 17 * g + 2 * h,
    -8 * a + 2 * b + 5 * i - 2 * j - 12,
    3 * (a - 2) ** 2 + 4 * (b - 3) ** 2 + 2 * c * c - 7 * d - 120,
    5 * a * a + 8 * b + (c - 6) ** 2 - 2 * d - 40,
    a * a + 2 * (b - 2) ** 2 - 2 * a * b + 14 * e - 6 * f,
    0.5 * (a - 8) ** 2 + 2 * (b - 4) ** 2 + 3 * e * e - f - 30,
    -3 * a + 6 * b + 12 * (i - 8) ** 2 - 7 * j,
  ],
};
