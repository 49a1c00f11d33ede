import { expect, test } from "vitest";
import { optimize, type TraceRow } from "../../../src/index.js";
import { sum } from "../chi-square.js";
import { range, TYPES } from "../genomes.js";
import { box, flat, genomeOf, repeatable, sphere, squares, watched, weighted } from "../problems.js";

test.each([1, 4])(
  "a suggested optimum is the result on %i islands, with no elites and all mutating",
  async (islands) => {
    const result = await optimize(sphere, {
      seed: 1,
      islands,
      generations: 20,
      elitism: 0,
      mutationRate: 1,
      suggestions: [[0, 0, 0]],
    });
    expect(result.best).toMatchObject({ fitness: 0, genes: [0, 0, 0], generation: 1, island: 0 });
    expect(result.trace.at(-1)?.best).toBeGreaterThan(0);
  },
);

test.each(TYPES)("the best %s genome is the best ever scored, and has its own score", async (type) => {
  for (const [goal, pick] of [
    ["maximize", Math.max],
    ["minimize", Math.min],
  ] as const) {
    for (const settings of [{ elitism: 0 }, { islands: 3, migrationInterval: 2 }, { maxEvaluations: 123 }]) {
      const { problem, seen } = watched({ genome: genomeOf(type, 9), goal, fitness: weighted });
      const { best, islands } = await optimize(problem, { seed: 1, generations: 15, ...settings });
      expect(best.fitness).toBe(pick(...seen.map(weighted)));
      for (const genes of [best.genes, ...best.ties]) expect(weighted(genes)).toBe(best.fitness);
      for (const island of islands) expect(weighted(island.best?.genes ?? [])).toBe(island.best?.fitness);
    }
  }
});

test.each(TYPES)("the default search on %s genomes beats as many random draws", async (type) => {
  const problem = { genome: genomeOf(type, 40), fitness: weighted };
  const searched = await optimize(problem, { seed: 1 });
  const drawn = await optimize(problem, { seed: 1, population: searched.evaluations, generations: 1 });
  expect(searched.best.fitness).toBeGreaterThan(drawn.best.fitness);
});

test("on a target, the result is the individual that reached it", async () => {
  const { stop, best, generations, trace } = await optimize(sphere, {
    seed: 1,
    target: 0.05,
    elitism: 0,
    generations: 5000,
  });
  expect([stop, best.generation, squares(best.genes)]).toEqual(["target", generations, best.fitness]);
  expect(trace.filter((row) => Number(row.best) <= 0.05)).toMatchObject([
    { generation: generations, best: best.fitness },
  ]);
});

test("a lucky score keeps an elite alive only when the fitness is not declared noisy", async () => {
  const bests = async (noisy: boolean) => {
    let calls = 0;
    const { trace } = await optimize(
      { genome: box, fitness: () => (++calls === 1 ? 1000 : 1) },
      { seed: 1, generations: 4, noisy },
    );
    return trace.map((row) => row.best);
  };
  expect(await bests(false)).toEqual([1000, 1000, 1000, 1000]);
  expect(await bests(true)).toEqual([1000, 1, 1, 1]);
});

test.each([1, 4])("ties from %i islands are distinct, and at most 100", async (islands) => {
  const few = await optimize({ genome: genomeOf("binary", 4), fitness: (x) => +(sum(x) === 2) }, { seed: 1, islands });
  expect([few.best.genes, ...few.best.ties].map((x) => x.join("")).sort()).toEqual([
    "0011",
    "0101",
    "0110",
    "1001",
    "1010",
    "1100",
  ]);
  const { best } = await optimize(flat, { seed: 1, islands, generations: 10 });
  expect([best.ties.length, new Set([best.genes, ...best.ties].map(String)).size]).toEqual([100, 101]);
});

test("minimising a fitness is maximising its negative", async () => {
  const low = await optimize(sphere, { seed: 1, generations: 20 });
  const high = await optimize({ genome: box, fitness: (x) => -squares(x) }, { seed: 1, generations: 20 });
  expect(high.best).toEqual({ ...low.best, fitness: -low.best.fitness });
});

test("onGeneration is given the rows of the trace", async () => {
  const rows: TraceRow[] = [];
  const { trace } = await optimize(sphere, {
    seed: 1,
    islands: 3,
    generations: 25,
    onGeneration: (row) => void rows.push(row),
  });
  expect(trace).toEqual(range(3).flatMap((island) => rows.filter((row) => row.island === island)));
});

test("a long run's trace is thinned, and still counts every migrant", async () => {
  const { trace } = await optimize(sphere, { seed: 1, islands: 2, population: 20, generations: 5001 });
  expect(trace.length).toBeLessThanOrEqual(2 * 2049);
  expect([trace[0].generation, trace.at(-1)?.generation, sum(trace.map((row) => row.migrants))]).toEqual([
    1, 5001, 1000,
  ]);
});

test("the result holds what describe made of the best, and survives JSON", async () => {
  const describe = async (x: number[]) => ({ first: x.shift() });
  const result = await optimize({ ...sphere, describe }, { seed: 1, islands: 2, generations: 12 });
  expect(result.best.decoded).toEqual({ first: result.best.genes[0] });
  expect(result.best.genes).toHaveLength(3);
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
});

test("one seed gives one result, also for runs that take turns in a thread", async () => {
  const problem = { ...sphere, fitness: async (x: number[]) => squares(x) };
  const [a, b, c] = await Promise.all(
    [1, 1, 2].map((seed) => optimize(problem, { seed, islands: 4, generations: 15 })),
  );
  expect(repeatable(a)).toEqual(repeatable(b));
  expect(a.best).not.toEqual(c.best);
});
