import { expect, test } from "vitest";
import { Batch } from "../../../src/evaluation/batch.js";
import { Cache } from "../../../src/evaluation/cache.js";
import { optimize, type Problem } from "../../../src/index.js";
import { emptyPopulation } from "../../../src/population/population.js";
import { planSearch } from "../../../src/problem/plan.js";
import { errorOf, repeatable, watched, weighted } from "../problems.js";

const score = (x: number[]): number => {
  if (weighted(x) === 7) throw new Error("unlucky");
  return weighted(x) === 9 ? Number.NaN : weighted(x);
};
const bits: Problem = { genome: { type: "binary", length: 6 }, fitness: score };
const settings = { seed: 1, islands: 3, generations: 30 };

test.each([
  ["sync", bits, 1],
  ["async", { ...bits, fitness: async (x: number[]) => score(x) }, 8],
])("no genome is scored twice by a %s fitness, and the result stays the same", async (_, plain, concurrency) => {
  const { problem, seen } = watched(plain);
  const cached = await optimize(problem, { ...settings, cache: true, concurrency });
  expect(new Set(seen.map(String)).size).toBe(seen.length);
  expect(cached.cost.calls).toBe(seen.length);
  expect(cached.failures).toBeGreaterThan(0);
  const uncached = repeatable(await optimize(plain, settings));
  expect(repeatable(cached)).toStrictEqual({ ...uncached, settings: { ...uncached.settings, cache: true } });
});

test("its memory is bounded, so a genome that has not been asked for in a long while is scored again", () => {
  const length = 100_000;
  let scored = 0;
  const serve = (batch: Batch): void => {
    for (; batch.entered < batch.count; scored++) batch.enterMerit(batch.entered, 1);
  };
  const plan = planSearch({ genome: { type: "binary", length } }, { cache: true });
  const cache = new Cache(plan, { serve, abort() {}, full: false });
  const ask = (bit: number): void => {
    const population = emptyPopulation(1, length);
    population.genes[bit] = 1;
    cache.serve(new Batch({ genes: population.genes, rows: Int32Array.of(0), count: 1, length }, 0, 0));
  };
  for (let bit = 0; bit < 100; bit++) ask(bit);
  ask(99);
  expect(scored).toBe(100);
  ask(0);
  expect(scored).toBe(101);
});

test("a noisy fitness cannot be cached", async () => {
  expect((await errorOf(() => optimize(bits, { cache: true, noisy: true }))).message).toMatch(
    /^settings.cache is true/,
  );
});
