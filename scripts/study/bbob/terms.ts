// The distortions and sums that the BBOB functions are made of. Each takes its length from its argument.
export type Vector = readonly number[];

export const sum = (v: Vector, term: (x: number, i: number) => number): number =>
  v.reduce((total, x, i) => total + term(x, i), 0);
export const squares = (v: Vector): number => sum(v, (x) => x * x);
/** This runs from 0 at the first gene to 1 at the last. */
export const ramp = (i: number, { length }: Vector): number => i / (length - 1);

export const stretch = (alpha: number, v: Vector): number[] => v.map((x, i) => alpha ** (ramp(i, v) / 2) * x);
export const skew = (beta: number, v: Vector): number[] =>
  v.map((x, i) => (x > 0 ? x ** (1 + beta * ramp(i, v) * Math.sqrt(x)) : x));

export function wobble(x: number): number {
  if (x === 0) return 0;
  const log = Math.log(Math.abs(x));
  const [a, b] = x > 0 ? [10, 7.9] : [5.5, 3.1];
  return Math.sign(x) * Math.exp(log + 0.049 * (Math.sin(a * log) + Math.sin(b * log)));
}

export const outside = (v: Vector): number => sum(v, (x) => Math.max(0, Math.abs(x) - 5) ** 2);
export const ripples = (z: Vector): number => 10 * (z.length - sum(z, (x) => Math.cos(2 * Math.PI * x)));
export const rastrigin = (z: Vector): number => ripples(z) + squares(z);
export const ellipsoid = (z: Vector): number => sum(z, (x, i) => 10 ** (6 * ramp(i, z)) * x * x);

/** The terms of Rosenbrock's function, whose optimum is moved to where every gene is `1 - shift`. */
export function valleys(v: Vector, shift: number): number[] {
  const z = v.map((x) => Math.max(1, Math.sqrt(v.length) / 8) * x + shift);
  return z.slice(1).map((next, i) => 100 * (z[i] ** 2 - next) ** 2 + (z[i] - 1) ** 2);
}

export function schaffer(z: Vector): number {
  const rings = sum(z.slice(1), (next, i) => {
    const radius = Math.hypot(z[i], next);
    return Math.sqrt(radius) * (1 + Math.sin(50 * radius ** 0.2) ** 2);
  });
  return (rings / (z.length - 1)) ** 2;
}

export function weierstrass(x: number): number {
  let total = 0;
  for (let k = 0, height = 1, pace = 1; k < 12; k++, height /= 2, pace *= 3)
    total += height * Math.cos(2 * Math.PI * pace * (x + 0.5));
  return total;
}

export function teeth(x: number): number {
  let total = 0;
  for (let j = 1, pace = 2; j <= 32; j++, pace *= 2) total += Math.abs(pace * x - Math.round(pace * x)) / pace;
  return total;
}
