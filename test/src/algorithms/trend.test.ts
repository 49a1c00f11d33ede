import { expect, test } from "vitest";
import type { NormalizedProblem } from "../../../src/algorithms/real/normalized-problem.js";
import { startTrend, stepTrend } from "../../../src/algorithms/real/solvers/trend.js";
import { Random } from "../../../src/random/random.js";

test.each([1, 2, 5, 8])("the trend finds the bottom of a quadratic in which all %i genes interact", (n) => {
  const bottom = Float64Array.from({ length: n }, (_, i) => 0.3 + 0.05 * i);
  const height = (point: Float64Array): number => {
    const offsets = point.map((gene, i) => gene - bottom[i]);
    return offsets.reduce((sum, v, i) => sum + (i + 1) * v * v, 0) + offsets.reduce((sum, v) => sum + v) ** 2;
  };
  const problem = { dimension: n, width: 1, random: Random.of(1), cube: { reals: n } } as NormalizedProblem;
  const point = new Float64Array(n).fill(0.5);
  const solver = startTrend({ point, value: height(point) }, 0.2);
  while (!solver.descent) {
    const steps = stepTrend(solver, problem);
    let step = steps.next();
    while (!step.done) {
      const points = step.value as Float64Array;
      const values = Array.from({ length: points.length / n }, (_, k) => height(points.subarray(k * n, k * n + n)));
      step = steps.next(values);
    }
    expect(step.value).toBe(true);
  }
  expect(height(solver.centre)).toBeLessThan(1e-20);
});
