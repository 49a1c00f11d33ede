import { expect, test } from "vitest";
import { optimize } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { problemFor } from "../../pinned/problem.js";
import { repeatable } from "../../src/problems.js";
import { simulate } from "./simulation.js";

const CASES = ["ga", "auto", "de", "cmaes"]
  .flatMap((algorithm) => {
    const types = [
      "real",
      "mixed",
      ...(["ga", "auto"].includes(algorithm) ? ["integer", "binary", "permutation"] : []),
    ];
    return types.map((type) => ({ algorithm, type }));
  })
  .map((pair, i) => ({ ...pair, i }));

test.each(CASES)(
  "$algorithm on $type genes with parallel ends as optimize does, under faults",
  async ({ algorithm, type, i }) => {
    const { fitness, ...problem } = problemFor({ type, constrained: i % 3 === 0 });
    const scorer =
      i % 4 === 1 ? { fitnessBatch: (all) => all.map((x) => fitness(x, { random: () => 1 })) } : { fitness };
    const islands = 1 + (i % 3);
    const settings = {
      algorithm,
      seed: i,
      parallel: 19,
      islands,
      population: 30,
      migrationInterval: 2,
      maxEvaluations: 400,
    };
    const expected = repeatable(await optimize({ ...problem, ...scorer }, settings));
    for (const schedule of [2 * i, 2 * i + 1]) {
      const { outcome } = simulate(planRun({ ...problem, ...scorer }, settings), schedule);
      expect(repeatable(outcome.result)).toEqual(expected);
    }
  },
);
