import { describe, expect, test } from "vitest";
import { selection } from "../../../src/index.js";
import type { NamedOperator } from "../../../src/operators/catalog.js";
import type { Goal } from "../../../src/population/population.js";
import { even, fits, sum, tally } from "../chi-square.js";
import { contextFor, range, SELECTIONS } from "../genomes.js";

type Chances = (scores: number[], goal: Goal) => number[];

const failed = (score: number, goal: Goal) =>
  Number.isNaN(score) || score === (goal === "maximize" ? -Infinity : Infinity);
const mean = (values: number[]) => sum(values) / values.length;
const normalised = (weights: number[]) => weights.map((weight) => weight / sum(weights));

/** Equal scores share the chances of the ranks that they take up. */
function byRank(weight: (r: number, n: number) => number): Chances {
  return (scores, goal) => {
    const keys = scores.map((score) => (failed(score, goal) ? -Infinity : goal === "maximize" ? score : -score));
    return normalised(
      keys.map((key) => {
        const better = keys.filter((other) => other > key).length;
        return mean(keys.filter((other) => other === key).map((_, i) => weight(better + i + 1, keys.length)));
      }),
    );
  };
}

/** Weighs the valid scores. No formula depends on their unit, so they are first brought near 1. */
function byScore(weigh: Chances): Chances {
  return (scores, goal) => {
    const valid = scores.filter((score) => !failed(score, goal));
    if (valid.length === 0) return even(scores.length);
    const unit = Math.max(...valid.map(Math.abs));
    const weights =
      new Set(valid).size === 1
        ? valid.map(() => 1)
        : weigh(
            valid.map((score) => score / unit),
            goal,
          );
    return normalised(scores.map((score) => (failed(score, goal) ? 0 : weights[valid.indexOf(score)])));
  };
}

const roulette: Chances = (scores, goal) => {
  if (goal === "minimize") return scores.map((score) => Math.max(...scores) - score);
  return scores.map((score) => score - Math.min(0, ...scores));
};

const linearScaling: Chances = (scores, goal) => {
  const weights = roulette(scores, goal);
  const [least, average, most] = [Math.min(...weights), mean(weights), Math.max(...weights)];
  const doubling = weights.map((weight) => average + (average * (weight - average)) / (most - average));
  return Math.min(...doubling) >= 0 ? doubling : weights.map((w) => (average * (w - least)) / (average - least));
};

const sigma: Chances = (scores, goal) => {
  const average = mean(scores);
  const deviation = Math.sqrt(sum(scores.map((score) => (score - average) ** 2)) / (scores.length - 1));
  return scores.map((score) => Math.max(0, (goal === "maximize" ? score - average : average - score) + 2 * deviation));
};

const nonlinearRank = (q: number) => byRank((r) => q * (1 - q) ** (r - 1));
const tournament = (k: number) => byRank((r, n) => ((n - r + 1) / n) ** k - ((n - r) / n) ** k);

const CHANCES: Record<string, Chances> = {
  "linear-rank": byRank((r, n) => (2 * (n - 1) - 2 * (r - 1)) / (n * (n - 1))),
  "nonlinear-rank": nonlinearRank(0.25),
  roulette: byScore(roulette),
  tournament: tournament(3),
  "linear-scaling": byScore(linearScaling),
  sigma: byScore(sigma),
};

const POSITIVE = [3, 9, 1, 4, 7, 2, 12];
const POPULATIONS: Record<string, number[]> = {
  "positive scores": POSITIVE,
  "negative scores": [-3, -9, -1, -4, -7, -20],
  "scores that sum to 0": [-5, 2, 0, 4, -1],
  ties: [2, 5, 2, 5, 1, 1, 2, 3],
  "failed scores": [1, -Infinity, Number.NaN, 3, 8, Number.NaN],
  "one valid score": [Number.NaN, -2, Number.NaN],
  "no valid score": [Number.NaN, Number.NaN, Number.NaN],
  "a flat population": [4, 4, 4, 4, 4],
  "scores that are all 0": [0, 0, -0, 0],
  "one score far above": [1, 2, 1, 3, 2, 1, 2, 3, 100],
  "one score far below": [99, 98, 97, 99, 98, 99, 97, 98, 1],
  "scores whose sum overflows": [1.7e308, 1e308, 4e307, 1.5e308],
  "scores whose range overflows": [1.7e308, -1.7e308, 0, 1e308, -3e307],
  "tiny scores": [1e-300, 5e-300, 2e-300, 9e-300],
  "the tiniest scores": [5e-324, 1.5e-323, 1e-323, 4e-323],
  "close scores": [1e9 + 1, 1e9 + 5, 1e9 + 2, 1e9 + 9],
  "two individuals": [1, 2],
  "fifty individuals": range(50).map((i) => ((i * 37) % 50) ** 1.5),
};

function draws(choice: string | NamedOperator, scores: number[], goal: Goal): number[] {
  const select = selection(choice);
  const context = contextFor({ type: "binary", length: 1 }, 1, { goal });
  const rows: number[] = [];
  while (rows.length < 20_000) rows.push(...select(scores, context));
  return rows;
}

const counts = (choice: string | NamedOperator, scores: number[], goal: Goal = "maximize") =>
  tally(draws(choice, scores, goal), scores.length);

describe.each(SELECTIONS)("%s", (name) => {
  describe.each<Goal>(["maximize", "minimize"])("to %s", (goal) => {
    test.each(Object.keys(POPULATIONS))("has its exact distribution with %s", (population) => {
      const scores = POPULATIONS[population].map((s) => (s === -Infinity && goal === "minimize" ? Infinity : s));
      const [seen, chances] = [counts(name, scores, goal), CHANCES[name](scores, goal)];
      expect(fits(seen, chances), `${seen} against ${chances}`).toBe(true);
    });
  });

  test("draws neighbours independently, so that they are a random pair", () => {
    const scores = [3, 9, 1, 4];
    const rows = draws(name, scores, "maximize");
    const pairs = range(rows.length / 2).map((i) => 4 * rows[2 * i] + rows[2 * i + 1]);
    const chances = CHANCES[name](scores, "maximize");
    expect(
      fits(
        tally(pairs, 16),
        chances.flatMap((p) => chances.map((q) => p * q)),
      ),
    ).toBe(true);
  });

  test("favours an infinitely good score", () => {
    const seen = counts(name, [1, Infinity, 3, Number.NaN]);
    expect(sum(seen)).toBe(20_000);
    expect(seen.indexOf(Math.max(...seen))).toBe(1);
  });
});

test.each([1, 2, 7])("a tournament of %i has its exact distribution", (k) => {
  expect(fits(counts({ name: "tournament", k }, POSITIVE), tournament(k)(POSITIVE, "maximize"))).toBe(true);
});

test.each([0.05, 0.6, 1])("nonlinear-rank with q = %f has its exact distribution", (q) => {
  expect(fits(counts({ name: "nonlinear-rank", q }, POSITIVE), nonlinearRank(q)(POSITIVE, "maximize"))).toBe(true);
});

describe("the check itself", () => {
  test.each(SELECTIONS)("rejects the draws of %s as any other selection's, or as the other goal's", (name) => {
    const seen = counts(name, POSITIVE);
    expect(SELECTIONS.filter((other) => fits(seen, CHANCES[other](POSITIVE, "maximize")))).toEqual([name]);
    expect(fits(seen, CHANCES[name](POSITIVE, "minimize"))).toBe(false);
  });

  test("rejects a slightly wrong parameter", () => {
    expect(fits(counts("nonlinear-rank", POSITIVE), nonlinearRank(0.28)(POSITIVE, "maximize"))).toBe(false);
  });

  test("rejects a roulette on absolute values", () => {
    const scores = POPULATIONS["negative scores"];
    expect(fits(counts("roulette", scores), normalised(scores.map(Math.abs)))).toBe(false);
  });

  test("rejects a single draw of an individual that has no chance", () => {
    expect(fits([5000, 5000, 1], [0.5, 0.5, 0])).toBe(false);
  });
});
