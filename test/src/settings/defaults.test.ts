import { expect, test } from "vitest";
import { optimize, type Settings } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { islandSize } from "../../../src/settings/resolve.js";
import { genomeOf, repeatable, sphere, weighted } from "../problems.js";

const resolved = (settings: Settings) => planRun(sphere, settings).settings;

test("the defaults are the paper's", () => {
  expect(resolved({})).toMatchObject({
    algorithm: "ga",
    population: 50,
    generations: 100,
    stall: null,
    tolerance: 1.5e-8,
    target: null,
    maxEvaluations: null,
    timeLimit: null,
    crossoverRate: 0.8,
    mutationRate: 0.1,
    elitism: 2,
    suggestions: [],
    islands: 1,
    migrationRate: 0.1,
    migrationInterval: 10,
    migrationLag: 0,
    topology: "ring",
    noisy: false,
    onError: "skip",
  });
});

test.each([
  ["binary", "linear-rank", "single-point", "flip"],
  ["real", "linear-scaling", "local-arithmetic", "uniform"],
  ["integer", "linear-rank", "uniform", "uniform"],
  ["permutation", "linear-rank", "order", "inversion"],
] as const)("%s genomes default to %s, %s and %s", (type, selection, crossover, mutation) => {
  const { settings } = planRun({ genome: genomeOf(type, 3), fitness: weighted }, {});
  expect(settings).toMatchObject({ selection, crossover, mutation });
});

test.each<[Settings, number, number]>([
  [{ population: 2 }, 2, 1],
  [{ population: 10 }, 10, 1],
  [{ population: 30 }, 30, 2],
  [{ population: 51 }, 51, 3],
  [{ population: 70 }, 70, 4],
  [{ population: 90 }, 90, 4],
  [{ islands: 4 }, 25, 1],
  [{ islands: 4, population: 50 }, 12, 1],
  [{ islands: 8, population: 50 }, 10, 1],
])("%j gives islands of %i with %i elites", (settings, size, elitism) => {
  expect([islandSize(resolved(settings)), resolved(settings).elitism]).toEqual([size, elitism]);
});

test("a budget or a time limit lifts the default limit on generations, but not a given one", () => {
  const given = [{ maxEvaluations: 9 }, { timeLimit: 9 }, { stall: 9 }, { timeLimit: 9, generations: 5 }];
  expect(given.map((settings) => resolved(settings).generations)).toEqual([null, null, 100, 5]);
});

test("options win over the problem's settings, unless they are undefined", () => {
  const problem = { ...sphere, settings: { population: 20, generations: 7, stall: 3 } };
  const { settings } = planRun(problem, { population: 30, generations: undefined, stall: null });
  expect(settings).toMatchObject({ population: 30, generations: 7, stall: null });
});

test("a result's settings, with the seed that was drawn, repeat the run after a trip through JSON", async () => {
  const result = await optimize(sphere, {
    maxEvaluations: 300,
    islands: 2,
    selection: "tournament",
    crossover: "laplace",
  });
  const again = await optimize(sphere, JSON.parse(JSON.stringify(result.settings)));
  expect(repeatable(again)).toEqual(repeatable(result));
});
