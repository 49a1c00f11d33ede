// What a task of the suite is, and the numerical tools that the tasks share.
import { Random } from "../../../../src/random/random.js";

export type Genes = readonly number[];

/** A model to minimise. It gives NaN where a simulator of it would fail. */
export interface Task {
  name: string;
  bounds: [lower: number, upper: number][];
  exact(x: Genes): number;
}

/** Writes the time derivatives of the state `y` into `dy`. */
export type Rates = (t: number, y: Float64Array, dy: Float64Array) => void;

export const square = (value: number): number => value * value;

export const clamp = (value: number, lower: number, upper: number): number => Math.min(upper, Math.max(lower, value));

export const times = <T>(count: number, item: T): T[] => Array.from({ length: count }, () => item);

export const spaced = (count: number, from: number, to: number): number[] =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

const [k1, k2, k3, k4, trial, state] = Array.from({ length: 6 }, () => new Float64Array(8));

/** Takes classical Runge-Kutta steps, and calls `each` after every one. A solution that blows up gives false. */
export function integrate(
  rates: Rates,
  start: Genes,
  end: number,
  steps: number,
  each: (step: number, y: Float64Array) => void,
): boolean {
  const [n, h, y] = [start.length, end / steps, state];
  for (let i = 0; i < n; i++) y[i] = start[i];
  for (let step = 0; step < steps; step++) {
    const t = step * h;
    rates(t, y, k1);
    for (let i = 0; i < n; i++) trial[i] = y[i] + 0.5 * h * k1[i];
    rates(t + 0.5 * h, trial, k2);
    for (let i = 0; i < n; i++) trial[i] = y[i] + 0.5 * h * k2[i];
    rates(t + 0.5 * h, trial, k3);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * k3[i];
    rates(t + h, trial, k4);
    for (let i = 0; i < n; i++) {
      y[i] += (h / 6) * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
      if (!(Math.abs(y[i]) < 1e9)) return false;
    }
    each(step + 1, y);
  }
  return true;
}

export function normal(random: Random): number {
  return Math.sqrt(-2 * Math.log(random.double())) * Math.cos(2 * Math.PI * random.double());
}

interface Fit {
  name: string;
  bounds: Task["bounds"];
  /** The data are the model's values at these parameters, with normal noise of standard deviation `noise`. */
  truth: Genes;
  noise: number;
  loss: "squares" | "root mean square" | "absolute";
  /** Appends the model's values to `out`, and gives false where it fails. */
  predict(x: Genes, out: number[]): boolean;
}

/** Makes the task of fitting a model to noisy data. */
export function fitting({ name, bounds, truth, noise, loss, predict }: Fit): Task {
  const random = Random.of(...Array.from(name, (letter) => letter.charCodeAt(0)));
  const clean: number[] = [];
  if (!predict(truth, clean)) throw new Error(`The model "${name}" fails at its true parameters`);
  const data = clean.map((value) => value + noise * normal(random));
  const exact = (x: Genes): number => {
    const values: number[] = [];
    if (!predict(x, values)) return Number.NaN;
    let sum = 0;
    for (let i = 0; i < data.length; i++) {
      const residual = values[i] - data[i];
      sum += loss === "absolute" ? Math.abs(residual) : residual * residual;
    }
    return loss === "root mean square" ? Math.sqrt(sum / data.length) : sum;
  };
  return { name, bounds, exact };
}
