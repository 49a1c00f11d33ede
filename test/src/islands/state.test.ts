import { describe, expect, test } from "vitest";
import { optimize, type Problem, type Settings } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { checkStates, type IslandState } from "../../../src/islands/state.js";
import { outlineOf, type Plan, planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";
import { AUTO_VERSION } from "../../../src/settings/algorithm-versions.js";
import { problemFor } from "../../pinned/problem.js";
import { sphere } from "../problems.js";

async function evolve(plan: Plan, generations: number, state?: IslandState): Promise<IslandState> {
  const island = new Island(plan, 0, state);
  const driver = new Driver(plan, 1);
  while (island.tally.generation < generations) await driver.drive(island.evolve([]), { deadline: Infinity });
  return island.save();
}

function counted(type: string, algorithm: Settings["algorithm"]) {
  const problem: Problem = problemFor({ type });
  const count = { calls: 0 };
  const fitness: Problem["fitness"] = (x, context) => {
    count.calls++;
    return problem.fitness(x, context);
  };
  return { count, plan: planRun({ ...problem, fitness }, { seed: 1, algorithm, generations: 20 }) };
}

const withSearch = (state: IslandState, change: object): IslandState => ({
  ...state,
  search: { ...state.search, ...change },
});
const check = (plan: Plan, state: IslandState) => checkStates(outlineOf(plan), [{ island: 0, states: [null, state] }]);

describe.each(["real", "mixed", "integer", "binary", "permutation"])("auto with %s genes", (type) => {
  test("goes on from its state exactly, and scores nothing again", async () => {
    const { plan, count } = counted(type, "auto");
    const state = await evolve(plan, 10);
    expect(state.search).toMatchObject({ version: AUTO_VERSION });
    expect(check(plan, state)).toBeUndefined();
    const resumed = await evolve(plan, 20, state);
    expect(count.calls).toBe(resumed.tally.evaluations);
    expect(resumed).toEqual(await evolve(plan, 20));
  });

  test("goes on from the stable part of an older version's state, and says so", async () => {
    const { plan, count } = counted(type, "auto");
    const state = { ...(await evolve(plan, 10)), search: {} };
    expect(check(plan, state)).toContain('saved by version 1 of "auto"');
    const resumed = await evolve(plan, 20, state);
    expect(resumed.tally.evaluations).toBeGreaterThan(state.tally.evaluations);
    expect(count.calls).toBe(resumed.tally.evaluations);
    expect(resumed.champion.merit).toBeGreaterThanOrEqual(state.champion.merit);
    expect(check(plan, resumed)).toBeUndefined();
    expect(resumed.search).not.toEqual((await evolve(plan, 20)).search);
  });
});

test.each(["de", "cmaes"] as const)("%s refuses a state of an unknown version", async (algorithm) => {
  const { plan } = counted("real", algorithm);
  const state = withSearch(await evolve(plan, 3), { version: 99 });
  expect(() => check(plan, state)).toThrow("it has version 99");
});

test.each([
  ["cmaes", "real", { portfolio: { arms: [] } }, "search.portfolio.arms is damaged"],
  ["de", "mixed", { champion: undefined }, "search.champion is damaged"],
  ["auto", "binary", { hybrids: [new Float64Array(1)] }, "search.hybrids.0 is damaged"],
] as const)("a damaged state of %s with %s genes is refused by name", async (algorithm, type, change, message) => {
  const { plan } = counted(type, algorithm);
  const state = withSearch(await evolve(plan, 3), change);
  expect(() => check(plan, state)).toThrow(message);
  expect(() => new Island(plan, 0, state)).toThrow(message);
});

test("a population of the wrong size is refused", async () => {
  const { plan } = counted("real", "ga");
  const state = await evolve(plan, 1);
  state.population.merits = state.population.merits.slice(1);
  expect(() => check(plan, state)).toThrow("population.merits is damaged");
});

test("only a result of auto names a version", async () => {
  expect((await optimize(sphere, { algorithm: "auto", generations: 2 })).autoVersion).toBe(2);
  expect(await optimize(sphere, { algorithm: "de", generations: 2 })).not.toHaveProperty("autoVersion");
});
