// Problems whose limits are outputs of the simulation, most of them with several limits active at the optimum. They
// are from the CEC 2006 suite (Liang and others), from Hock and Schittkowski (1981), and from engineering design.
import vessel from "../../../examples/pressure-vessel.js";
import type { Problem } from "../../../src/index.js";
import { Instance } from "../bbob/instance.js";
import { skew, stretch, sum, type Vector, wobble } from "../bbob/terms.js";
import { g04, g06, g07 } from "../constrained-problems.js";

/** The fitness is to be minimised, and each of the constraints must be at most 0. */
export interface Limited {
  name: string;
  minimum: number;
  problem: Pick<Problem, "genome" | "fitness" | "constraints">;
}

type Formula<T> = (x: number[]) => T;
const limited = (
  name: string,
  minimum: number,
  lower: number[],
  upper: number[],
  fitness: Formula<number>,
  constraints: Formula<number[]>,
): Limited => ({ name, minimum, problem: { genome: { type: "real", lower, upper }, fitness, constraints } });
const all = (count: number, value: number): number[] => Array(count).fill(value);

const g01 = limited(
  "g01",
  -15,
  all(13, 0),
  [...all(9, 1), 100, 100, 100, 1],
  (x) => sum(x, (v, i) => (i < 4 ? 5 * v - 5 * v * v : -v)),
  ([a, b, c, d, e, f, g, h, i, j, k, l]) => [
    2 * a + 2 * b + j + k - 10,
    2 * a + 2 * c + j + l - 10,
    2 * b + 2 * c + k + l - 10,
    j - 8 * a,
    k - 8 * b,
    l - 8 * c,
    j - 2 * d - e,
    k - 2 * f - g,
    l - 2 * h - i,
  ],
);

const g09 = limited(
  "g09",
  680.630057,
  all(7, -10),
  all(7, 10),
  ([a, b, c, d, e, f, g]) =>
    (a - 10) ** 2 +
    5 * (b - 12) ** 2 +
    c ** 4 +
    3 * (d - 11) ** 2 +
    10 * e ** 6 +
    7 * f * f +
    g ** 4 -
    4 * f * g -
    10 * f -
    8 * g,
  ([a, b, c, d, e, f, g]) => [
    2 * a * a + 3 * b ** 4 + c + 4 * d * d + 5 * e - 127,
    7 * a + 3 * b + 10 * c * c + d - e - 282,
    23 * a + b * b + 6 * f * f - 8 * g - 196,
    4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
  ],
);

const g10 = limited(
  "g10",
  7049.248021,
  [100, 1000, 1000, ...all(5, 10)],
  [...all(3, 10_000), ...all(5, 1000)],
  ([a, b, c]) => a + b + c,
  ([a, b, c, d, e, f, g, h]) => [
    0.0025 * (d + f) - 1,
    0.0025 * (e + g - d) - 1,
    0.01 * (h - e) - 1,
    -a * f + 833.33252 * d + 100 * a - 83333.333,
    -b * g + 1250 * e + b * d - 1250 * d,
    -c * h + 1_250_000 + c * e - 2500 * e,
  ],
);

const g18 = limited(
  "g18",
  -0.866025404,
  [...all(8, -10), 0],
  [...all(8, 10), 20],
  ([a, b, c, d, e, f, g, h, i]) => -0.5 * (a * d - b * c + c * i - e * i + e * h - f * g),
  ([a, b, c, d, e, f, g, h, i]) => [
    ...[
      [c, d],
      [i, 0],
      [e, f],
      [a, b - i],
      [a - e, b - f],
      [a - g, b - h],
      [c - e, d - f],
      [c - g, d - h],
      [g, h - i],
    ].map(([u, v]) => u * u + v * v - 1),
    b * c - a * d,
    -c * i,
    e * i,
    f * g - e * h,
  ],
);

const g24 = limited(
  "g24",
  -5.508013272,
  [0, 0],
  [3, 4],
  ([a, b]) => -a - b,
  ([a, b]) => [-2 * a ** 4 + 8 * a ** 3 - 8 * a * a + b - 2, -4 * a ** 4 + 32 * a ** 3 - 88 * a * a + 96 * a + b - 36],
);

const spring = limited(
  "spring",
  0.012665233,
  [0.05, 0.25, 2],
  [2, 1.3, 15],
  ([wire, coil, turns]) => (turns + 2) * coil * wire * wire,
  ([wire, coil, turns]) => [
    1 - (coil ** 3 * turns) / (71785 * wire ** 4),
    (4 * coil * coil - wire * coil) / (12566 * (coil * wire ** 3 - wire ** 4)) + 1 / (5108 * wire * wire) - 1,
    1 - (140.45 * wire) / (coil * coil * turns),
    (coil + wire) / 1.5 - 1,
  ],
);

const weldedBeam = limited(
  "welded beam",
  1.724852309,
  all(4, 0.1),
  [2, 10, 10, 2],
  ([h, l, t, b]) => 1.10471 * h * h * l + 0.04811 * t * b * (14 + l),
  ([h, l, t, b]) => {
    const [load, length, young, shear] = [6000, 14, 30e6, 12e6];
    const arm = Math.hypot(l / 2, (h + t) / 2);
    const direct = load / (Math.SQRT2 * h * l);
    const twisting = (load * (length + l / 2) * arm) / (2 * Math.SQRT2 * h * l * (l ** 2 / 12 + ((h + t) / 2) ** 2));
    const buckling =
      ((4.013 * young * t * b ** 3) / (6 * length ** 2)) * (1 - (t / (2 * length)) * Math.sqrt(young / (4 * shear)));
    return [
      Math.sqrt(direct ** 2 + (direct * twisting * l) / arm + twisting ** 2) - 13_600,
      (6 * load * length) / (b * t * t) - 30_000,
      h - b,
      0.10471 * h * h + 0.04811 * t * b * (14 + l) - 5,
      0.125 - h,
      (4 * load * length ** 3) / (young * t ** 3 * b) - 0.25,
      load - buckling,
    ];
  },
);

const speedReducer = limited(
  "speed reducer",
  2994.471066,
  [2.6, 0.7, 17, 7.3, 7.3, 2.9, 5],
  [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5],
  ([a, b, c, d, e, f, g]) =>
    0.7854 * a * b * b * (3.3333 * c * c + 14.9334 * c - 43.0934) -
    1.508 * a * (f * f + g * g) +
    7.4777 * (f ** 3 + g ** 3) +
    0.7854 * (d * f * f + e * g * g),
  ([a, b, c, d, e, f, g]) =>
    [
      27 / (a * b * b * c),
      397.5 / (a * b * b * c * c),
      (1.93 * d ** 3) / (b * c * f ** 4),
      (1.93 * e ** 3) / (b * c * g ** 4),
      Math.sqrt(((745 * d) / (b * c)) ** 2 + 16.9e6) / (110 * f ** 3),
      Math.sqrt(((745 * e) / (b * c)) ** 2 + 157.5e6) / (85 * g ** 3),
      (b * c) / 40,
      (5 * b) / a,
      a / (12 * b),
      (1.5 * f + 1.9) / d,
      (1.1 * g + 1.9) / e,
    ].map((share) => share - 1),
);

const hollowBeam = limited(
  "hollow beam",
  1.339956361,
  all(5, 0.01),
  all(5, 100),
  (x) => 0.0624 * sum(x, (v) => v),
  (x) => [sum(x, (v, i) => [61, 37, 19, 7, 1][i] / v ** 3) - 1],
);

const rosenSuzuki = limited(
  "Rosen-Suzuki",
  -44,
  all(4, -10),
  all(4, 10),
  ([a, b, c, d]) => a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d,
  ([a, b, c, d]) => [
    a * a + b * b + c * c + d * d + a - b + c - d - 8,
    a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
    2 * a * a + b * b + c * c + 2 * a - b - d - 5,
  ],
);

/**
 * This is in the manner of COCO's bbob-constrained: a turned ellipsoid, cut off by `active` planes that meet at the
 * optimum, and by half as many that do not. A distortion of the genes then bends all of them.
 */
function cutEllipsoid(
  genes: number,
  active: number,
  condition: number,
  distort: (v: Vector) => number[],
  name: string,
): Limited {
  const instance = new Instance(active, genes, condition);
  const turn = instance.rotation();
  const draw = (): number[] => instance.vector(() => 2 * instance.uniform() - 1);
  const optimum = draw().map((v) => 3 * v);
  const inwards = draw();
  const inner = (a: Vector, b: Vector): number => sum(a, (v, i) => v * b[i]);
  const normals = Array.from({ length: Math.floor(1.5 * active) }, draw).map((normal) =>
    normal.map((v) => -Math.sign(inner(normal, inwards)) * v),
  );
  // The slope at the optimum is a positive mix of the active normals, so that all of those hold it back.
  const pulls = Array.from({ length: active }, () => 1 + 9 * instance.uniform());
  const slope = instance.vector((i) => -sum(pulls, (pull, k) => pull * normals[k][i]));
  const moved = (x: Vector): number[] => distort(x.map((v, i) => v - optimum[i]));
  return limited(
    `${name}, ${genes} genes, ${active} active`,
    100,
    all(genes, -5),
    all(genes, 5),
    (x) => 100 + inner(slope, moved(x)) + sum(stretch(condition, turn(moved(x))), (v) => v * v),
    (x) => {
      const z = moved(x);
      return normals.map((normal, k) => inner(normal, z) - (k < active ? 0 : 1));
    },
  );
}

const wobbled = (v: Vector): number[] => v.map(wobble);
const skewed = (v: Vector): number[] => skew(0.2, v);

/** No constant of a search may be chosen by its scores on the untuned half. */
export const HALVES = {
  tuning: [
    { name: "pressure vessel", minimum: 6059.714335, problem: vessel as unknown as Problem },
    { name: "g04", minimum: -30665.538672, problem: g04 },
    { name: "g06", minimum: -6961.813876, problem: g06 },
    { name: "g07", minimum: 24.306209, problem: g07 },
    g10,
    g18,
    spring,
    cutEllipsoid(10, 6, 100, wobbled, "wobbled"),
    cutEllipsoid(10, 15, 1000, skewed, "skewed"),
  ],
  untuned: [
    ...[g01, g09, g24, weldedBeam, speedReducer, hollowBeam, rosenSuzuki],
    cutEllipsoid(5, 9, 1000, wobbled, "wobbled"),
    cutEllipsoid(10, 10, 10, wobbled, "wobbled"),
    cutEllipsoid(20, 12, 100, skewed, "skewed"),
  ],
} satisfies Record<string, Limited[]>;
