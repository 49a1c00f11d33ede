import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { LOCAL_METHODS } from "../../../src/local-search/methods.js";
import { minimise, type Task } from "./minimise.js";

/** Coupled, and 0 where every gene is 0.3. */
const bowl = (x: Float64Array) =>
  x.reduce((sum, gene, i) => sum + (i + 1) * (gene - 0.3) ** 2 + (gene - (x[i - 1] ?? gene)) ** 2, 0);
const rosenbrock = ([a, b]: Float64Array) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;

function cube(f: Task["f"], lower: number, upper: number, start: number[]): Task {
  return { f, start, lower: start.map(() => lower), upper: start.map(() => upper) };
}

describe.each(Object.entries(LOCAL_METHODS))("%s", (_, method) => {
  const start = [4, -3, 2];
  const least = (task: Task, iterations = 100) => minimise(method, task, iterations).value;

  test("follows a curved valley", () => {
    expect(least(cube(rosenbrock, -5, 5, [-1.2, 1]), 3000)).toBeLessThan(1e-14);
  });

  test("ends on a bound that is in the way", () => {
    const { x, value } = minimise(method, cube(rosenbrock, -2, 0.5, [-1.2, 0]));
    expect(x[0]).toBeCloseTo(0.5, 12);
    expect(value).toBeCloseTo(0.25, 12);
  });

  test("reaches a bound where the slope is infinite", () => {
    expect(least(cube(([a, b]) => Math.sqrt(a) + Math.sqrt(1 - b), 0, 1, [0.7, 0.2]))).toBe(0);
  });

  test.each([1e-200, 1e-12, 1, 1e12, 1e200])("gets to rounding with scores of %d", (scale) => {
    expect(least(cube((x) => scale * (1 + bowl(x)), -5, 5, start)) / scale - 1).toBeLessThan(1e-14);
  });

  test("takes the same path in other units", () => {
    // Powers of two, so that rounding is the same too.
    const units = [2 ** -40, 1, 2 ** 30];
    const scale = (genes: number[]) => genes.map((gene, i) => gene * units[i]);
    const plain = minimise(method, cube(bowl, -5, 5, start));
    const scaled = minimise(method, {
      f: (x) => 2 ** -40 * bowl(x.map((gene, i) => gene / units[i])),
      lower: scale([-5, -5, -5]),
      upper: scale([5, 5, 5]),
      start: scale(start),
    });
    expect([...scaled.x]).toEqual(scale([...plain.x]));
    expect(scaled.batches).toEqual(plain.batches);
  });

  test("is accurate in a box far wider than the solution", () => {
    expect(least(cube(bowl, -1e6, 1e6, [4e5, -3, 2e3]), 300)).toBeLessThan(1e-18);
    expect(least({ f: bowl, lower: [-1e6, -1, -1e3], upper: [1e6, 1, 1e3], start: [9, 1, -7] }, 300)).toBeLessThan(
      1e-18,
    );
  });

  test("works in a narrow box far from zero", () => {
    const f = (x: Float64Array) => bowl(x.map((gene) => gene - 1e9));
    expect(least(cube(f, 1e9, 1e9 + 1, [1e9, 1e9 + 1]))).toBeLessThan(1e-11);
  });

  test("backs off from failed scores, and slides along their edge", () => {
    expect(least(cube((x) => (x[0] < 0 ? Number.NaN : bowl(x)), -5, 5, start))).toBeLessThan(1e-14);
    const walled = ([a, b]: Float64Array) => (a > -1 ? Number.NaN : a * a + (b - 2) ** 2);
    expect(least(cube(walled, -5, 5, [-4, -4]))).toBeCloseTo(1, 5);
    expect(least(cube(walled, -5, 5, [-1, -4]))).toBeCloseTo(1, 5);
  });

  test.each([2.5, 3, 3 + 1e-9])("is not held up by a gene with stairs, at %d", (stair) => {
    const f = (x: Float64Array) => 1 + bowl(x.subarray(0, 2)) + Math.abs(Math.ceil(x[2] - 1e-8) - 3);
    // Which stair it ends on is open, since each is a local minimum.
    expect(bowl(minimise(method, cube(f, -5, 5, [4, -3, stair])).x.subarray(0, 2))).toBeLessThan(1e-12);
  });

  test("stops soon on a plateau, and at a minimum", () => {
    const genes = Array(10).fill(0.3);
    const cost = (f: Task["f"]) => minimise(method, cube(f, -5, 5, genes)).evaluations;
    expect(cost(() => 7)).toBeLessThanOrEqual(30);
    expect(cost((x) => 1 + bowl(x))).toBeLessThanOrEqual(100);
  });

  test("asks for nothing when it has no iterations", () => {
    expect(minimise(method, cube(bowl, -5, 5, start), 0).evaluations).toBe(0);
  });

  test("ends, and keeps to the bounds, whatever the scores and the box", () => {
    const random = seedrandom("rough");
    const scores = [0, 1, -1e308, 1e308, 5e-324, Number.NaN];
    const boxes = [
      [-1.7e308, 1.7e308],
      [0, 5e-324],
      [1, 1 + 2 ** -52],
      [-1, 1],
    ];
    for (let run = 0; run < 200; run++) {
      const [lower, upper] = boxes[run % 4];
      let calls = 0;
      const f = () => (calls++ === 0 || random() < 0.5 ? random() : scores[Math.floor(random() * 6)]);
      expect(minimise(method, cube(f, lower, upper, [lower, upper, upper]), 20).evaluations).toBeLessThan(5000);
    }
  });
});

describe.each(["l-bfgs-b", "bfgs", "conjugate-gradient"] as const)("%s's gradients", (name) => {
  const method = LOCAL_METHODS[name];

  test("are probed in one batch, forward at first and central at the end", () => {
    const { batches } = minimise(
      method,
      cube((x) => 1 + bowl(x), -5, 5, [4, -3, 2, 5, -5]),
    );
    expect(batches[0]).toBe(5);
    expect(new Set(batches)).toEqual(new Set([1, 5, 10]));
  });

  test("come from the problem where it has them, for thousands of genes", () => {
    const weight = (i: number) => 1 + (i % 10);
    const aim = (i: number) => 2 * Math.sin(i);
    const f = (x: Float64Array) => x.reduce((sum, gene, i) => sum + weight(i) * (gene - aim(i)) ** 2, 0);
    const gradient = (x: Float64Array) => Array.from(x, (gene, i) => 2 * weight(i) * (gene - aim(i)));
    const { x, batches } = minimise(method, { ...cube(f, -1, 1, Array(3000).fill(0)), gradient });
    expect(Math.max(...batches)).toBe(1);
    expect(Math.max(...x.map((gene, i) => Math.abs(gene - Math.min(Math.max(aim(i), -1), 1))))).toBeLessThan(1e-5);
  });
});
