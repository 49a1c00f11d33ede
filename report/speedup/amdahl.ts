export interface Observation {
  workers: number;
  speedup: number;
}

export interface Fit {
  /** The serial fraction f is below 0 for a speedup above linear, and above 1 where more workers are slower. */
  f: number;
  /** The standard error is null where only one count of workers was fitted. */
  standardError: number | null;
  /** This is the 95% confidence interval of f, from Student's t. */
  interval: [low: number, high: number] | null;
  /** The largest possible speedup is 1/f, or null where f sets no limit. */
  maxSpeedup: number | null;
}

const MOST_STEPS = 500;

export function amdahl(f: number, workers: number): number {
  return 1 / (f + (1 - f) / workers);
}

/** Fits f by least squares on the speedup itself, as the paper does. It gives null if no point has several workers. */
export function fitAmdahl(observations: readonly Observation[]): Fit | null {
  // S(1) is 1 whatever f is. Counting it as a point would only make the error look smaller.
  const points = observations.filter(({ workers }) => workers > 1);
  if (points.length === 0) return null;
  const f = leastSquares(points);
  const maxSpeedup = f > 0 ? 1 / f : null;
  const freedom = points.length - 1;
  if (freedom === 0) return { f, standardError: null, interval: null, maxSpeedup };
  const standardError = Math.sqrt(squaredError(f, points) / freedom / information(f, points));
  const reach = studentQuantile(0.95, freedom) * standardError;
  return { f, standardError, interval: [f - reach, f + reach], maxSpeedup };
}

/** Runs the Gauss-Newton method, starting from the f that fits the point with the most workers exactly. */
function leastSquares(points: readonly Observation[]): number {
  const widest = points.reduce((a, b) => (b.workers > a.workers ? b : a));
  const pole = -1 / (widest.workers - 1);
  let f = (widest.workers / widest.speedup - 1) / (widest.workers - 1);
  for (let i = 0; i < MOST_STEPS; i++) {
    const error = squaredError(f, points);
    const pull = points.reduce((sum, p) => sum + slope(f, p.workers) * (p.speedup - amdahl(f, p.workers)), 0);
    let step = pull / information(f, points);
    while (Math.abs(step) > 1e-15 && !(f + step > pole && squaredError(f + step, points) < error)) step /= 2;
    if (!(Math.abs(step) > 1e-15)) break;
    f += step;
  }
  return f;
}

function slope(f: number, workers: number): number {
  return -(1 - 1 / workers) * amdahl(f, workers) ** 2;
}

function information(f: number, points: readonly Observation[]): number {
  return points.reduce((sum, { workers }) => sum + slope(f, workers) ** 2, 0);
}

function squaredError(f: number, points: readonly Observation[]): number {
  return points.reduce((sum, { workers, speedup }) => sum + (speedup - amdahl(f, workers)) ** 2, 0);
}

/** Finds the t for which Student's distribution has this much of its mass between -t and t. */
export function studentQuantile(mass: number, freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (massWithin(middle, freedom) < mass) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** Gives the mass between -t and t, where t is sqrt(freedom) tan(angle), by the series for whole degrees of freedom. */
function massWithin(angle: number, freedom: number): number {
  const odd = freedom % 2;
  let term = Math.cos(angle) ** odd;
  let sum = 0;
  for (let power = odd; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}
