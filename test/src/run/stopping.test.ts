import { describe, expect, test } from "vitest";
import { optimize, type Problem, type Settings, type TraceRow } from "../../../src/index.js";
import { sum } from "../chi-square.js";
import { box, flat, sphere, squares, watched } from "../problems.js";

/** A run in which every individual of an island scores what `script` says for the generation. */
function scripted(script: (generation: number, island: number) => number, settings: Settings, goal?: Problem["goal"]) {
  const { islands = 1 } = settings;
  let rows = 0;
  const fitness = () => script(Math.floor(rows / islands) + 1, rows % islands);
  return optimize(
    { genome: box, goal, fitness },
    { seed: 1, population: 10, mutationRate: 1, ...settings, onGeneration: () => void rows++ },
  );
}

describe.each([1, 4])("with %i islands", (islands) => {
  /** The generation in which a rule that holds from `generation` on is judged. */
  const judged = (generation: number) => (islands === 1 ? generation : 10 * Math.ceil(generation / 10));

  test.each([1, 10, 23])("exactly %i generations are run, whole epochs or not", async (generations) => {
    const result = await optimize(sphere, { seed: 1, islands, generations });
    expect(result).toMatchObject({ stop: "generations", generations, epochs: Math.ceil(generations / 10) });
    expect(result.trace).toHaveLength(islands * generations);
  });

  test.each([
    ["maximize", 1],
    ["minimize", -1],
  ] as const)("to %s, a target that one island meets exactly stops the run", async (goal, sign) => {
    const result = await scripted(
      (t, i) => (i === islands - 1 ? sign * Math.min(t, 13) : 0),
      { islands, target: sign * 13 },
      goal,
    );
    expect(result).toMatchObject({ stop: "target", generations: judged(13) });
    expect(result.best).toMatchObject({ fitness: sign * 13, generation: 13, island: islands - 1 });
  });

  test("a target of 0 counts, and wins over a limit in the same generation", async () => {
    expect(await scripted((t) => t - 5, { islands, target: 0, generations: 5 })).toMatchObject({ stop: "target" });
  });

  test("the run stalls only once every island has", async () => {
    const result = await scripted((t, i) => (i === 0 ? Math.min(t, 17) : 0), { islands, stall: 5, topology: "none" });
    expect(result).toMatchObject({ stop: "stall", generations: judged(22) });
  });

  test.each([1e-200, 1, 1e200])("the stall tolerance is relative, for scores near %d of either sign", async (unit) => {
    for (const sign of [1, -1]) {
      const settings = { islands, stall: 5, generations: 30 };
      expect((await scripted((t) => unit * (sign + t * 1e-6), settings)).stop).toBe("generations");
      expect(await scripted((t) => unit * (sign + t * 1e-10), settings)).toMatchObject({
        stop: "stall",
        generations: judged(6),
      });
    }
  });

  test("small gains that add up to more than the tolerance are no stall", async () => {
    expect((await scripted((t) => 100 + 0.4 * t, { islands, stall: 5, tolerance: 0.01, generations: 30 })).stop).toBe(
      "generations",
    );
  });

  test.each([4, 7, 49, 50, 51, 101, 1003])("a budget of %i evaluations is spent exactly", async (maxEvaluations) => {
    for (const extra of [{}, { noisy: true }, { migrationInterval: 1, migrationLag: 1, crossoverRate: 0.1 }]) {
      const { problem, seen } = watched(sphere);
      const result = await optimize(problem, { seed: 1, islands, maxEvaluations, ...extra });
      const shares = result.islands.map(({ evaluations }) => evaluations);
      expect(result).toMatchObject({ stop: "evaluations", evaluations: maxEvaluations, failures: 0 });
      expect([seen.length, sum(shares)]).toEqual([maxEvaluations, maxEvaluations]);
      expect(Math.max(...shares) - Math.min(...shares)).toBeLessThanOrEqual(1);
      expect(result.best.fitness).toBe(Math.min(...seen.map(squares)));
    }
  });

  test("of a budget and a limit on generations, the first to be reached stops the run", async () => {
    const stop = async (maxEvaluations: number) =>
      (await optimize(sphere, { seed: 1, islands, generations: 15, maxEvaluations })).stop;
    expect([await stop(200), await stop(1e6)]).toEqual(["evaluations", "generations"]);
  });

  test.each([{}, { crossoverRate: 0, mutationRate: 0 }])(
    "a time limit ends a billion generations of %j",
    async (rates) => {
      const result = await optimize(sphere, { seed: 1, islands, generations: 1e9, timeLimit: 0.2, ...rates });
      expect(result.stop).toBe("time");
      expect(result.cost.seconds).toBeGreaterThanOrEqual(0.2);
      expect(squares(result.best.genes)).toBe(result.best.fitness);
    },
  );

  test("a synchronous fitness leaves the event loop the turn that aborts it", async () => {
    const controller = new AbortController();
    const { problem, seen } = watched(sphere);
    const onGeneration = ({ generation }: TraceRow) =>
      void (generation === 2 && setImmediate(() => controller.abort()));
    const result = await optimize(problem, {
      seed: 1,
      islands,
      generations: 1e9,
      signal: controller.signal,
      onGeneration,
    });
    expect(result).toMatchObject({ stop: "stopped", evaluations: seen.length });
    expect(result.best.fitness).toBe(seen.reduce((best, x) => Math.min(best, squares(x)), Infinity));
  });

  test("an abort from onGeneration lets no further generation begin", async () => {
    const controller = new AbortController();
    const onGeneration = ({ generation }: TraceRow) => void (generation === 3 && controller.abort());
    const result = await optimize(sphere, { seed: 1, islands, signal: controller.signal, onGeneration });
    expect(result).toMatchObject({ stop: "stopped", generations: 3 });
  });

  test.each(["stopped", "time"])('promises that never settle are given up on "%s", and told so', async (stop) => {
    const controller = new AbortController();
    const signals: AbortSignal[] = [];
    let calls = 0;
    const fitness: Problem["fitness"] = (_, { signal }) => {
      if (++calls <= 7) return calls;
      if (signals.push(signal) === 3 && stop === "stopped") setImmediate(() => controller.abort());
      return new Promise(() => {});
    };
    const ending = stop === "time" ? { timeLimit: 0.2 } : { signal: controller.signal };
    const result = await optimize({ genome: box, fitness }, { seed: 1, islands, concurrency: 3, ...ending });
    expect(result).toMatchObject({ stop, evaluations: 7, failures: 0, best: { fitness: 7 } });
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
  });
});

test("a batch that never settles is given up on an abort", async () => {
  const controller = new AbortController();
  let calls = 0;
  const fitnessBatch = (xs: number[][]) =>
    ++calls < 3 ? xs.map(squares) : new Promise<never>(() => controller.abort());
  const result = await optimize({ genome: box, fitnessBatch }, { seed: 1, signal: controller.signal });
  expect(result).toMatchObject({ stop: "stopped", generations: 2 });
});

test("a run that is aborted before it starts scores nothing, and says so", async () => {
  const { problem, seen } = watched(flat);
  await expect(optimize(problem, { signal: AbortSignal.abort() })).rejects.toThrow(
    "stopped before any genome had a score",
  );
  expect(seen).toEqual([]);
});

test("a run that is aborted just after a migration keeps the trace of its whole generations", async () => {
  const controller = new AbortController();
  const rows: TraceRow[] = [];
  const fitness = (x: number[]) => (rows.length < 2 ? squares(x) : new Promise<never>(() => controller.abort()));
  const { trace } = await optimize(
    { genome: box, fitness },
    {
      seed: 1,
      islands: 2,
      migrationInterval: 1,
      signal: controller.signal,
      onGeneration: (row) => void rows.push(row),
    },
  );
  expect(trace).toEqual(rows);
});
