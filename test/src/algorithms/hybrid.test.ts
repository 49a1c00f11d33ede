import { describe, expect, test } from "vitest";
import { createSearch, localSearch, optimize, type Problem } from "../../../src/index.js";
import { box, errorOf, repeatable, sphere, squares, watched } from "../problems.js";

const METHODS = ["l-bfgs-b", "nelder-mead", "bfgs", "conjugate-gradient", "hooke-jeeves"] as const;
const searchesIn = (trace: { localSearches: number }[]): number =>
  trace.reduce((sum, row) => sum + row.localSearches, 0);

describe.each(METHODS)("%s", (method) => {
  test("never calls sqrt(x) below 0", async () => {
    const root: Problem = {
      genome: { type: "real", length: 1, lower: 0, upper: 1 },
      goal: "minimize",
      fitness: ([x]) => Math.sqrt(x),
    };
    const result = await optimize(root, { seed: 1, generations: 10, localSearch: { method, probability: 0.5 } });
    expect(result.failures).toBe(0);
    expect(result.best.fitness).toBeLessThan(1e-3);
  });

  test("backs off from NaN in half the box", async () => {
    const problem: Problem = { ...sphere, fitness: (x) => (x[0] < 1 ? Number.NaN : squares(x)) };
    const { fitness, genes } = await localSearch(problem, [4, 3, -2], { method });
    expect(fitness).toBeLessThan(squares([4, 3, -2]) / 2);
    expect(genes[0]).toBeGreaterThanOrEqual(1);
  });
});

test("one last search runs even at probability 0, and the trace has its gain", async () => {
  const plain = await optimize(sphere, { seed: 1, islands: 3, generations: 5, localSearch: { probability: 0 } });
  expect(plain.best.fitness).toBeLessThan(1e-12);
  const marked = plain.trace.filter((row) => row.localSearches > 0);
  expect(marked).toMatchObject([
    { island: plain.best.island, generation: 5, localSearches: 1, best: plain.best.fitness },
  ]);
  expect(marked[0].localGain).toBeGreaterThan(0);
});

test("searches come with their probability", async () => {
  const { trace } = await optimize(sphere, {
    seed: 2,
    generations: 2000,
    localSearch: { probability: 0.2, maxIterations: 1 },
  });
  // Five standard deviations of the binomial.
  expect(Math.abs(searchesIn(trace) - 401)).toBeLessThan(90);
});

test.each([4, 57, 300, 2000])("a budget of %i is never exceeded, and every call counts", async (maxEvaluations) => {
  const { problem, seen } = watched(sphere);
  const result = await optimize(problem, { seed: 3, islands: 2, maxEvaluations, localSearch: { probability: 0.5 } });
  expect(result.evaluations).toBe(seen.length);
  expect(seen.length).toBeLessThanOrEqual(maxEvaluations);
});

test("with a budget, room is kept for the last search", async () => {
  const result = await optimize(sphere, { seed: 3, maxEvaluations: 1000, localSearch: { probability: 0 } });
  expect(result.best.fitness).toBeLessThan(1e-12);
});

test("a gradient's probes are one batch, and ask/tell gives the same result", async () => {
  const settings = { seed: 4, generations: 3, localSearch: true, cache: true };
  const search = createSearch(sphere, settings);
  const sizes: number[] = [];
  while (!search.done) {
    sizes.push(search.ask().length);
    search.tell(search.ask().map(squares));
  }
  expect(sizes.slice(3)).toContain(3);
  expect(repeatable(search.result())).toStrictEqual(repeatable(await optimize(sphere, settings)));
});

test("the problem's gradient saves the probes, for either goal, and a gene with no room stays", async () => {
  const genome = { type: "real", lower: [-5, 2, ...Array(20).fill(-5)], upper: [5, 2, ...Array(20).fill(5)] } as const;
  const start = [3, 2, ...Array(20).fill(1)];
  const problem: Problem = { genome, fitness: (x) => -squares(x) };
  const withGradient = await localSearch({ ...problem, gradient: async (x) => x.map((v) => -2 * v) }, start);
  expect(withGradient.fitness).toBeCloseTo(-4, 9);
  expect(withGradient.evaluations).toBeLessThan((await localSearch(problem, start)).evaluations / 2);
});

test("improve serves any genome, and only a better genome takes the place", async () => {
  const genome = { type: "permutation", length: 30 } as const;
  const fitness = (x: number[]) => x.filter((item, place) => item === place).length;
  const settings = { seed: 5, generations: 2, localSearch: true };
  expect((await optimize({ genome, fitness, improve: (x) => x.sort((a, b) => a - b) }, settings)).best.fitness).toBe(
    30,
  );
  const spoilt = await optimize({ genome, fitness, improve: (x) => x.map((_, i) => (i + 1) % 30) }, settings);
  expect(spoilt.trace.at(-1)).toMatchObject({ localSearches: 1, localGain: 0, best: spoilt.best.fitness });
});

test.each<[string, Partial<Problem>, RegExp]>([
  ["a short gradient", { gradient: () => [1] }, /result of gradient is \[1\], but must be a list of 3/],
  ["an improve that forgets to return", { improve: () => undefined as never }, /result of improve is missing/],
  ["bits with no improve", { genome: { type: "binary", length: 3 } }, /need real genes.*improve/],
])("%s is an error that says so", async (_, fields, message) => {
  const error = await errorOf(() =>
    optimize({ genome: box, fitness: squares, ...fields }, { generations: 2, localSearch: true }),
  );
  expect(error.message).toMatch(message);
});
