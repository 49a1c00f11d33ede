import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { crossover, mutation } from "../../../src/index.js";
import { OPERATOR_NAMES } from "../../../src/operators/catalog.js";
import { byType, CROSSOVERS, contextFor, couples, isValid, MUTATIONS, SEEDED, SELECTIONS, TYPES } from "../genomes.js";
import { genomeOf } from "../problems.js";

const SIZES = [
  [1, 1, 30],
  [2, 2, 30],
  [3, 3, 30],
  [4, 12, 100],
  [31, 70, 10],
];

test.each(TYPES)("the catalog offers %s genomes the operators that are tested here", (type) => {
  expect(OPERATOR_NAMES[type].crossover).toEqual(CROSSOVERS[type]);
  expect(OPERATOR_NAMES[type].mutation).toEqual(MUTATIONS[type]);
  expect(OPERATOR_NAMES[type].selection.toSorted()).toEqual(SELECTIONS.toSorted());
});

describe.each(byType(CROSSOVERS))("the %s crossover %s", (type, name) => {
  test.each(SIZES)("gives two valid children of %i to %i genes", (least, most, numRuns) => {
    const property = fc.property(couples(type, least, most), ({ genome, a, b, context }) => {
      const children = crossover(name)(a, b, context);
      return children.length === 2 && children.every((child) => isValid(genome, child));
    });
    fc.assert(property, { ...SEEDED, numRuns });
  });

  test("gives twins two copies of themselves", () => {
    const property = fc.property(couples(type), ({ a, context }) => {
      expect(crossover(name)(a, a, context)).toEqual([a, a]);
    });
    fc.assert(property, { ...SEEDED, numRuns: 30 });
  });

  test("gives unlike parents, in 100 tries, valid children of which some are unlike both", () => {
    const genome = genomeOf(type, 6);
    const [a, b] =
      type === "binary"
        ? [
            [0, 0, 0, 0, 0, 0],
            [1, 1, 1, 1, 1, 1],
          ]
        : [
            [0, 1, 2, 3, 4, 5],
            [2, 0, 1, 5, 3, 4],
          ];
    const [cross, context] = [crossover(name), contextFor(genome)];
    const children = Array.from({ length: 100 }, () => cross(a, b, context)).flat();
    expect(children.every((child) => isValid(genome, child))).toBe(true);
    expect(children.some((child) => `${child}` !== `${a}` && `${child}` !== `${b}`)).toBe(true);
  });
});

describe.each(byType(MUTATIONS))("the %s mutation %s", (type, name) => {
  test.each(SIZES)("gives a valid genome of %i to %i genes", (least, most, numRuns) => {
    const property = fc.property(couples(type, least, most), ({ genome, a, context }) =>
      isValid(genome, mutation(name)(a, context)),
    );
    fc.assert(property, { ...SEEDED, numRuns });
  });
});

test.each([
  { name: "blend", alpha: 10 },
  { name: "laplace", location: -10, scale: 10 },
])("$name stays within the bounds at its most extreme parameters", (choice) => {
  const property = fc.property(couples("real"), ({ genome, a, b, context }) =>
    crossover(choice)(a, b, context).every((child) => isValid(genome, child)),
  );
  fc.assert(property, SEEDED);
});
