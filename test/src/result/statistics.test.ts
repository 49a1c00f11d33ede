import fc from "fast-check";
import { expect, test } from "vitest";
import { FAILED, type Goal, orient } from "../../../src/population/population.js";
import { summarise } from "../../../src/result/statistics.js";
import { sum } from "../chi-square.js";
import { range, SEEDED } from "../genomes.js";

function summary(scores: (number | null)[], goal: Goal = "maximize") {
  const merits = Float64Array.from(scores, (score) => (score === null ? FAILED : orient(goal, score)));
  return summarise(merits, goal, new Float64Array(scores.length).fill(12345));
}

/** Quartiles of whole numbers are exact in floating point, so these can be compared for equality. */
function bySorting(scores: number[], goal: Goal = "maximize") {
  const sorted = scores.toSorted((a, b) => a - b);
  const at = (share: number) => {
    const place = share * (sorted.length - 1);
    return sorted[Math.floor(place)] + (place % 1) * (sorted[Math.ceil(place)] - sorted[Math.floor(place)]);
  };
  const top = +(goal === "maximize");
  return { best: at(top), q1: at(0.25), median: at(0.5), q3: at(0.75), worst: at(1 - top) };
}

test.each<Goal>(["maximize", "minimize"])("the statistics to %s are those of the sorted valid scores", (goal) => {
  const score = fc.option(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -1e6, max: 1e6 })));
  const property = fc.property(fc.array(score, { maxLength: 70, size: "max" }), (scores) => {
    const valid = scores.filter((value) => value !== null);
    fc.pre(valid.length > 0);
    const { mean, ...rest } = summary(scores, goal);
    expect(rest).toEqual(bySorting(valid, goal));
    expect(mean).toBeCloseTo(sum(valid) / valid.length, 6);
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])("the quartiles are right for every order of %i scores", (count) => {
  const { q1, median, q3 } = bySorting(range(count).map((i) => 2 ** i));
  const seen = new Set<string>();
  const visit = (order: number[]): void => {
    if (order.length < count) {
      for (let i = 0; i <= order.length; i++) visit(order.toSpliced(i, 0, 2 ** order.length));
    } else {
      const got = summary(order);
      seen.add(`${[got.q1, got.median, got.q3]}`);
    }
  };
  visit([]);
  expect([...seen]).toEqual([`${[q1, median, q3]}`]);
});

test("the statistics keep their order for any scores, however huge, tiny or close", () => {
  const tiny = fc.integer({ min: -9, max: 9 }).map((n) => n * Number.MIN_VALUE);
  const close = fc.nat(3).map((n) => 0.7 + n * 2 ** -53);
  const lists = [fc.double({ noNaN: true, min: -Number.MAX_VALUE }), tiny, close].map((s) =>
    fc.array(s, { minLength: 1 }),
  );
  const property = fc.property(fc.oneof(...lists), (scores) => {
    const { worst, q1, median, q3, best, mean } = summary(scores) as Record<string, number>;
    return worst <= q1 && q1 <= median && median <= q3 && q3 <= best && worst <= mean && mean <= best;
  });
  fc.assert(property, { ...SEEDED, numRuns: 3000 });
});

test("huge scores do not overflow", () => {
  expect(summary([-(2 ** 1023), 2 ** 1023])).toMatchObject({ mean: 0, median: 0, q3: 2 ** 1022 });
  expect(summary([1.6e308, 1.6e308, 1e308]).mean).toBeLessThan(1.5e308);
});

test("a generation with no valid score has no statistics", () => {
  expect(Object.values(summary([null, null]))).toEqual(range(6).map(() => null));
});

test("summarising leaves the merits in their order", () => {
  const merits = Float64Array.of(5, 1, 4, FAILED, 2, 9, 0);
  summarise(merits, "maximize", new Float64Array(7));
  expect([...merits]).toEqual([5, 1, 4, FAILED, 2, 9, 0]);
});
