import { describe, expect, test, vi } from "vitest";
import { createSearch, defineProblem, type HistoryRow, localSearch, optimize, RunError } from "../../../src/index.js";
import { meritOfViolation, violationOf } from "../../../src/population/feasibility.js";
import { repeatable } from "../problems.js";

const genome = { type: "real", lower: [0.1, 0.1], upper: [5, 5] } as const;
const simulate = ([w, h]: number[]) => ({ mesh: "fine", mass: w * h, stress: 600 / (w * h * h), stable: h < 4 * w });
const rules = { genome, objectives: { mass: "minimize" }, subjectTo: { stress: { max: 250 } } } as const;
const beam = defineProblem({ ...rules, fitness: simulate });
const SMALL = { seed: 1, population: 10, generations: 4 };

describe.each(["ga", "auto", "de", "cmaes"] as const)("with %s", (algorithm) => {
  const settings = { seed: 2, algorithm, islands: 3, migrationInterval: 3, maxEvaluations: 1500 };

  test("an objective is searched exactly as a plain score is", async () => {
    const named = await optimize({ genome, fitness: simulate, objectives: { stress: "maximize" } }, settings);
    const plain = await optimize({ genome, fitness: (x) => simulate(x).stress }, settings);
    expect(named.best).toEqual({ ...plain.best, outputs: simulate(plain.best.genes) });
    expect(named.trace).toEqual(plain.trace);
  });

  test("the best meets its limit and has its own outputs, from a function, a batch, ask/tell and the cache", async () => {
    const result = await optimize(beam, settings);
    expect(result.best).toMatchObject({ feasible: true, outputs: simulate(result.best.genes) });
    expect(result.best.outputs?.stress).toBeLessThanOrEqual(250);
    expect(result.best.fitness).toBe(result.best.outputs?.mass);
    const search = createSearch(rules, settings);
    while (!search.done) search.tell(search.ask().map(simulate));
    expect(repeatable(search.result())).toEqual(repeatable(result));
    const batched = await optimize({ ...rules, fitnessBatch: async (xs) => xs.map(simulate) }, settings);
    expect(repeatable(batched)).toEqual(repeatable(result));
    expect((await optimize(beam, { ...settings, cache: true })).best).toEqual(result.best);
  });
});

test("auto and a local search find the optimum on a limit, and from outside it", async () => {
  const { best } = await optimize(beam, { seed: 1, algorithm: "auto", maxEvaluations: 3000 });
  expect(best.fitness).toBeCloseTo(0.1 * Math.sqrt(24), 4);
  expect((await localSearch(beam, [0.5, 0.5])).outputs?.stress).toBeLessThanOrEqual(250);
});

test("a genome that was simulated beats one that constraints ruled out, however narrowly", async () => {
  const { best } = await optimize(
    { ...beam, constraints: ([w]) => (1 - w) / 1e9, subjectTo: { stress: { max: 6 } } },
    { seed: 1, algorithm: "cmaes", maxEvaluations: 1000 },
  );
  expect(best.feasible).toBe(true);
  for (const violation of [1e-300, 0.3, 1e300]) {
    expect(meritOfViolation(violation, true)).toBeLessThan(meritOfViolation(Number.POSITIVE_INFINITY));
    expect(violationOf(meritOfViolation(violation, true)) / violation).toBeCloseTo(1, 12);
  }
});

test("an infeasible best names what it breaks, and is not simulated again", async () => {
  const subjectTo = { stress: { max: 1 }, mass: { min: 0, max: 99 } };
  const { best, cost, evaluations } = await optimize({ ...beam, subjectTo }, SMALL);
  const { mass, stress } = simulate(best.genes);
  expect(best).toMatchObject({ feasible: false, fitness: mass, breaks: [{ name: "stress", value: stress, max: 1 }] });
  expect(best.violation).toBeCloseTo(stress - 1, 8);
  expect(cost.calls).toBe(evaluations);
  const screened = await optimize({ ...beam, subjectTo: { mass: { min: 99 } }, constraints: () => [0, 2] }, SMALL);
  expect(screened.best.outputs).toEqual(simulate(screened.best.genes));
  expect(screened.best.breaks).toEqual([
    { name: "constraints[1]", value: 2, max: 0 },
    { name: "mass", value: screened.best.fitness, min: 99 },
  ]);
});

test("a fitness may use one record again and again", async () => {
  const record = simulate([1, 1]);
  const { best } = await optimize({ ...rules, fitness: (x) => Object.assign(record, simulate(x)) }, SMALL);
  expect(best.outputs).toEqual(simulate(best.genes));
});

test.each([
  [{ stress: 1, mas: 1 }, 'returned no output "mass", but one named "mas"'],
  [{ mass: 1 }, 'returned no output "stress"'],
  [{ mass: "1", stress: 1 }, 'returned "1" as mass, which must be a number'],
  [{ mass: 1, stress: 1, modes: [1, 2] }, "returned [1, 2] as modes, but an output must be a number"],
  [{ mass: 1, stress: 1, log: "x".repeat(9000) }, 'pass the limit of 8,000 characters at "log"'],
  [{ ...Array(300).fill(1) }, "returned 300 outputs, but may return 256"],
  [3, "returned 3, but must return a record of outputs, such as { mass: 1.5 }"],
])("a mistaken record ends the run within the first population (%#)", async (record, message) => {
  const fitness = vi.fn(() => record as never);
  await expect(optimize({ ...rules, fitness }, SMALL)).rejects.toThrow(message);
  expect(fitness.mock.calls.length).toBeLessThanOrEqual(SMALL.population);
});

test.each([
  [{ objectives: { mass: "min" } }, 'objectives.mass is "min", but must be "maximize" or "minimize"'],
  [{ objectives: ["mass"] }, "but must be an object with the names of outputs"],
  [{ objectives: {} }, "at least one output"],
  [{ goal: "minimize" }, "leave out goal"],
  [{ objectives: undefined }, "subjectTo, which needs objectives"],
  [{ objectives: undefined, subjectTo: undefined }, "unless the problem's objectives name the outputs"],
  [{ subjectTo: { stress: 250 } }, "subjectTo.stress is 250, but must be { min }, { max } or { min, max }"],
  [{ subjectTo: { stress: { upper: 1 } } }, "did you mean max?"],
  [{ subjectTo: { stress: { max: "1" } } }, "a finite number"],
  [{ subjectTo: { stress: { min: 2, max: 1 } } }, "at most its max, 1"],
])("%j is refused", async (fields, message) => {
  await expect(optimize({ ...beam, ...fields } as never, SMALL)).rejects.toThrow(message);
});

test("tell refuses a number in place of a record, and can be told again", () => {
  const search = createSearch(rules, SMALL);
  expect(() => search.tell(search.ask().map(() => 1))).toThrow("scores[0] is 1, but must be a record of outputs");
  search.tell(search.ask().map((x, i) => (i === 0 ? null : simulate(x))));
  expect(search.result().failures).toBe(1);
});

describe("onEvaluation", () => {
  const rowsOf = async (problem, settings) => {
    const rows: HistoryRow[] = [];
    const result = await optimize(problem, { ...settings, onEvaluation: (row) => rows.push(row) });
    return { rows, result };
  };
  const untimed = (rows) => rows.map(({ seconds, endedAt, ...row }) => row);

  test.each([null, 6])(
    "gets a row for each evaluation, the same with concurrency and the cache (parallel: %s)",
    async (parallel) => {
      const fitness = (x) => (x[0] > 4.5 ? { ...simulate(x), mass: Number.NaN } : simulate(x));
      const problem = { ...rules, fitness, constraints: ([, h]) => h - 4.5 };
      const settings = { seed: 3, parallel, islands: 2, generations: 3, localSearch: { maxIterations: 2 } };
      const { rows, result } = await rowsOf(problem, settings);
      expect(new Set(rows.map(({ id }) => id)).size).toBe(result.evaluations);
      for (const { genes, ...row } of rows) {
        const outputs = simulate(genes);
        if (genes[1] > 4.5) expect(row).toMatchObject({ fitness: null, feasible: false, outputs: null, failure: null });
        else if (genes[0] > 4.5)
          expect(row).toMatchObject({ fitness: null, failure: "returned NaN as mass", outputs: { mass: null } });
        else expect(row).toMatchObject({ fitness: outputs.mass, feasible: outputs.stress <= 250, outputs });
      }
      const late = async (x) => {
        for (let turn = 0; turn < 3 * x[0]; turn++) await new Promise(setImmediate);
        return fitness(x);
      };
      const other = await rowsOf({ ...problem, fitness: late }, { ...settings, concurrency: 7, cache: true });
      expect(untimed(other.rows)).toEqual(untimed(rows));
    },
  );

  test.each([null, 4])("gets a row while its generation is still being scored (parallel: %s)", async (parallel) => {
    const controller = new AbortController();
    const rows: HistoryRow[] = [];
    let calls = 0;
    const fitness = async (x) => (++calls === 3 ? new Promise<never>(() => {}) : simulate(x));
    const onEvaluation = (row) => rows.push(row) === 2 && controller.abort();
    const options = { ...SMALL, parallel, concurrency: 2, signal: controller.signal, onEvaluation };
    const { evaluations } = await optimize({ ...rules, fitness }, options);
    expect(rows.map(({ id }) => id).slice(0, 2)).toEqual([0, 1]);
    expect(rows).toHaveLength(evaluations);
  });

  test("ends the run with what it throws", async () => {
    const onEvaluation = () => {
      throw new Error("disk full");
    };
    const problem = { ...rules, fitness: async (x) => simulate(x) };
    await expect(optimize(problem, { ...SMALL, onEvaluation })).rejects.toThrow("disk full");
  });
});

test("a RunError carries the best of all that was scored before it", async () => {
  const seen: number[][] = [];
  const fitness = (x) => (seen.push(x) > 30 ? undefined : x[0]);
  const error = await optimize({ genome, fitness: fitness as never }, { seed: 1 }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(RunError);
  const genes = seen.slice(0, 30).sort((a, b) => b[0] - a[0])[0];
  expect(error.result).toMatchObject({ stop: "stopped", evaluations: 30, best: { genes } });
});

test("onGeneration gets the best genome so far", async () => {
  let last: unknown;
  const { best } = await optimize(beam, { ...SMALL, islands: 2, onGeneration: (_, soFar) => (last = soFar) });
  expect(last).toEqual({ genes: best.genes, fitness: best.fitness, feasible: true, outputs: best.outputs });
});
