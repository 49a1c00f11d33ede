// These are test problems with several objectives, all to minimise, written from their published definitions.
import type { Genome } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { bbob, optimumOf } from "../bbob/suite.js";

export interface Task {
  name: string;
  genome: Genome & { length: number };
  score(x: number[]): number[];
  /** These are all at most 0 where `x` is feasible. */
  constraints?(x: number[]): number[];
  /** The hypervolume is a share of the box from the ideal point to the reference point. */
  ideal: number[];
  reference: number[];
  evaluations: number;
  /** pymoo has the problem under this name. Without it, pymoo calls `score`. */
  inPymoo?: { problem: string; options: object };
}

const { PI, sin, cos, sqrt, exp } = Math;
const sum = (values: number[], term: (value: number, i: number) => number = (value) => value): number =>
  values.reduce((total, value, i) => total + term(value, i), 0);
const real = (lower: number[], upper: number[]): Task["genome"] => ({
  type: "real",
  length: lower.length,
  lower,
  upper,
});
const cube = (length: number): Task["genome"] => real(Array(length).fill(0), Array(length).fill(1));

/** The reference point lies a tenth beyond the worst values on the true front. */
function known(name: string, genome: Task["genome"], ideal: number[], nadir: number[], score: Task["score"]): Task {
  const reference = nadir.map((worst, i) => worst + 0.1 * (worst - ideal[i]));
  return {
    name,
    genome,
    score,
    ideal,
    reference,
    evaluations: 25_000,
    inPymoo: { problem: name.toLowerCase(), options: {} },
  };
}

/** Zitzler, Deb and Thiele, "Comparison of multiobjective evolutionary algorithms: empirical results" (2000). */
function zdt(
  distance: (rest: number[]) => number,
  shape: (share: number, f: number) => number,
  first = (x: number) => x,
) {
  return ([x, ...rest]: number[]): number[] => {
    const [f, g] = [first(x), distance(rest)];
    return [f, g * shape(f / g, f)];
  };
}
const linear = (rest: number[]): number => 1 + (9 * sum(rest)) / rest.length;
const convex = (share: number): number => 1 - sqrt(share);
const concave = (share: number): number => 1 - share * share;

/** Deb, Thiele, Laumanns and Zitzler, "Scalable test problems for evolutionary multiobjective optimization" (2005). */
function dtlz(
  number: number,
  objectives: number,
  genes: number,
  nadir: number[],
  score: (place: number[], rest: number[]) => number[],
  ideal = nadir.map(() => 0),
): Task {
  const task = known(`DTLZ${number}`, cube(genes), ideal, nadir, (x) =>
    score(x.slice(0, objectives - 1), x.slice(objectives - 1)),
  );
  return { ...task, inPymoo: { problem: `dtlz${number}`, options: { n_var: genes, n_obj: objectives } } };
}

/** Each objective is a product of the first few `along` terms and of the next `across` term. */
function products(
  place: number[],
  size: number,
  along: (x: number) => number,
  across: (x: number) => number,
): number[] {
  const values: number[] = [];
  let product = size;
  for (const x of place) {
    values.unshift(product * across(x));
    product *= along(x);
  }
  return [product, ...values];
}
const sphere = (place: number[], rest: number[]): number[] =>
  products(
    place,
    1 + sum(rest, (x) => (x - 0.5) ** 2),
    (x) => cos((x * PI) / 2),
    (x) => sin((x * PI) / 2),
  );

const constrained = (task: Task, constraints: Task["constraints"]): Task => ({
  ...task,
  constraints,
  evaluations: 10_000,
});

export const STANDARD: Task[] = [
  known("ZDT1", cube(30), [0, 0], [1, 1], zdt(linear, convex)),
  known("ZDT2", cube(30), [0, 0], [1, 1], zdt(linear, concave)),
  known(
    "ZDT3",
    cube(30),
    [0, -0.7734],
    [0.8518, 1],
    zdt(linear, (share, f) => convex(share) - share * sin(10 * PI * f)),
  ),
  known(
    "ZDT4",
    real([0, ...Array(9).fill(-5)], [1, ...Array(9).fill(5)]),
    [0, 0],
    [1, 1],
    zdt((rest) => 91 + sum(rest, (x) => x * x - 10 * cos(4 * PI * x)), convex),
  ),
  known(
    "ZDT6",
    cube(10),
    [0.2808, 0],
    [1, 0.9212],
    zdt(
      (rest) => 1 + 9 * (sum(rest) / 9) ** 0.25,
      concave,
      (x) => 1 - exp(-4 * x) * sin(6 * PI * x) ** 6,
    ),
  ),
  dtlz(1, 3, 7, [0.5, 0.5, 0.5], (place, rest) => {
    const g = 100 * sum(rest, (x) => 1 + (x - 0.5) ** 2 - cos(20 * PI * (x - 0.5)));
    return products(
      place,
      0.5 * (1 + g),
      (x) => x,
      (x) => 1 - x,
    );
  }),
  dtlz(2, 3, 12, [1, 1, 1], sphere),
  dtlz(
    7,
    3,
    22,
    [0.8594, 0.8594, 6],
    (place, rest) => [...place, 3 * (1 + linear(rest)) - sum(place, (f) => f * (1 + sin(3 * PI * f)))],
    [0, 0, 2.614],
  ),
  // Binh and Korn (1997), Osyczka and Kundu (1995), and Tanaka and others (1995). The constraints have pymoo's scales.
  constrained(
    known("BNH", real([0, 0], [5, 3]), [0, 4], [136, 50], ([x, y]) => [
      4 * (x * x + y * y),
      (x - 5) ** 2 + (y - 5) ** 2,
    ]),
    ([x, y]) => [((x - 5) ** 2 + y * y) / 25 - 1, 1 - ((x - 8) ** 2 + (y + 3) ** 2) / 7.7],
  ),
  constrained(
    known("OSY", real([0, 0, 1, 0, 1, 0], [10, 10, 5, 6, 5, 10]), [-274, 4], [-42, 76], (x) => [
      -sum([2, 2, 1, 4, 1], (centre, i) => (i === 0 ? 25 : 1) * (x[i] - centre) ** 2),
      sum(x, (value) => value * value),
    ]),
    ([a, b, c, d, e, f]) => [
      1 - (a + b) / 2,
      (a + b) / 6 - 1,
      (b - a) / 2 - 1,
      (a - 3 * b) / 2 - 1,
      ((c - 3) ** 2 + d) / 4 - 1,
      1 - ((e - 3) ** 2 + f) / 4,
    ],
  ),
  constrained(
    known("TNK", real([0, 1e-30], [PI, PI]), [0.0417, 0.0417], [1.0385, 1.0385], (x) => x),
    ([x, y]) => [1 + 0.1 * cos(16 * Math.atan(x / y)) - x * x - y * y, 2 * ((x - 0.5) ** 2 + (y - 0.5) ** 2) - 1],
  ),
  { ...dtlz(2, 5, 14, [1, 1, 1, 1, 1], sphere), name: "DTLZ2-5", evaluations: 42_400 },
];

/** The box reaches from the two minima to each function's value at the other's minimum, as in COCO's bbob-biobj. */
function pair([first, second]: number[], instance: number, genes: number): Task {
  const [a, b] = [bbob(first, genes, instance).fitness, bbob(second, genes, instance + 1).fitness];
  return {
    name: `f${first}-f${second}-i${instance}-d${genes}`,
    genome: { type: "real", length: genes, lower: -5, upper: 5 },
    score: (x) => [a(x), b(x)],
    ideal: [0, 0],
    reference: [a(optimumOf(second, genes, instance + 1)), b(optimumOf(first, genes, instance))],
    evaluations: 10_000,
  };
}

// biome-ignore format: a table
const PAIRS = {
  tuning: [[1, 1], [1, 8], [1, 15], [2, 6], [2, 13], [6, 14], [8, 13], [8, 17], [13, 15], [14, 17], [3, 10], [11, 7]],
  "held-out": [[1, 2], [1, 13], [1, 17], [2, 8], [2, 14], [6, 8], [6, 15], [8, 14], [13, 14], [15, 17], [4, 12], [10, 18]],
};

/** `auto` was tuned on the first half alone. The halves share no pair and no instance. */
export function bbobPairs(half: keyof typeof PAIRS, genes = 5): Task[] {
  return PAIRS[half].map((ids) => pair(ids, half === "tuning" ? 1 : 3, genes));
}

/** The items have two values each, and half of their weight fits (Zitzler and Thiele 1999, with one knapsack). */
function knapsack(items: number): Task {
  const random = Random.of(1, items);
  const [weights, ...values] = [0, 1, 2].map(() => Array.from({ length: items }, () => 10 + random.below(91)));
  const total = (list: number[], x: number[]): number => sum(list, (value, i) => value * x[i]);
  return {
    name: "knapsack",
    genome: { type: "binary", length: items },
    score: (x) => values.map((list) => -total(list, x)),
    constraints: (x) => [total(weights, x) - sum(weights) / 2],
    ideal: values.map((list) => -0.85 * sum(list)),
    reference: values.map((list) => -0.5 * sum(list)),
    evaluations: 25_000,
  };
}

/** One tour is measured on two maps of random cities. */
function tour(cities: number): Task {
  const random = Random.of(2, cities);
  const maps = [0, 1].map(() => Array.from({ length: cities }, () => [random.double(), random.double()]));
  const leg = ([x, y]: number[], [u, v]: number[]): number => sqrt((x - u) ** 2 + (y - v) ** 2);
  return {
    name: "tour",
    genome: { type: "permutation", length: cities },
    score: (x) => maps.map((map) => sum(x, (city, i) => leg(map[city], map[x[(i + 1) % cities]]))),
    ideal: maps.map(() => 0.7 * sqrt(cities)),
    reference: maps.map(() => 0.6 * cities),
    evaluations: 25_000,
  };
}

export const DISCRETE: Task[] = [knapsack(100), tour(50)];
