import type { Steps } from "../../../src/evaluation/request.js";
import type { LocalMethod, Objective } from "../../../src/local-search/objective.js";

export interface Task {
  f(x: Float64Array): number;
  gradient?(x: Float64Array): number[] | undefined;
  lower: number[];
  upper: number[];
  start: ArrayLike<number>;
}

// biome-ignore lint/correctness/useYield: the answer is at hand, so there is nothing to ask for.
function* answer<T>(value: T): Steps<T> {
  return value;
}

/** Runs a method to its end, and throws if it asks about a point outside the bounds. */
export function minimise(method: LocalMethod, task: Task, maxIterations = 100) {
  const start = Float64Array.from(task.start);
  const result = { x: start as Float64Array, value: task.f(start), evaluations: 0, batches: [] as number[] };
  const score = (x: Float64Array) => {
    if (!x.every((gene, i) => gene >= task.lower[i] && gene <= task.upper[i])) throw new Error(`asked about ${x}`);
    const value = task.f(x);
    result.evaluations++;
    if (!Number.isFinite(value)) return Number.POSITIVE_INFINITY;
    if (value < result.value) Object.assign(result, { x: x.slice(), value });
    return value;
  };
  const objective: Objective = {
    lower: Float64Array.from(task.lower),
    upper: Float64Array.from(task.upper),
    values(points) {
      result.batches.push(points.length);
      return answer(points.map(score));
    },
    gradient(x) {
      const gradient = task.gradient?.(x);
      return answer(gradient && Float64Array.from(gradient));
    },
  };
  method(objective, start, result.value, maxIterations).next();
  return result;
}
