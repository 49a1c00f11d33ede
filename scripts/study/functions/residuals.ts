// Sums of powers of residuals: model fits and systems of equations.
import { type Formula, square, sum } from "./terms.js";

const { abs, exp, log, tan } = Math;

/** The textbook has levels from 0.01 to 0.99 and the exponent 2/3. The point for level 0 lies at infinity. */
const GULF = Array.from({ length: 99 }, (_, j) => ({ level: 0.01 * j, u: 25 + (-50 * log(0.01 * j)) ** 0.66666 }));

const KOWALIK = {
  rate: [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246],
  dilution: [0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16],
};

const MEYER_ROTH = [
  { t: 1, v: 1, y: 0.126 },
  { t: 2, v: 1, y: 0.219 },
  { t: 1, v: 2, y: 0.076 },
  { t: 2, v: 2, y: 0.126 },
  { t: 0.1, v: 0, y: 0.186 },
];

const POWER_SUMS = [8, 18, 44, 114];

/** One row for each of the four measurements. */
const TRANSISTOR = [
  [0.485, 0.369, 5.2095, 23.3037, 28.5132],
  [0.752, 1.254, 10.0677, 101.779, 111.8467],
  [0.869, 0.703, 22.9274, 111.461, 134.3884],
  [0.982, 1.455, 20.2153, 191.267, 211.4823],
];

const priceTransistor: Formula = ([x1, x2, x3, x4, x5, x6, x7, x8, x9]) =>
  square(x1 * x3 - x2 * x4) +
  sum(TRANSISTOR, ([g1, g2, g3, g4, g5]) => {
    const alpha = (1 - x1 * x2) * x3 * (exp(x5 * (g1 - 1e-3 * g3 * x7 - 1e-3 * g5 * x8)) - 1) - g5 + g4 * x2;
    const beta = (1 - x1 * x2) * x4 * (exp(x6 * (g1 - g2 - 1e-3 * g3 * x7 + 1e-3 * g4 * x9)) - 1) - g5 * x1 + g4;
    return square(alpha) + square(beta);
  });

export const RESIDUALS: Record<string, Formula> = {
  Gulf: ([scale, shift, shape]) => sum(GULF, ({ level, u }) => square(exp(-(abs(u - shift) ** shape) / scale) - level)),
  Kowalik: ([x1, x2, x3, x4]) =>
    sum(KOWALIK.dilution, (b, i) => square(KOWALIK.rate[i] - (x1 * (1 + x2 * b)) / (1 + x3 * b + x4 * b * b))),
  MeyerRoth: ([x1, x2, x3]) => sum(MEYER_ROTH, ({ t, v, y }) => square((x1 * x3 * t) / (1 + x1 * t + x2 * v) - y)),
  MieleCantrell: ([x1, x2, x3, x4]) => (exp(x1) - x2) ** 4 + 100 * (x2 - x3) ** 6 + tan(x3 - x4) ** 4 + x1 ** 8,
  Neumaier2: (x) => sum(POWER_SUMS, (total, k) => square(total - sum(x, (gene) => gene ** (k + 1)))),
  // The textbook's first term is (x1 + 10 x2)^2.
  PowellQ: ([x1, x2, x3, x4]) => square(11 * x1) + 5 * square(x3 - x4) + (x2 - 2 * x3) ** 4 + 10 * (x1 - x4) ** 4,
  PriceTransistor: priceTransistor,
  Wood: ([x1, x2, x3, x4]) =>
    100 * square(x2 - x1 * x1) +
    square(1 - x1) +
    90 * square(x4 - x3 * x3) +
    square(1 - x3) +
    10.1 * (square(x2 - 1) + square(x4 - 1)) +
    19.8 * (x2 - 1) * (x4 - 1),
};
