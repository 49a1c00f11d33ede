import { expect, test } from "vitest";
import { optimize } from "../../src/index.js";
import { planRun } from "../../src/problem.js";
import { repeatable } from "../src/problems.js";
import { scenario } from "./scenario.js";
import { simulate } from "./simulation.js";

test.each([0, 100, 200])(
  "schedules from %i on, with faulty messages and dying nodes, give the result of optimize",
  async (first) => {
    for (let seed = first; seed < first + 100; seed++) {
      const problem = scenario(seed);
      const outcome = simulate(planRun(problem, {}), seed);
      const got = outcome.type === "result" ? repeatable(outcome.result) : outcome.reason;
      expect(got, `schedule ${seed}`).toStrictEqual(repeatable(await optimize(problem)));
    }
  },
);

test("a fault counts only if the run has not ended before its epoch", async () => {
  const problem = scenario(1);
  const settings = { islands: 4, population: 48, topology: "none", migrationInterval: 1, maxEvaluations: null };
  const early = { ...problem, settings: { ...settings, seed: 1, generations: 500, stall: 3 } };
  const expected = await optimize(early as typeof problem);
  const failingFrom = (generation: number) => ({ mutationRate: (t: number) => (t >= generation ? 2 : 0.1) });
  for (let seed = 0; seed < 20; seed++) {
    const survived = simulate(planRun(early, failingFrom(expected.generations)), seed);
    expect(survived).toMatchObject({ result: { best: expected.best, generations: expected.generations } });
    const failed = simulate(planRun(early, failingFrom(expected.generations - 1)), seed);
    expect(failed).toMatchObject({ reason: expect.stringContaining("mutationRate") });
  }
});
