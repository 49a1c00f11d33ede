import { describe, expect, test, vi } from "vitest";
import { createSearch, optimize } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { Driver } from "../../../src/run/driver.js";
import { pinOf } from "../../pinned/cases.js";
import { problemFor } from "../../pinned/problem.js";

const TYPES = ["real", "mixed", "integer", "binary", "permutation"];
const PAIRS = [
  ...["ga", "auto"].flatMap((algorithm) => TYPES.map((type) => [algorithm, type])),
  ...["de", "cmaes"].flatMap((algorithm) => TYPES.slice(0, 2).map((type) => [algorithm, type])),
];

/** A caller of ask and tell has no context, so this fitness fails by its genes. */
function plainProblem(type = "real", constrained = false) {
  const problem = problemFor({ type, constrained });
  const fitness = (x) => {
    const score = problem.fitness(x, { random: () => 1 });
    return Math.floor(score * 1e4) % 41 === 0 ? null : score;
  };
  return { ...problem, fitness };
}

function tellInRandomOrder(problem, settings, seed) {
  const search = createSearch(problem, settings);
  const random = Random.of(seed);
  const tasks = [];
  let widest = 0;
  while (!search.done) {
    for (let task = search.askOne(); task; task = search.askOne()) tasks.push(task);
    widest = Math.max(widest, tasks.length);
    const [{ id, genes }] = tasks.splice(random.below(tasks.length), 1);
    search.tellOne(id, problem.fitness(genes));
  }
  return { search, widest };
}

describe.each(PAIRS)("%s on %s genes with parallel", (algorithm, type) => {
  const localSearch = type === "real" || type === "mixed" ? { probability: 0.3, maxIterations: 2 } : null;
  const variants = [
    { parallel: 7, population: 12, generations: 25, cache: true },
    { parallel: 31, islands: 3, population: 30, migrationInterval: 2, maxEvaluations: 433, localSearch },
    { parallel: 20, population: 10, generations: 12, noisy: true },
  ].map((settings) => ({ algorithm, seed: 3, ...settings }));

  test("gives one result in whichever order the scores come", async () => {
    for (const [i, settings] of variants.entries()) {
      const problem = plainProblem(type, i === 0);
      const expected = pinOf(await optimize(problem, settings));
      expect(pinOf(tellInRandomOrder(problem, settings, i + 1).search.result())).toBe(expected);

      const random = Random.of(i);
      const fitness = async (x) => {
        for (let turns = random.below(30); turns > 0; turns--) await null;
        return problem.fitness(x);
      };
      expect(pinOf(await optimize({ ...problem, fitness }, { ...settings, concurrency: 5 }))).toBe(expected);
    }
  });

  test("goes on from a state saved after any generation, with its genomes in flight", async () => {
    for (const settings of [{ ...variants[0], localSearch }, variants[2]]) {
      const plan = planRun(problemFor({ type }), settings);
      const evolve = (island) => new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity }, [island]);
      const whole = new Island(plan, 0);
      let moved = new Island(plan, 0);
      for (let generation = 0; generation < 12; generation++) {
        await evolve(whole);
        await evolve(moved);
        moved = new Island(plan, 0, moved.save());
        expect(moved.inFlight.map((each) => each.genome(0))).toEqual(whole.inFlight.map((each) => each.genome(0)));
      }
      expect(moved.save()).toEqual(whole.save());
    }
  });
});

test.each(["ga", "de", "cmaes", "auto"])("%s has as many in flight as parallel says, over all islands", (algorithm) => {
  for (const islands of [1, 3]) {
    const settings = { algorithm, islands, parallel: 40, generations: 4, seed: 1 };
    expect(tellInRandomOrder(plainProblem(), settings, 1).widest).toBe(40);
  }
});

test.each(["ga", "de"] as const)(
  "%s has a new genome as soon as the oldest has its score, also between generations",
  (algorithm) => {
    const problem = plainProblem();
    const search = createSearch(problem, { algorithm, parallel: 6, population: 10, generations: 8, seed: 1 });
    const tasks = Array.from({ length: 6 }, () => search.askOne());
    for (let told = 0; told < 79; told++) {
      expect(search.askOne()).toBeUndefined();
      search.tellOne(told, problem.fitness(tasks[told]?.genes));
      tasks.push(search.askOne());
      expect(tasks.at(-1)?.id).toBe(told + 6);
    }
  },
);

test("genomes that the constraints rule out leave no worker idle", () => {
  const search = createSearch(plainProblem("real", true), { parallel: 20, seed: 1 });
  expect(search.ask().map(([first]) => first >= 1)).toEqual(Array(20).fill(true));
});

test("the fitness is never called more often than the budget allows, whichever rule ends the run", async () => {
  const problem = plainProblem();
  for (const rule of [{}, { generations: 3 }, { target: 60 }, { stall: 1 }]) {
    for (const maxEvaluations of [5, 100, 301]) {
      const fitness = vi.fn(async (x) => problem.fitness(x));
      const settings = { parallel: 24, islands: 2, migrationInterval: 1, localSearch: true, seed: 2 };
      const result = await optimize({ ...problem, fitness }, { ...settings, ...rule, maxEvaluations });
      expect(fitness.mock.calls.length).toBeLessThanOrEqual(maxEvaluations);
      expect(result.evaluations).toBeLessThanOrEqual(fitness.mock.calls.length);
    }
  }
});

test.each(["ga", "de", "cmaes", "auto"] as const)(
  "a larger budget scores the same genomes first with %s",
  async (algorithm) => {
    const problem = plainProblem();
    const scored = async (maxEvaluations) => {
      const fitness = vi.fn(problem.fitness);
      await optimize({ ...problem, fitness }, { algorithm, parallel: 16, maxEvaluations, seed: 1 });
      return fitness.mock.calls.map(([x]) => x);
    };
    expect(await scored(123)).toEqual((await scored(300)).slice(0, 123));
  },
);

test("fitnessBatch gets many genomes a call, and gives the result of fitness", async () => {
  const { fitness, ...problem } = plainProblem();
  const settings = { parallel: 16, maxEvaluations: 800, seed: 1 };
  const fitnessBatch = vi.fn((all) => all.map(fitness));
  const result = await optimize({ ...problem, fitnessBatch }, settings);
  expect(pinOf(result)).toBe(pinOf(await optimize({ ...problem, fitness }, settings)));
  expect(fitnessBatch.mock.calls.length).toBeLessThan(800 / 8);
});

test("suggestions are scored first, but for those whose score is known", async () => {
  const [known, unknown] = [Array(6).fill(1), Array(6).fill(2)];
  const search = createSearch(plainProblem(), { parallel: 4, suggestions: [{ genes: known, fitness: -99 }, unknown] });
  expect(search.askOne()?.genes).toEqual(unknown);
  expect(search.result().best).toMatchObject({ genes: known, fitness: -99 });
});

test("a run that is stopped keeps the scores that came behind a slow one", async () => {
  const stopper = new AbortController();
  let calls = 0;
  const fitness = (): Promise<number> => {
    if (++calls === 8) setImmediate(() => stopper.abort());
    return calls === 1 ? new Promise(() => {}) : Promise.resolve(-calls);
  };
  const result = await optimize({ ...plainProblem(), fitness }, { parallel: 8, signal: stopper.signal });
  expect(result).toMatchObject({ stop: "stopped", evaluations: 7, best: { fitness: -8 } });
});

test("an error names the same genome in whichever order the scores come", async () => {
  const problem = { genome: { type: "binary", length: 5 } } as const;
  const settings = { parallel: 12, islands: 3, cache: true, onError: "stop", seed: 4 } as const;
  const messages = new Set();
  for (let seed = 0; seed < 12; seed++) {
    const random = Random.of(seed);
    const fitness = async (x) => {
      for (let turns = random.below(40); turns > 0; turns--) await null;
      if (x[0] + x[1] + x[2] === 3) throw new Error("no mesh");
      return x[4];
    };
    const concurrency = 1 + seed;
    messages.add(await optimize({ ...problem, fitness }, { ...settings, concurrency }).catch(({ message }) => message));
  }
  expect([...messages]).toEqual([expect.stringContaining("no mesh")]);
});

test("a fitness that always throws ends the run after one generation", async () => {
  const fitness = () => {
    throw new Error("no licence");
  };
  await expect(optimize({ ...plainProblem(), fitness }, { parallel: 4, generations: 1e9 })).rejects.toThrow(
    /no licence/,
  );
});

test("a GA whose operators change nothing still ends", async () => {
  const result = await optimize(plainProblem(), { parallel: 4, crossoverRate: 0, mutationRate: 0, generations: 20 });
  expect(result).toMatchObject({ stop: "generations", evaluations: 53 });
});

describe("askOne and tellOne", () => {
  const problem = plainProblem();

  test("give the result of optimize without parallel too", async () => {
    const settings = { generations: 10, islands: 2, localSearch: true, seed: 5 };
    expect(pinOf(tellInRandomOrder(problem, settings, 1).search.result())).toBe(
      pinOf(await optimize(problem, settings)),
    );
  });

  test("can be mixed with ask and tell, which take all that is in flight", async () => {
    const settings = { parallel: 9, generations: 5, seed: 5 };
    const search = createSearch(problem, settings);
    expect(search.ask()).toHaveLength(9);
    search.tell(search.ask().map(problem.fitness));
    while (!search.done) {
      const task = search.askOne();
      search.tell(search.ask().map(problem.fitness));
      if (task) search.tellOne(task.id, problem.fitness(task.genes));
    }
    expect(pinOf(search.result())).toBe(pinOf(await optimize(problem, settings)));
  });

  test("ignore a score that comes after the end", () => {
    const search = createSearch(problem, { parallel: 30, generations: 2, seed: 5 });
    const tasks = [];
    while (!search.done) {
      for (let task = search.askOne(); task; task = search.askOne()) tasks.push(task);
      const { id, genes } = tasks.shift();
      search.tellOne(id, problem.fitness(genes));
    }
    const before = pinOf(search.result());
    expect(tasks.length).toBeGreaterThan(0);
    for (const { id } of tasks) search.tellOne(id, -1e9);
    expect([search.askOne(), pinOf(search.result())]).toEqual([undefined, before]);
  });

  test("refuse an unknown id, a second score and a score that is no number, and lose nothing", () => {
    const search = createSearch(problem, { parallel: 2 });
    search.askOne();
    expect(() => search.tellOne(1, 5)).toThrow("the id 1, but askOne has given no such task");
    expect(() => search.tellOne(0, "5" as never)).toThrow(/^score is "5", but must be a number/);
    search.tellOne(0, 5);
    expect(() => search.tellOne(0, 4)).toThrow("twice for the task 0");
    expect(search.result().best.fitness).toBe(5);
  });
});

test.each([
  [{ parallel: true }, /In R it turns on the workers.*--workers/],
  [{ parallel: "auto" }, /must be a number here/],
  [{ parallel: 0 }, /a whole number from 1 to 100,000/],
  [{ parallel: 100_001 }, /a whole number from 1 to 100,000/],
  [{ parallel: 2, islands: 3 }, /at least 3, one for each island/],
])("%j is refused with its cause", (settings, message) => {
  expect(() => createSearch(plainProblem(), settings as never)).toThrow(message);
});
