import { describe, expect, test } from "vitest";
import { type Genome, optimize, type Settings } from "../../../src/index.js";
import { CROSSOVERS, type GenomeType, isValid, MUTATIONS, SELECTIONS, TYPES } from "../genomes.js";
import { genomeOf, sphere, watched, weighted } from "../problems.js";

async function expectOnlyValid(genome: Genome, settings: Settings): Promise<void> {
  const { problem, seen } = watched({ genome, fitness: (x) => weighted(x.map((gene, i) => (i % 2 ? -gene : gene))) });
  const { best, stop, failures } = await optimize(problem, { seed: 1, crossoverRate: 1, mutationRate: 1, ...settings });
  expect(
    [...seen, best.genes].filter((x) => !isValid(genome, x)),
    JSON.stringify(settings),
  ).toEqual([]);
  expect([stop, failures]).toEqual(["generations", 0]);
}

const UNEVEN: Record<GenomeType, Genome> = {
  binary: genomeOf("binary", 37),
  real: { type: "real", length: 5, lower: [0.1, -1e300, 3, 0, -0.7], upper: [0.3, 1e300, 3, 1e-320, -0.1] },
  integer: { type: "integer", length: 4, lower: [-3, 0, 5, -(2 ** 40)], upper: [0, 1, 5, 2 ** 40] },
  permutation: genomeOf("permutation", 9),
};

describe.each(TYPES)("%s genomes", (type) => {
  const pairings = CROSSOVERS[type].flatMap((crossover) =>
    MUTATIONS[type].map((mutation) => ({ crossover, mutation })),
  );

  test.each(pairings)("$crossover and $mutation at rate 1 never pass an optimum on the bounds", (operators) =>
    expectOnlyValid(UNEVEN[type], { ...operators, population: 15, generations: 40 }),
  );

  test.each([1, 2, 3])("of length %i stay valid under every operator", async (length) => {
    for (const operators of pairings)
      await expectOnlyValid(genomeOf(type, length), { ...operators, population: 5, generations: 8 });
  });

  test.each([2, 3, 7])("stay valid in a population of %i under every selection", async (population) => {
    for (const selection of SELECTIONS)
      await expectOnlyValid(genomeOf(type, 4), { selection, population, generations: 8 });
  });

  test("of more than a hundred genes stay valid on islands", () =>
    expectOnlyValid(genomeOf(type, 230), {
      islands: 2,
      population: 20,
      generations: 5,
      migrationInterval: 2,
      crossoverRate: 0.5,
    }));
});

test("one island with migration on runs as with none", async () => {
  const plain = await optimize(sphere, { seed: 1, generations: 12 });
  const migrating = await optimize(sphere, {
    seed: 1,
    generations: 12,
    migrationRate: 1,
    migrationInterval: 1,
    topology: "torus",
  });
  expect(migrating.trace).toEqual(plain.trace);
});
