/** A smooth function in a box. local-search.py defines each one again, under the same name. */
export interface SmoothProblem {
  name: string;
  genes: number;
  lower: number;
  upper: number;
  f(x: Float64Array): number;
}

function sum(count: number, term: (i: number) => number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  return total;
}

const FUNCTIONS = {
  rosenbrock: (x) => sum(x.length - 1, (i) => 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2),
  beale: ([a, b]) => (1.5 - a + a * b) ** 2 + (2.25 - a + a * b ** 2) ** 2 + (2.625 - a + a * b ** 3) ** 2,
  booth: ([a, b]) => (a + 2 * b - 7) ** 2 + (2 * a + b - 5) ** 2,
  box: ([a, b, c]) =>
    sum(10, (i) => {
      const t = (i + 1) / 10;
      return (Math.exp(-t * a) - Math.exp(-t * b) - c * (Math.exp(-t) - Math.exp(-10 * t))) ** 2;
    }),
  wood: ([a, b, c, d]) =>
    100 * (b - a * a) ** 2 +
    (1 - a) ** 2 +
    90 * (d - c * c) ** 2 +
    (1 - c) ** 2 +
    10 * (b + d - 2) ** 2 +
    0.1 * (b - d) ** 2,
  powell: (x) =>
    sum(x.length / 4, (i) => {
      const [a, b, c, d] = x.subarray(4 * i);
      return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4;
    }),
  zakharov(x) {
    const weighted = sum(x.length, (i) => 0.5 * (i + 1) * x[i]);
    return sum(x.length, (i) => x[i] ** 2) + weighted ** 2 + weighted ** 4;
  },
  trid: (x) => sum(x.length, (i) => (x[i] - 1) ** 2) - sum(x.length - 1, (i) => x[i] * x[i + 1]),
  ellipsoid: (x) => sum(x.length, (i) => 1000 ** (i / (x.length - 1)) * (x[i] - 2 * Math.sin(i)) ** 2),
  raydan: (x) => sum(x.length, (i) => ((i + 1) / 10) * (Math.exp(x[i]) - x[i])),
  engval: (x) => sum(x.length - 1, (i) => (x[i] ** 2 + x[i + 1] ** 2) ** 2 - 4 * x[i] + 3),
  obstacle: (x) =>
    sum(x.length + 1, (i) => ((x[i] ?? 0) - (x[i - 1] ?? 0)) ** 2) -
    sum(x.length, (i) => 0.02 * x[i] * Math.sin(i / 8)),
  logistic: (x) =>
    sum(60, (k) => Math.log1p(Math.exp(sum(x.length, (i) => x[i] * Math.sin((k + 1) * (i + 1) ** 2 + i))))),
} satisfies Record<string, SmoothProblem["f"]>;

const CASES: [keyof typeof FUNCTIONS, genes: number, lower: number, upper: number][] = [
  ["rosenbrock", 2, -2, 2],
  ["rosenbrock", 10, 0, 3],
  ["rosenbrock", 25, -2, 0.8],
  ["beale", 2, 0, 4.5],
  ["booth", 2, -10, 10],
  ["box", 3, 0, 5],
  ["wood", 4, -3, 3],
  ["powell", 12, -4, 5],
  ["zakharov", 10, -5, 10],
  ["trid", 20, -400, 400],
  ["ellipsoid", 30, -1.5, 1.5],
  ["logistic", 15, -1, 1],
  ["raydan", 50, -2, 3],
  ["engval", 100, -2, 2],
  ["obstacle", 100, -0.3, 0.3],
];

export const SMOOTH_PROBLEMS: SmoothProblem[] = CASES.map(([name, genes, lower, upper]) => ({
  name,
  genes,
  lower,
  upper,
  f: FUNCTIONS[name],
}));
