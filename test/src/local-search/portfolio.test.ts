import { existsSync, readFileSync } from "node:fs";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { LOCAL_METHODS } from "../../../src/local-search/methods.js";
import { minimise } from "./minimise.js";

const DATA = new URL("../../../../shared/data/", import.meta.url);
const total = (numbers: number[]) => numbers.reduce((sum, each) => sum + each, 0);

/** The paper's penalised variance. Any multiple of the weights scores the same, so its Hessian is singular. */
function penalisedVariance(file: string): (weights: Float64Array) => number {
  const lines = readFileSync(new URL(file, DATA), "utf8").trim().split("\n").slice(1);
  const months = lines.map((line) => line.split(",").slice(1).map(Number));
  return (weights) => {
    const invested = total([...weights]);
    const returns = months.map((month) => month.reduce((sum, each, i) => sum + each * weights[i], 0) / invested);
    const mean = total(returns) / returns.length;
    const variance = total(returns.map((each) => (each - mean) ** 2)) / (returns.length - 1);
    return variance + 100 * Math.min(0, mean - 0.01) ** 2;
  };
}

describe.skipIf(!existsSync(DATA)).each([
  ["returns-paper.csv", 0.00049345218],
  ["returns-split-adjusted.csv", 0.00045112105],
])("the portfolio of %s (needs ../shared/data)", (file, optimum) => {
  test.each(Object.entries(LOCAL_METHODS))("%s, repeated, ends within 1e-9 of the optimum", (name, method) => {
    const task = { f: penalisedVariance(file), lower: Array(10).fill(0), upper: Array(10).fill(1) };
    const random = seedrandom(file);
    for (let run = 0; run < 3; run++) {
      let best = minimise(method, { ...task, start: task.lower.map(() => random()) });
      const repeats = name === "l-bfgs-b" ? 0 : 7;
      for (let k = 0; k < repeats; k++) best = minimise(method, { ...task, start: best.x });
      expect(Math.abs(best.value - optimum)).toBeLessThan(1e-9);
    }
  });
});
