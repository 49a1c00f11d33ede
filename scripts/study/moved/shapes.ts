// The terms and distortions that both halves of the suite are made of.
import type { Random } from "../../../src/random/random.js";

/** A function whose minimum is 0, at the origin. It may overwrite its argument. */
export type Shape = (z: Float64Array) => number;

export type Build = (n: number, random: Random) => Shape;

export interface Pose {
  /** The bounds of gene `i`. Whatever they are, the shape sees a box that is 10 wide. */
  box?: (i: number) => [lower: number, upper: number];
  /** Multiplies the shape. The targets are absolute, so this sets how close to the optimum they lie. */
  scale?: number;
}

export type Kind = [name: string, rotated: boolean, build: Build, pose?: Pose];

const { abs, cos, sin, sqrt, exp, PI } = Math;

export function total(z: Float64Array, term: (gene: number, i: number) => number, count = z.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += term(z[i], i);
  return sum;
}
export const pairs = (z: Float64Array, term: (gene: number, next: number) => number): number =>
  total(z, (gene, i) => term(gene, z[i + 1]), z.length - 1);
export const squares: Shape = (z) => total(z, (v) => v * v);

/** Stretches the genes so that a sphere would have this condition number. */
export function stretched(condition: number, shape: Shape): (n: number) => Shape {
  return (n) => {
    const scales = Float64Array.from({ length: n }, (_, i) => condition ** (i / (n - 1) / 2));
    return (z) => {
      for (let i = 0; i < n; i++) z[i] *= scales[i];
      return shape(z);
    };
  };
}

/** BBOB's smooth, uneven distortion, which keeps a bowl from being an exact quadratic. */
export function wobble(v: number): number {
  if (v === 0) return 0;
  const log = Math.log(abs(v));
  return v * exp(0.049 * (sin((v > 0 ? 10 : 5.5) * log) + sin((v > 0 ? 7.9 : 3.1) * log)));
}

/** BBOB's oscillation: `wobble` on every gene, before the shape sees it. */
export function oscillating(build: Build): Build {
  return (n, random) => {
    const shape = build(n, random);
    return (z) => {
      for (let i = 0; i < n; i++) z[i] = wobble(z[i]);
      return shape(z);
    };
  };
}

/** BBOB's asymmetry: positive genes grow faster than negative ones, and the later genes most. */
export function asymmetric(beta: number, build: Build): Build {
  return (n, random) => {
    const shape = build(n, random);
    return (z) => {
      for (let i = 0; i < n; i++) if (z[i] > 0) z[i] **= 1 + ((beta * i) / (n - 1)) * sqrt(z[i]);
      return shape(z);
    };
  };
}

export const rastrigin: Shape = (z) => total(z, (v) => v * v + 10 - 10 * cos(2 * PI * v));
export const valley = (a: number, b: number): number => 100 * ((a + 1) ** 2 - b - 1) ** 2 + a * a;
