import fc from "fast-check";
import { expect, test } from "vitest";
import { type Genome, mutation } from "../../../src/index.js";
import type { NamedOperator } from "../../../src/operators/catalog.js";
import { even, fits, isUniform, tally } from "../chi-square.js";
import { changed, contextFor, couples, range, SEEDED } from "../genomes.js";

function mutants(choice: string | NamedOperator, genome: Genome, x: number[], progress = 0.25): number[][] {
  const [mutate, context] = [mutation(choice), contextFor(genome, 1, { progress })];
  return range(4000).map(() => mutate(x, context));
}

const tens = (length: number, type: "real" | "integer" = "real"): Genome => ({ type, length, lower: 0, upper: 10 });
const split = (genes: number[], at: number) =>
  tally(
    genes.map((gene) => +(gene > at)),
    2,
  );
/** The share of its distance to the bound, 0 or 10, by which a gene has moved from `from`. */
const share = (gene: number, from: number) => (gene < from ? (from - gene) / from : (gene - from) / (10 - from));

test("flip changes exactly one bit", () => {
  fc.assert(
    fc.property(couples("binary"), ({ a, context }) => changed(a, mutation("flip")(a, context)).length === 1),
    SEEDED,
  );
});

test.each([
  ["real", "uniform"],
  ["real", "non-uniform"],
  ["integer", "uniform"],
  ["integer", "creep"],
] as const)("the %s mutation %s changes at most one gene", (type, name) => {
  fc.assert(
    fc.property(couples(type), ({ a, context }) => changed(a, mutation(name)(a, context)).length <= 1),
    SEEDED,
  );
});

test.each<[string, Genome]>([
  ["flip", { type: "binary", length: 5 }],
  ["uniform", tens(5)],
  ["non-uniform", tens(5)],
  ["creep", tens(5, "integer")],
])("%s picks each gene with equal chance", (name, genome) => {
  const x = [1, 1, 1, 1, 1];
  expect(
    fits(
      tally(
        mutants(name, genome, x).flatMap((y) => changed(x, y)),
        5,
      ),
      even(5),
    ),
  ).toBe(true);
});

test("uniform redraws a real gene evenly within its own bounds", () => {
  const genes = mutants("uniform", { type: "real", lower: [0, -30], upper: [1, -10] }, [0, -30]).map(([, y]) => y);
  expect(isUniform(genes.filter((gene) => gene !== -30).map((gene) => (gene + 30) / 20))).toBe(true);
});

test("uniform gives the bounds of an integer gene the same chance as the rest", () => {
  expect(fits(tally(mutants("uniform", tens(1, "integer"), [3]).flat(), 11), even(11))).toBe(true);
});

test.each([0, 0.5, 0.9])("non-uniform at t/T = %f moves toward either bound by the share 1 - u^(1 - t/T)", (done) => {
  const genes = mutants("non-uniform", tens(1), [2], done).flat();
  expect(fits(split(genes, 2), even(2))).toBe(true);
  expect(isUniform(genes.map((gene) => (1 - share(gene, 2)) ** (1 / (1 - done))))).toBe(true);
});

test.each(["non-uniform", "around"])("%s has come to rest at the end of the run", (name) => {
  expect(new Set(mutants(name, tens(2), [2, 7], 1).map(String))).toEqual(new Set(["2,7"]));
});

test("around moves all genes one way, by 0.67 (1 - t/T) of their own ranges", () => {
  const moved = mutants("around", { type: "real", lower: 0, upper: [10, 100] }, [5, 50], 0.5);
  expect(new Set(moved.map((y) => `${y.map((gene) => gene.toFixed(6))}`))).toEqual(
    new Set(["1.650000,16.500000", "8.350000,83.500000"]),
  );
  expect(
    fits(
      split(
        moved.map(([gene]) => gene),
        5,
      ),
      even(2),
    ),
  ).toBe(true);
});

test("around redraws a gene that would leave its bounds", () => {
  expect(isUniform(mutants("around", tens(1), [5], 0).map(([gene]) => gene / 10))).toBe(true);
});

test.each([
  ["power", 10],
  [{ name: "power", exponent: 2 }, 2],
])("%j moves each gene by the share u^%i of its distance to a bound", (choice, exponent) => {
  const genes = mutants(choice, tens(3), [2, 2, 2]).flat();
  expect(isUniform(genes.map((gene) => share(gene, 2) ** (1 / exponent)))).toBe(true);
});

test("power heads for the lower bound with chance (x - lower) / (upper - lower)", () => {
  const moved = mutants("power", tens(1), [2])
    .flat()
    .filter((gene) => Math.abs(gene - 2) > 0);
  expect(fits(split(moved, 2), [0.2, 0.8])).toBe(true);
});

test("creep moves a gene by 1 either way, and inward from a bound", () => {
  const from = (x: number) => mutants("creep", tens(1, "integer"), [x]).flat();
  expect(fits(tally(from(1), 3), [0.5, 0, 0.5])).toBe(true);
  expect([new Set(from(0)), new Set(from(10))]).toEqual([new Set([1]), new Set([9])]);
});
