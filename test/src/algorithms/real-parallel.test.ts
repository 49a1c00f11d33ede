import { describe, expect, test } from "vitest";
import { bbob } from "../../../scripts/study/bbob/suite.js";
import { g07 } from "../../../scripts/study/constrained-problems.js";
import { withLimits } from "../../../scripts/study/limits/suite.js";
import { simulate } from "../../../scripts/study/simulated-workers.js";
import { createSearch, optimize } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { Driver } from "../../../src/run/driver.js";
import { pinOf } from "../../pinned/cases.js";

const box = (length, lower = -5, upper = 5) => ({ type: "real", length, lower, upper });
const minimising = (genome, fitness) => ({ genome, fitness, goal: "minimize" });
const onBbob = (id, genes) => minimising(box(genes), bbob(id, genes, 1).fitness);
const bowl = (x) => x.reduce((sum, gene, i) => sum + (i + 1) * (gene - 1 + 0.3 * (x[i - 1] ?? 0)) ** 2, 0);
const digits = (value, count) => Number(value.toPrecision(count));
const rounded = (x) => digits(3 + bowl(x.map((gene) => digits(gene, 6))), 7);
const limited = withLimits({ name: "g07", minimum: 24.3062, problem: g07 });

/** Gives the best score after so many rounds on as many workers as `parallel`, and how busy they were. */
function bestAfter(rounds, problem, parallel, settings = {}) {
  const all = { algorithm: "auto", seed: 1, parallel, ...settings };
  const { bests, busy } = simulate(problem, all, { workers: parallel, sigma: 0 }, [rounds]);
  return { best: bests[0], busy };
}

describe("auto with parallel on real genes", () => {
  test.each([
    ["a narrow valley", onBbob(10, 5), 16, 60, 1e-6],
    ["a curved valley", onBbob(9, 5), 64, 60, 1e-6],
    ["ripples along each gene", onBbob(3, 5), 16, 120, 1e-6],
    ["a bowl with rounded genes and scores", minimising(box(6), rounded), 8, 30, 3.0001],
    ["a bowl beside a failing region", minimising(box(6), (x) => (x[0] > 1.05 ? Number.NaN : bowl(x))), 16, 50, 1e-6],
    ["six active limits", limited, 16, 40, 24.31],
    ["a bowl of 60 genes", minimising(box(60), bowl), 64, 100, 1e-6],
    [
      "a slope down to 60 bounds",
      minimising(box(60, 0, 1), (x) => bowl(x.map((gene) => gene + 1)) - bowl(Array(60).fill(1))),
      64,
      100,
      1e-4,
    ],
    ["a bowl of 120 genes", minimising(box(120), bowl), 128, 150, 1e-4],
  ])("solves %s in few rounds, and keeps the workers busy", (_, problem, parallel, rounds, target) => {
    const { best, busy } = bestAfter(rounds, problem, parallel, { target });
    expect(best).toBeLessThanOrEqual(target);
    expect(busy).toBeGreaterThan(0.9);
  });

  test("starts at a suggestion, even between vast bounds", () => {
    const problem = minimising(box(4, -1e20, 1e20), bowl);
    expect(bestAfter(40, problem, 8, { suggestions: [[2, 2, 2, 2]], target: 1e-6 }).best).toBeLessThanOrEqual(1e-6);
  });

  test("fits its first model to the rows of a warm start", async () => {
    const random = Random.of(5);
    const rows = Array.from({ length: 40 }, () => Array.from({ length: 5 }, () => 2 * random.uniform()));
    const warmStart = rows.map((genes) => ({ genes, fitness: bowl(genes) }));
    const settings = { algorithm: "auto", seed: 1, parallel: 8, maxEvaluations: 24 };
    const problem = minimising(box(5), bowl);
    const [warm, cold] = [await optimize(problem, { ...settings, warmStart }), await optimize(problem, settings)];
    expect(warm.best.fitness).toBeLessThan(1e-3 * cold.best.fitness);
  });

  test("goes on when nothing has a score, and when all scores are the same", async () => {
    for (const fitness of [(x) => (x[0] > 3.5 && x[1] > 3.5 ? bowl(x) : null), () => 1]) {
      for (const parallel of [1, 3, 100]) {
        const result = await optimize(minimising(box(2), fitness), {
          algorithm: "auto",
          seed: 1,
          parallel,
          maxEvaluations: 600,
        });
        expect(result.evaluations).toBe(600);
        expect(result.best.fitness).toBeLessThan(60);
      }
    }
  });
});

/** Between them, these runs have every kind of search with proposals out. */
const RUNS = [
  ["interacting ripples", onBbob(15, 3), 60],
  ["separable ripples", onBbob(4, 3), 5],
  ["rounded scores", minimising(box(3), rounded), 24],
  ["limits", limited, 30],
  ["a long genome", minimising(box(101), bowl), 40],
];

describe.each(RUNS)("auto with parallel on %s", (_, problem, parallel) => {
  const settings = { algorithm: "auto", seed: 2, parallel, population: 37, generations: 16 };

  test("gives one result in whichever order the scores come", async () => {
    const search = createSearch(problem, settings);
    const random = Random.of(9);
    const tasks = [];
    while (!search.done) {
      for (let task = search.askOne(); task; task = search.askOne()) tasks.push(task);
      const [{ id, genes }] = tasks.splice(random.below(tasks.length), 1);
      search.tellOne(id, problem.fitness(genes));
    }
    expect(pinOf(search.result())).toBe(pinOf(await optimize(problem, settings)));
  });

  test("goes on exactly from a state saved after any generation", async () => {
    const plan = planRun(problem, settings);
    const evolve = (island) => new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity }, [island]);
    const whole = new Island(plan, 0);
    let moved = new Island(plan, 0);
    for (let generation = 0; generation < settings.generations; generation++) {
      await evolve(whole);
      await evolve(moved);
      moved = new Island(plan, 0, moved.save());
    }
    expect(moved.save()).toEqual(whole.save());
  });
});

test("a saved state whose batch has lost a point is refused", async () => {
  const plan = planRun(onBbob(15, 3), { algorithm: "auto", seed: 2, parallel: 60 });
  const island = new Island(plan, 0);
  for (let generation = 0; generation < 3; generation++)
    await new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity }, [island]);
  const saved = island.save();
  const { batch } = saved.search.search.runs.find(({ solver }) => solver.kind === "zoom").solver;
  batch.points = batch.points.slice(3);
  expect(() => new Island(plan, 0, saved)).toThrow(/expected a batch/);
});
