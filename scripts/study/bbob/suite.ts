// The 24 noiseless BBOB functions, written from their definitions (Hansen, Finck, Ros and Auger 2009), on instances of
// our own. Each has its minimum at 0.
import type { Benchmark } from "../suite.js";
import { Instance } from "./instance.js";
import {
  ellipsoid,
  outside,
  ramp,
  rastrigin,
  ripples,
  schaffer,
  skew,
  squares,
  stretch,
  sum,
  teeth,
  type Vector,
  valleys,
  weierstrass,
  wobble,
} from "./terms.js";

type Formula = (x: Vector) => number;

/** All 24 functions. `instance` moves their optima and turns their axes. */
export const bbobSuite = (genes: number, instance: number): Benchmark[] =>
  Array.from({ length: 24 }, (_, k) => bbob(k + 1, genes, instance));

/** The function with this `id`, from 1 to 24. */
export function bbob(id: number, genes: number, instance: number): Benchmark {
  const genome = { type: "real" as const, lower: Array(genes).fill(-5), upper: Array(genes).fill(5) };
  return { name: `f${id}`, genome, minimum: 0, fitness: formula(id, genes, new Instance(id, genes, instance)) };
}

const TARGETS = Array.from({ length: 51 }, (_, k) => 10 ** (2 - k / 5));

/** The share of the 51 targets from 1e2 down to 1e-8 that a score reaches. */
export const reached = (score: number): number => TARGETS.filter((target) => score <= target).length / TARGETS.length;

function draw(id: number, instance: Instance) {
  const [R, Q] = [instance.rotation(), instance.rotation()];
  const signs = instance.vector(() => (instance.uniform() < 0.5 ? -1 : 1));
  const best = instance
    .vector(() => (id === 8 ? 0.75 : 1) * (8 * instance.uniform() - 4))
    .map((x, i) => (id === 4 && i % 2 === 0 ? Math.abs(x) : x));
  return { R, Q, signs, best };
}

/** This is where the minimum lies, for the functions 1 to 4, 6 to 8 and 10 to 18. */
export const optimumOf = (id: number, genes: number, instance: number): number[] =>
  draw(id, new Instance(id, genes, instance)).best;

function formula(id: number, n: number, instance: Instance): Formula {
  const { R, Q, signs, best } = draw(id, instance);
  if (id === 21) return gallagher(101, 1000, 5, R, instance);
  if (id === 22) return gallagher(21, 1e6, 4.9, R, instance);
  const from = (x: Vector): number[] => x.map((v, i) => v - best[i]);
  const mirrored = (x: Vector): number[] => x.map((v, i) => 2 * signs[i] * v);
  const turned = (x: Vector): number[] => R(from(x));
  const trough = weierstrass(0);
  const formulas: Record<number, Formula> = {
    1: (x) => squares(from(x)),
    2: (x) => ellipsoid(from(x).map(wobble)),
    3: (x) => rastrigin(stretch(10, skew(0.2, from(x).map(wobble)))),
    4: (x) => rastrigin(stretch(10, from(x).map(wobble)).map((z, i) => (z > 0 && i % 2 === 0 ? 10 * z : z))),
    5: (x) => sum(x, (v, i) => 10 ** ramp(i, x) * (5 - signs[i] * v)),
    6: (x) => wobble(sum(Q(stretch(10, turned(x))), (z, i) => ((z * best[i] > 0 ? 100 : 1) * z) ** 2)) ** 0.9,
    7: (x) => {
      const y = stretch(10, turned(x));
      const z = Q(y.map((v) => (Math.abs(v) > 0.5 ? Math.round(v) : Math.round(10 * v) / 10)));
      return (
        0.1 *
        Math.max(
          Math.abs(y[0]) / 1e4,
          sum(z, (v, i) => 10 ** (2 * ramp(i, z)) * v * v),
        )
      );
    },
    8: (x) => sum(valleys(from(x), 1), (v) => v),
    9: (x) => sum(valleys(R(x), 0.5), (v) => v),
    10: (x) => ellipsoid(turned(x).map(wobble)),
    11: (x) => sum(turned(x).map(wobble), (z, i) => (i ? 1 : 1e6) * z * z),
    12: (x) => sum(R(skew(0.5, turned(x))), (z, i) => (i ? 1e6 : 1) * z * z),
    13: (x) => {
      const z = Q(stretch(10, turned(x)));
      return z[0] ** 2 + 100 * Math.sqrt(squares(z.slice(1)));
    },
    14: (x) => Math.sqrt(sum(turned(x), (z, i) => Math.abs(z) ** (2 + 4 * ramp(i, x)))),
    15: (x) => rastrigin(R(stretch(10, Q(skew(0.2, turned(x).map(wobble)))))),
    16: (x) => 10 * (sum(R(stretch(0.01, Q(turned(x).map(wobble)))), weierstrass) / n - trough) ** 3,
    17: (x) => schaffer(stretch(10, Q(skew(0.5, turned(x))))),
    18: (x) => schaffer(stretch(1000, Q(skew(0.5, turned(x))))),
    19: (x) => 10 + (10 / (n - 1)) * sum(valleys(R(x), 0.5), (s) => s / 4000 - Math.cos(s)),
    20: (x) => schwefel(mirrored(x)),
    23: (x) => {
      const factors = Q(stretch(100, turned(x))).map((z, i) => (1 + (i + 1) * teeth(z)) ** (10 / n ** 1.2));
      return (10 / n ** 2) * (factors.reduce((product, factor) => product * factor, 1) - 1);
    },
    24: (x) => {
      const flatness = 1 - 1 / (2 * Math.sqrt(n + 20) - 8.2);
      const far = -Math.sqrt((2.5 ** 2 - 1) / flatness);
      const y = mirrored(x);
      const near = y.map((v) => v - 2.5);
      const funnels = Math.min(squares(near), n + flatness * sum(y, (v) => (v - far) ** 2));
      return funnels + ripples(Q(stretch(100, R(near))));
    },
  };
  return formulas[id];
}

function schwefel(y: Vector): number {
  const optimum = 4.2096874633;
  const coupled = y.map((v, i) => v + (i ? 0.25 * (y[i - 1] - optimum) : 0) - optimum);
  const z = stretch(10, coupled).map((v) => 100 * (v + optimum));
  const waves = sum(z, (v) => v * Math.sin(Math.sqrt(Math.abs(v)))) / (100 * y.length);
  return 4.189828872724339 - waves + 100 * outside(z.map((v) => v / 100));
}

function gallagher(
  count: number,
  first: number,
  reach: number,
  R: (x: Vector) => number[],
  instance: Instance,
): Formula {
  const others = instance.shuffled(Array.from({ length: count - 1 }, (_, j) => 1000 ** ((2 * j) / (count - 2))));
  const peaks = [first, ...others].map((alpha, k) => {
    const centre = R(instance.vector(() => (k ? 1 : 0.8) * reach * (2 * instance.uniform() - 1)));
    const widths = instance.shuffled(instance.vector((i) => alpha ** (ramp(i, centre) / 2 - 0.25)));
    return { height: k ? 1.1 + (8 * (k - 1)) / (count - 2) : 10, centre, widths };
  });
  return (x) => {
    const z = R(x);
    let top = 0;
    for (const { height, centre, widths } of peaks) {
      let square = 0;
      for (let i = 0; i < z.length; i++) square += widths[i] * (z[i] - centre[i]) ** 2;
      top = Math.max(top, height * Math.exp(-square / (2 * z.length)));
    }
    return wobble(10 - top) ** 2;
  };
}
