import fc from "fast-check";
import { expect, test } from "vitest";
import { FAILED } from "../../../src/population/population.js";
import { Ranking } from "../../../src/population/ranking.js";
import { SEEDED } from "../genomes.js";

/** Few genomes and few merits, so that copies, ties and one genome with two scores are all common. */
const individual = fc.record({
  genes: fc.tuple(fc.nat(3), fc.nat(3)),
  merit: fc.constantFrom(FAILED, -2, 0, 1, 5, 6, Infinity),
});
const populations = fc.array(individual, { minLength: 1, maxLength: 40, size: "max" });

test.each(["best", "bestDistinct"] as const)("%s agrees with a sort, however often it is asked", (question) => {
  const property = fc.property(populations, fc.array(fc.nat(), { minLength: 3 }), (individuals, counts) => {
    const population = {
      genes: Float64Array.from(individuals.flatMap(({ genes }) => genes)),
      merits: Float64Array.from(individuals, ({ merit }) => merit),
    };
    const identity = (row: number) => (question === "best" ? row : `${individuals[row].genes}`);
    const merit = (row: number) => individuals[row].merit;
    const sorted = [...individuals.keys()]
      .filter((row) => merit(row) > FAILED)
      .sort((a, b) => merit(b) - merit(a) || 0);
    const eligible = sorted.filter((row, i) => sorted.findIndex((other) => identity(other) === identity(row)) === i);
    const ranking = new Ranking(individuals.length, 2);
    for (const count of counts.map((n) => n % (individuals.length + 1))) {
      const rows = [...ranking.rows.subarray(0, ranking[question](population, count))];
      expect(rows.map(merit)).toEqual(eligible.slice(0, count).map(merit));
      expect(new Set(rows.map(identity)).size).toBe(rows.length);
    }
  });
  fc.assert(property, SEEDED);
});
