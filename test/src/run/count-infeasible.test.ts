import { expect, test } from "vitest";
import { MOST_RULED_OUT_IN_A_ROW } from "../../../src/evaluation/screening-tracker.js";
import { createSearch, optimize } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";
import { sum } from "../chi-square.js";
import { range } from "../genomes.js";
import { repeatable, watched, weighted } from "../problems.js";

const shares = {
  genome: { type: "real", length: 5, lower: 0, upper: 1 },
  fitness: weighted,
  constraints: (x) => sum(x) - 1,
};
const free = { seed: 1, countInfeasible: false };
const VARIANTS = ["ga", "auto", "de", "cmaes"].flatMap((algorithm) => [{ algorithm }, { algorithm, parallel: 4 }]);

test.each([...VARIANTS, { islands: 2, localSearch: true }])(
  "with %j the whole budget goes to feasible genomes",
  async (variant) => {
    const { problem, seen } = watched(shares);
    const rows = [];
    const onEvaluation = (row) => void rows.push(row);
    const result = await optimize(problem, { ...free, ...variant, maxEvaluations: 100, onEvaluation });
    expect([seen.length, result.evaluations, result.stop]).toEqual([100, 100, "evaluations"]);
    expect(result.ruledOut).toBeGreaterThan(0);
    expect(rows.every(({ feasible }) => feasible)).toBe(true);
    expect(new Set(rows.map(({ id }) => id)).size).toBe(100);
  },
);

test.each([{ algorithm: "ga" }, { algorithm: "de" }, { algorithm: "cmaes", parallel: 4 }])(
  "with %j only the counting changes, and not the search",
  async (variant) => {
    const [counted, uncounted] = [watched(shares), watched(shares)];
    const on = await optimize(counted.problem, { seed: 1, generations: 20, ...variant });
    const off = await optimize(uncounted.problem, { ...free, generations: 20, ...variant });
    expect(off.best).toEqual(on.best);
    expect(off.evaluations + off.ruledOut).toBe(on.evaluations);
    expect(on).not.toHaveProperty("ruledOut");
  },
);

test.each([{ algorithm: "ga" }, { algorithm: "auto" }, { algorithm: "de", parallel: 4 }])(
  "with %j a problem with no feasible genome ends, on the one that violates least",
  async (variant) => {
    const genome = { type: "real", length: 1, lower: 0, upper: 1 };
    const impossible = { genome, fitness: weighted, constraints: ([x]) => x + 1 };
    const { best, evaluations, ruledOut } = await optimize(impossible, { ...free, ...variant, maxEvaluations: 10 });
    expect([best.feasible, evaluations]).toEqual([false, 0]);
    expect(best.violation).toBeCloseTo(1, 2);
    expect(ruledOut).toBeLessThan(1.01 * MOST_RULED_OUT_IN_A_ROW);
  },
);

const bits = { genome: { type: "binary", length: 16 }, fitness: weighted, constraints: (x) => sum(x) - 5 };
const fitness = (x) => ({ a: x[0], b: x[1] });
const pair = { ...shares, fitness, objectives: { a: "maximize", b: "maximize" } };
test.each([null, 4])("with parallel %s auto spends its budget on bits, and on two objectives", async (parallel) => {
  for (const problem of [bits, pair]) {
    const { evaluations, cost } = await optimize(problem, { ...free, algorithm: "auto", parallel, maxEvaluations: 80 });
    expect([evaluations, cost.calls]).toEqual([80, 80]);
  }
});

test("constraints that throw cost an evaluation, and are a failure", async () => {
  const constraints = (x) => (x[0] > 0.5 ? x.nothing() : sum(x) - 1);
  const { failures, cost } = await optimize({ ...shares, constraints }, { ...free, maxEvaluations: 60 });
  expect(failures).toBe(60 - cost.calls);
  expect(cost.firstFailure.cause).toContain("constraints");
});

test("ask and tell give the result of optimize", async () => {
  const settings = { ...free, algorithm: "auto", maxEvaluations: 60 };
  const search = createSearch(shares, settings);
  while (!search.done) search.tell(search.ask().map(weighted));
  expect(repeatable(search.result())).toEqual(repeatable(await optimize(shares, settings)));
});

test.each([null, 5])("with parallel %s an island restored in every generation goes on exactly", async (parallel) => {
  const plan = planRun(shares, { ...free, parallel, algorithm: "cmaes", population: 12 });
  let [whole, restored] = [new Island(plan, 0), new Island(plan, 0)];
  for (const _ of range(25)) {
    for (const island of [whole, restored])
      await new Driver(plan, 1).drive(island.evolve([]), { deadline: Infinity }, [island]);
    restored = new Island(plan, 0, structuredClone(restored.save()));
  }
  expect(restored.save()).toEqual(whole.save());
  expect(whole.tally.evaluations * whole.tally.ruledOut.total).toBeGreaterThan(0);
});
