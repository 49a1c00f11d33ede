// Functions of two genes.
import { type Formula, product, square, squaredNorm, sum } from "./terms.js";

const { abs, cos, exp, PI, sin, sqrt } = Math;

const SCHUBERT_WAVES = [1, 2, 3, 4, 5];

export const PLANAR: Record<string, Formula> = {
  AluffiPentini: ([x, y]) => 0.25 * x ** 4 - 0.5 * x * x + 0.1 * x + 0.5 * y * y,
  BeckerLago: (x) => sum(x, (gene) => square(abs(gene) - 5)),
  Bohachevsky1: ([x, y]) => x * x + 2 * y * y - 0.3 * cos(3 * PI * x) - 0.4 * cos(4 * PI * y) + 0.7,
  Bohachevsky2: ([x, y]) => x * x + 2 * y * y - 0.3 * cos(3 * PI * x) * cos(4 * PI * y) + 0.3,
  Branin: ([x, y]) =>
    square(y - (5.1 * x * x) / (4 * PI * PI) + (5 * x) / PI - 6) + 10 * (1 - 1 / (8 * PI)) * cos(x) + 10,
  Camel3: ([x, y]) => 2 * x * x - 1.05 * x ** 4 + x ** 6 / 6 + x * y + y * y,
  Camel6: ([x, y]) => 4 * x * x - 2.1 * x ** 4 + x ** 6 / 3 + x * y - 4 * y * y + 4 * y ** 4,
  DekkersAarts: ([x, y]) => 1e5 * x * x + y * y - square(x * x + y * y) + 1e-5 * (x * x + y * y) ** 4,
  GoldPrice: ([x, y]) =>
    (1 + square(x + y + 1) * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y)) *
    (30 + square(2 * x - 3 * y) * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y)),
  Hosaki: ([x, y]) => (1 - 8 * x + 7 * x * x - (7 / 3) * x ** 3 + x ** 4 / 4) * y * y * exp(-y),
  McCormic: ([x, y]) => sin(x + y) + square(x - y) - 1.5 * x + 2.5 * y + 1,
  ModRosenbrock: ([x, y]) => 100 * square(y - x * x) + square(6.4 * square(y - 0.5) - x - 0.6),
  Periodic: ([x, y]) => 1 + square(sin(x)) + square(sin(y)) - 0.1 * exp(-x * x - y * y),
  Schaffer1: (x) => 0.5 + (square(sin(sqrt(squaredNorm(x)))) - 0.5) / square(1 + 0.001 * squaredNorm(x)),
  // The textbook has sin(50 r^0.1)^2 for the ripple.
  Schaffer2: (x) => squaredNorm(x) ** 0.25 * (sin(sin((50 * squaredNorm(x)) ** 0.1)) + 1),
  Schubert: (x) => product(x, (gene) => sum(SCHUBERT_WAVES, (j) => j * cos((j + 1) * gene + j))),
};
