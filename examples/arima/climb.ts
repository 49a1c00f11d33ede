// BFGS for a log-likelihood of a few unbounded parameters. A fit runs inside the fitness function, so it calls the
// likelihood directly.

export interface Peak {
  at: number[];
  height: number;
}

const MOST_STEPS = 150;
const PROBE = 1e-6;
/** A gain in log-likelihood that no comparison of models would notice. */
const NEGLIGIBLE = 1e-6;

/** Goes uphill from `start`, and never to where `f` is NaN. */
export function climb(f: (x: number[]) => number, start: number[]): Peak {
  let peak = { at: start, height: f(start) };
  let slope = gradient(f, peak);
  let inverse: number[][] = start.map((_, i) => start.map((_, j) => (i === j ? 0.01 : 0)));
  for (let steps = 0, idle = 0; steps < MOST_STEPS && idle < 3; steps++) {
    const direction = inverse.map((row) => dot(row, slope));
    const next = stepAlong(f, peak, direction, dot(direction, slope));
    if (!next) break;
    const nextSlope = gradient(f, next);
    inverse = updated(inverse, minus(next.at, peak.at), minus(slope, nextSlope));
    idle = next.height - peak.height < NEGLIGIBLE ? idle + 1 : 0;
    [peak, slope] = [next, nextSlope];
  }
  return peak;
}

/** Shortens the step until it gains a fair share of what the slope promised. */
function stepAlong(f: (x: number[]) => number, from: Peak, direction: number[], promise: number): Peak | undefined {
  if (!(promise > 0)) return undefined;
  for (let size = Math.min(1, 1 / Math.hypot(...direction)); size * promise > 1e-10; size /= 3) {
    const at = from.at.map((value, i) => value + size * direction[i]);
    const height = f(at);
    if (height > from.height + 1e-4 * size * promise) return { at, height };
  }
  return undefined;
}

function gradient(f: (x: number[]) => number, { at, height }: Peak): number[] {
  return at.map((value, i) => (f(at.with(i, value + PROBE)) - height) / PROBE || 0);
}

/** The estimate of the inverse curvature, after a step over which the slope fell by `fall`. */
function updated(inverse: number[][], step: number[], fall: number[]): number[][] {
  const curvature = dot(step, fall);
  // Where the surface curves upward there is nothing to learn, except that longer steps would do.
  if (!(curvature > 0)) return inverse.map((row) => row.map((value) => 2 * value));
  const image = inverse.map((row) => dot(row, fall));
  const weight = 1 + dot(fall, image) / curvature;
  return inverse.map((row, i) =>
    row.map((value, j) => value + (weight * step[i] * step[j] - image[i] * step[j] - step[i] * image[j]) / curvature),
  );
}

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const minus = (a: number[], b: number[]): number[] => a.map((value, i) => value - b[i]);
