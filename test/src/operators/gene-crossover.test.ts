import fc from "fast-check";
import { expect, test } from "vitest";
import { crossover } from "../../../src/index.js";
import type { NamedOperator } from "../../../src/operators/catalog.js";
import { even, fits, isUniform, tally } from "../chi-square.js";
import { contextFor, couples, range, SEEDED } from "../genomes.js";

/** Pairs of children, with the bounds too far away to matter. */
function broods(choice: string | NamedOperator, a: number[], b: number[], type: "real" | "integer" = "real") {
  const [cross, context] = [crossover(choice), contextFor({ type, length: a.length, lower: -1e6, upper: 1e6 })];
  return range(4000).map(() => cross(a, b, context));
}

const filled = (length: number, gene: number): number[] => new Array(length).fill(gene);

test.each(["binary", "real", "integer"] as const)("single-point swaps the tails of %s parents", (type) => {
  const property = fc.property(couples(type, 2, 80), ({ a, b, context }) => {
    const cuts = range(a.length).slice(1);
    const swapped = cuts.map((cut) => [
      [...a.slice(0, cut), ...b.slice(cut)],
      [...b.slice(0, cut), ...a.slice(cut)],
    ]);
    expect(swapped).toContainEqual(crossover("single-point")(a, b, context));
  });
  fc.assert(property, SEEDED);
});

test("single-point cuts between any two genes with equal chance", () => {
  const cuts = broods("single-point", filled(6, 0), filled(6, 1)).map(([child]) => child.indexOf(1) - 1);
  expect(fits(tally(cuts, 5), even(5))).toBe(true);
});

test.each(["binary", "real", "integer"] as const)("uniform deals each %s gene to one child or the other", (type) => {
  const property = fc.property(couples(type), ({ a, b, context }) => {
    const [c, d] = crossover("uniform")(a, b, context);
    return a.every((_, i) => (c[i] === a[i] && d[i] === b[i]) || (c[i] === b[i] && d[i] === a[i]));
  });
  fc.assert(property, SEEDED);
});

test("uniform swaps genes independently with chance 1/2, also beyond the first 32", () => {
  const patterns = broods("uniform", filled(70, 0), filled(70, 1)).map(([child]) =>
    [0, 1, 31, 32, 64, 69].reduce((pattern, gene) => 2 * pattern + child[gene], 0),
  );
  expect(fits(tally(patterns, 64), even(64))).toBe(true);
});

test.each(["whole-arithmetic", "local-arithmetic"])("%s gives mirrored children between their parents", (name) => {
  const property = fc.property(couples("real"), ({ a, b, context }) => {
    const [c, d] = crossover(name)(a, b, context);
    return a.every((_, i) => {
      const between = [c[i], d[i]].every((gene) => gene >= Math.min(a[i], b[i]) && gene <= Math.max(a[i], b[i]));
      return between && Math.abs(c[i] + d[i] - a[i] - b[i]) <= 1e-15 * (Math.abs(a[i]) + Math.abs(b[i]));
    });
  });
  fc.assert(property, SEEDED);
});

test("whole-arithmetic has one uniform weight for all genes", () => {
  const children = broods("whole-arithmetic", [1, 12], [0, 2]).map(([child]) => child);
  expect(children.every(([u, gene]) => Math.abs((gene - 2) / 10 - u) < 1e-12)).toBe(true);
  expect(isUniform(children.map(([u]) => u))).toBe(true);
});

test("local-arithmetic has an independent uniform weight for each gene", () => {
  const cells = broods("local-arithmetic", [1, 1], [0, 0]).map(([[u, v]]) => 5 * Math.floor(5 * u) + Math.floor(5 * v));
  expect(fits(tally(cells, 25), even(25))).toBe(true);
});

test.each([
  ["blend", 0, 8],
  [{ name: "blend", alpha: 0 }, 2, 6],
  [{ name: "blend", alpha: 2 }, -6, 14],
])("%j of 2 and 6 is uniform from %i to %i", (choice, from, to) => {
  const genes = broods(choice, [2, 6], [6, 2]).flat(2);
  expect(isUniform(genes.map((gene) => (gene - from) / (to - from)))).toBe(true);
});

const laplaceBelow = (z: number): number => (z < 0 ? Math.exp(z) / 2 : 1 - Math.exp(-z) / 2);

test.each([
  ["laplace", 0, 0.15],
  [{ name: "laplace", location: 1, scale: 0.5 }, 1, 0.5],
])("%j moves both parents by one Laplace multiple of their distance", (choice, location, scale) => {
  const pairs = broods(choice, [2], [6]);
  expect(pairs.every(([[c], [d]]) => Math.abs(d - c - 4) < 1e-12)).toBe(true);
  expect(isUniform(pairs.map(([[c]]) => laplaceBelow(((c - 2) / 4 - location) / scale)))).toBe(true);
});

test("laplace rounds integer genes to the nearest", () => {
  const signs = broods("laplace", [0], [10], "integer").map(([[c]]) => Math.sign(c) + 1);
  const moves = laplaceBelow(-0.05 / 0.15);
  expect(fits(tally(signs, 3), [moves, 1 - 2 * moves, moves])).toBe(true);
});
