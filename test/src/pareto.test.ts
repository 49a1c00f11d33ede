import fc from "fast-check";
import { expect, test } from "vitest";
import { referenceDirections } from "../../src/algorithms/objectives/directions.js";
import { hypervolume } from "../../src/index.js";
import { Archive } from "../../src/pareto/archive.js";
import { sortIntoFronts } from "../../src/pareto/dominance.js";
import { shareOfBox } from "../../src/pareto/hypervolume.js";
import { thinned } from "../../src/pareto/thinning.js";
import { Random } from "../../src/random/random.js";
import { range, SEEDED } from "./genomes.js";
import pymoo from "./pymoo-hypervolumes.json" with { type: "json" };

const SIDE = 4;
/** Points on a coarse grid have many ties. */
const grids = fc.integer({ min: 2, max: 5 }).chain((width) =>
  fc.array(fc.array(fc.nat(SIDE), { minLength: width, maxLength: width }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  }),
);
/** These have more objectives than a signature has fields, and spans that overflow or vanish. */
const extremes = fc.integer({ min: 2, max: 10 }).chain((width) => {
  const cost = fc.constantFrom(-Number.MAX_VALUE, -1, 0, Number.MIN_VALUE, 1, 1 + 2 ** -52, Number.MAX_VALUE);
  return fc.array(fc.array(cost, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 40, size: "max" });
});
const covers = (a: number[], b: number[]) => a.every((cost, i) => cost <= b[i]);
const beats = (a: number[], b: number[]) => covers(a, b) && !covers(b, a);
const memberAt = (costs: number[], generation = 0) => ({ costs, genes: new Float64Array(0), outputs: {}, generation });

function onSphere(random: Random, width: number, radius = 1): number[] {
  const point = range(width).map(() => random.double());
  return point.map((x) => (radius * x) / Math.hypot(...point));
}

test("sorting gives the fronts that peeling by brute force does", () => {
  const property = fc.property(fc.oneof(grids, extremes), (points) => {
    let left = points.map((costs) => ({ costs }));
    for (const front of sortIntoFronts(left)) {
      const peeled = left.filter((item) => !left.some((other) => beats(other.costs, item.costs)));
      expect(front.length === peeled.length && peeled.every((item) => front.includes(item))).toBe(true);
      left = left.filter((item) => !peeled.includes(item));
    }
    expect(left).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test("the hypervolume is the count of the grid's cells that some point dominates", () => {
  const property = fc.property(grids, (points) => {
    const cells = range(SIDE ** points[0].length).map((k) => points[0].map((_, i) => Math.floor(k / SIDE ** i) % SIDE));
    const dominated = cells.filter((cell) => points.some((point) => covers(point, cell)));
    expect(
      hypervolume(
        points,
        points[0].map(() => SIDE),
      ),
    ).toBe(dominated.length);
  });
  fc.assert(property, { ...SEEDED, numRuns: 60 });
});

test.each(pymoo)("the hypervolume in $reference.length objectives is pymoo's", ({ points, reference, volume }) => {
  expect(hypervolume(points, reference) / volume).toBeCloseTo(1, 12);
});

test("the hypervolume of a result follows each objective's goal, and bad input is named", () => {
  const front = [{ outputs: { cost: 1, gain: 2 } }, { outputs: { cost: 2, gain: 5 } }];
  const result = { objectives: { cost: "minimize", gain: "maximize" }, front } as const;
  expect(hypervolume(result, { cost: 4, gain: 1 })).toBe(1 + 2 * 4);
  expect(() => hypervolume(result, { cost: 4 })).toThrow("reference.gain is missing");
  expect(() => hypervolume(result, { cost: 4, gian: 1 })).toThrow("reference.gian is 1, but there is no such field");
  expect(() => hypervolume([[1, 2], [1]], [3, 3])).toThrow("point 1 is [1], but must be a list of 2 numbers");
  expect(() => hypervolume([[1, Number.NaN]], [3, 3])).toThrow("coordinate 1 of point 0 is NaN");
  expect(hypervolume([], [3, 3])).toBe(0);
});

test("from four objectives on, the estimate of the hypervolume is within 5%", () => {
  const random = Random.of(1);
  const points = range(40).map(() => onSphere(random, 5));
  const exact = hypervolume(points, Array(5).fill(1.1)) / 1.1 ** 5;
  expect(shareOfBox(points, { ideal: Array(5).fill(0), spans: Array(5).fill(1) }) / exact).toBeCloseTo(1, 1);
});

test("an archive with room holds the first of each non-dominated point", () => {
  const property = fc.property(grids, (points) => {
    const archive = new Archive(points[0].length, 40);
    for (const [k, costs] of points.entries()) archive.offer(costs, () => memberAt(costs, k));
    const expected = range(points.length).filter(
      (k) => !points.some((other, j) => (j < k ? covers : beats)(other, points[k])),
    );
    expect(archive.members.map(({ generation }) => generation).sort((a, b) => a - b)).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});

test.each([3, 5, 9])("an archive of %i objectives holds exactly the non-dominated while its front moves", (width) => {
  const random = Random.of(width);
  const points = range(1500).map((k) => onSphere(random, width, 2 - k / 1000));
  const archive = new Archive(width, points.length);
  for (const costs of points) archive.offer(costs, () => memberAt(costs));
  const expected = points.filter((point) => !points.some((other) => beats(other, point)));
  expect(archive.members.map(({ costs }) => costs)).toEqual(expected.sort(([a], [b]) => a - b));
});

test.each([2, 3, 5])(
  "an archive of %i objectives stays bounded, keeps its ends, and goes on from a saved state",
  (width) => {
    const random = Random.of(width);
    const points = range(3000).map(() => onSphere(random, width, 1 + 0.01 * random.double()));
    const whole = new Archive(width, 20);
    let restored = new Archive(width, 20);
    for (const [k, costs] of points.entries()) {
      for (const archive of [whole, restored]) archive.offer(costs, () => memberAt(costs));
      if (k % 97 === 0) restored = new Archive(width, 20, structuredClone(restored.save()));
    }
    const { members, dropped } = whole.save();
    expect(restored.save()).toEqual({ members, dropped });
    expect(members.length + dropped.length / width).toBeLessThan(8 * 20);
    const least = (list: number[][]) => range(width).map((i) => Math.min(...list.map((costs) => costs[i])));
    expect(least(members.map(({ costs }) => costs))).toEqual(least(points));
  },
);

test("a point that was thinned out still keeps out what it dominates", () => {
  const archive = new Archive(2, 20);
  for (const x of range(40)) archive.offer([x, -x], () => memberAt([x, -x]));
  const { members } = archive;
  expect(members.length).toBeLessThanOrEqual(20);
  for (const x of range(40)) archive.offer([x + 0.1, -x], () => memberAt([x + 0.1, -x]));
  expect(archive.members).toBe(members);
});

test("thinning is even, however unevenly the points lie", () => {
  const front = range(2000).map((k) => ({ costs: [(k / 1999) ** 3, 1e6 * (1 - (k / 1999) ** 3)] }));
  const xs = thinned(front, 21).map(({ costs }) => costs[0]);
  expect(xs).toHaveLength(21);
  for (const k of range(20)) expect(xs[k + 1] - xs[k]).toBeLessThan(0.055);
});

test("the reference directions are the lattices of NSGA-III", () => {
  const counts = [
    [5, 212],
    [8, 156],
    [10, 276],
    [15, 136],
    [20, 10],
  ].map(([m, most]) => referenceDirections(m, most).length);
  expect(counts).toEqual([210, 156, 275, 135, 20]);
});
