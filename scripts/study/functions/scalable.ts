// Functions that are defined for any number of genes.
import { type Formula, product, square, squaredNorm, sum, sumOfNeighbours } from "./terms.js";

const { abs, cos, E, exp, log, PI, sin, sqrt } = Math;

const cosineMixture: Formula = (x) => sum(x, (gene) => gene * gene - 0.1 * cos(5 * PI * gene));

/** Michalewicz's function, after each pair of genes is turned by 30 degrees. An odd last gene stays as it is. */
const epistaticMichalewicz: Formula = (x) => {
  const [c, s] = [cos(PI / 6), sin(PI / 6)];
  return -sum(x, (gene, i) => {
    const turned = () => (i % 2 === 0 ? gene * c - x[i + 1] * s : x[i - 1] * s + gene * c);
    const y = i === x.length - 1 ? gene : turned();
    return sin(y) * sin(((i + 1) * y * y) / PI) ** 20;
  });
};

/** The textbook weighs each inner term by 1 + 10 sin(pi y)^2 of the next gene. */
const levyMontalvo1: Formula = (x) => {
  const shift = (gene: number): number => (gene + 1) / 4;
  const inner = sumOfNeighbours(x, (gene, next) => square(shift(gene)) * (1 + square(sin((PI * next) / 4))));
  return (PI / x.length) * (10 * square(sin(PI * (1 + shift(x[0])))) + inner + square(shift(x[x.length - 1])));
};

const levyMontalvo2: Formula = (x) => {
  const last = x[x.length - 1];
  const inner = sumOfNeighbours(x, (gene, next) => square(gene - 1) * (1 + square(sin(3 * PI * next))));
  return 0.1 * (square(sin(3 * PI * x[0])) + inner + square(last - 1) * (1 + square(sin(2 * PI * last))));
};

const sinusoidal: Formula = (x) =>
  -2.5 * product(x, (gene) => sin(gene - PI / 6)) - product(x, (gene) => sin(5 * (gene - PI / 6)));

export const SCALABLE: Record<string, Formula> = {
  Ackleys: (x) =>
    20 + E - 20 * exp(-0.2 * sqrt(squaredNorm(x) / x.length)) - exp(sum(x, (gene) => cos(2 * PI * gene)) / x.length),
  CosMix2: cosineMixture,
  CosMix4: cosineMixture,
  EMichalewicz: epistaticMichalewicz,
  Expo: (x) => -exp(-0.5 * squaredNorm(x)),
  Griewank: (x) => 1 + squaredNorm(x) / 4000 - product(x, (gene, i) => cos(gene / sqrt(i + 1))),
  LM1: levyMontalvo1,
  LM2n10: levyMontalvo2,
  LM2n5: levyMontalvo2,
  Neumaier3: (x) => sum(x, (gene) => square(gene - 1)) - sumOfNeighbours(x, (gene, next) => gene * next),
  Paviani: (x) => sum(x, (gene) => square(log(gene - 2)) + square(log(10 - gene))) - product(x, (gene) => gene) ** 0.2,
  Rastrigin: (x) => sum(x, (gene) => gene * gene - 10 * cos(2 * PI * gene) + 10),
  Rosenbrock: (x) => sumOfNeighbours(x, (gene, next) => 100 * square(next - gene * gene) + square(gene - 1)),
  Salomon: (x) => 1 - cos(2 * PI * sqrt(squaredNorm(x))) + 0.1 * sqrt(squaredNorm(x)),
  Schwefel: (x) => -sum(x, (gene) => gene * sin(sqrt(abs(gene)))),
  Zeldasine10: sinusoidal,
  Zeldasine20: sinusoidal,
};
