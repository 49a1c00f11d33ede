import { expect, test } from "vitest";
import { bestWithin } from "../../scripts/study/budget.js";
import { squaredNorm } from "../../scripts/study/functions/terms.js";
import type { Benchmark } from "../../scripts/study/suite.js";

const genome: Benchmark["genome"] = { type: "real", lower: [-5, -5], upper: [4, 4] };

function watchedSphere() {
  const scores: number[] = [];
  const fitness = (x: readonly number[]): number => {
    scores.push(squaredNorm(x));
    return squaredNorm(x);
  };
  return { genome, fitness, scores };
}

test.each([{}, { islands: 4 }, { localSearch: true }, { islands: 4, localSearch: true }])(
  "with %j the result is the best of the calls that the budget allows",
  async (settings) => {
    const problem = watchedSphere();
    const best = await bestWithin(1000, problem, { ...settings, seed: 1 });
    expect(problem.scores.length).toBeGreaterThanOrEqual(1000);
    expect(best).toBe(Math.min(...problem.scores.slice(0, 1000)));
  },
);

test("a solver that stops early is started again from other genomes", async () => {
  const problem = watchedSphere();
  await bestWithin(500, problem, { generations: 1, seed: 1 });
  expect(new Set(problem.scores).size).toBe(500);
});

test("calls past the budget do not count, when too little is left for a run", async () => {
  let calls = 0;
  const best = await bestWithin(101, { genome, fitness: () => -++calls }, { islands: 4, generations: 1, seed: 1 });
  expect(best).toBe(-101);
});
