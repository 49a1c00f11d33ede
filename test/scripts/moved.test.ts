import { describe, expect, test } from "vitest";
import { type MovedBenchmark, movedSuite } from "../../scripts/study/moved/suite.js";
import { Random } from "../../src/random/random.js";

/** Far below the last target, 1e-8, and above what rounding can take from a score. */
const ROUNDING = 1e-11;

/** Points all over the box, and ever closer to the optimum, moved in all genes and in one alone. */
function* samples({ genome: { lower, upper }, optimum }: MovedBenchmark, random: Random): Generator<number[]> {
  const anywhere = (i: number): number => lower[i] + (upper[i] - lower[i]) * random.uniform();
  yield* [lower, upper];
  for (let k = 0; k < 100; k++) yield optimum.map((_, i) => anywhere(i));
  for (let reach = 1; reach > 1e-10; reach /= 1.2) {
    const near = optimum.map((gene, i) => gene + reach * (anywhere(i) - gene));
    const alone = random.below(optimum.length);
    yield* [near, optimum.with(alone, near[alone])];
  }
}

const suites = [movedSuite(1), movedSuite(2), movedSuite(3), movedSuite(4), movedSuite(5), movedSuite(1, 30)];

test("the suite has 24 problems in each half, and no name twice", () => {
  expect(suites[0].map(({ half }) => half)).toEqual([...Array(24).fill("tuning"), ...Array(24).fill("check")]);
  expect(new Set(suites[0].map(({ name }) => name)).size).toBe(48);
});

describe.each(suites[0].map(({ name }, k) => [name, k] as const))("%s", (_, k) => {
  const problems = suites.map((suite) => suite[k]);

  test("has 5 to 15 genes, or as many as are asked for", () => {
    expect(problems.map(({ genome }) => genome.lower.length).sort((a, b) => a - b)).toEqual([5, 8, 10, 12, 15, 30]);
  });

  test("has its optimum inside the box and off-centre in every gene", () => {
    const offsets = problems.flatMap(({ genome: { lower, upper }, optimum }) =>
      optimum.map((gene, i) => Math.abs((gene - lower[i]) / (upper[i] - lower[i]) - 0.5)),
    );
    expect(Math.min(...offsets)).toBeGreaterThanOrEqual(0.1);
    expect(Math.max(...offsets)).toBeLessThanOrEqual(0.4);
  });

  test("scores its minimum at the optimum", () => {
    for (const { fitness, optimum, minimum } of problems)
      expect(Math.abs(fitness(optimum) - minimum)).toBeLessThan(ROUNDING);
  });

  test("scores no lower at any sampled point, near or far", () => {
    for (const problem of problems) {
      const scores = Array.from(samples(problem, Random.of(k)), (x) => problem.fitness(x));
      expect(scores.every(Number.isFinite)).toBe(true);
      expect(Math.min(...scores) - problem.minimum).toBeGreaterThan(-ROUNDING);
    }
  });
});
