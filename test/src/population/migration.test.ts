import { expect, test } from "vitest";
import { optimize, type Settings } from "../../../src/index.js";
import { chooseMigrants, settleMigrants } from "../../../src/population/migration.js";
import { FAILED, type Population } from "../../../src/population/population.js";
import { Ranking } from "../../../src/population/ranking.js";
import { Random } from "../../../src/random/random.js";
import { fits, tally } from "../chi-square.js";
import { range } from "../genomes.js";
import { box, sphere } from "../problems.js";

const populationOf = (merits: number[]): Population => ({
  genes: Float64Array.from(merits.flatMap((merit) => [merit, 2 * merit])),
  merits: Float64Array.from(merits),
});

test("migrants are copies of the best, with their scores, and never failed ones", () => {
  const merits = [3, FAILED, 9, 1, 7];
  const population = populationOf(merits);
  expect(chooseMigrants(population, 2, new Ranking(5, 2), 2)).toEqual(populationOf([9, 7]));
  expect(chooseMigrants(population, 5, new Ranking(5, 2), 2)).toEqual(populationOf([9, 7, 3, 1]));
  expect(population).toEqual(populationOf(merits));
});

test("migrants can fill every place but the elites', and none displaces another", () => {
  const population = populationOf([1, 2, 3, 4, 5]);
  settleMigrants(population, [populationOf([10, 11]), populationOf([12])], Int32Array.of(4, 1), Random.of(1), 2);
  expect([...population.merits].sort((a, b) => a - b)).toEqual([2, 5, 10, 11, 12]);
  expect(population).toEqual(populationOf([...population.merits]));
});

test("all but the elites are equally likely to be replaced", () => {
  const random = Random.of(1);
  const places = range(3000).map(() => {
    const population = populationOf([1, 2, 3, 4, 5]);
    settleMigrants(population, [populationOf([10, 11])], Int32Array.of(2), random, 2);
    return population.merits.indexOf(11);
  });
  expect(fits(tally(places, 5), [0.25, 0.25, 0, 0.25, 0.25])).toBe(true);
});

test.each<[Settings, number]>([
  [{ population: 100 }, 2],
  [{ population: 50 }, 1],
  [{ population: 400, migrationRate: 0.29 }, 29],
  [{ migrationRate: 0 }, 1],
  [{ topology: "bidirectional-ring" }, 4],
  [{ topology: "torus" }, 4],
  [{ topology: "complete" }, 6],
  [{ topology: "none" }, 0],
])("with %j, each of four islands takes in %i after each epoch", async (settings, count) => {
  const { trace } = await optimize(sphere, { seed: 1, islands: 4, generations: 7, migrationInterval: 3, ...settings });
  expect(trace.map((row) => row.migrants)).toEqual(range(4).flatMap(() => [0, 0, 0, count, 0, 0, count]));
});

test.each([0, 1, 3])(
  "with a lag of %i, a good genome takes that many epochs more for each hop of the ring",
  async (lag) => {
    let calls = 0;
    // Nothing breeds, so the one good score, the last island's last, spreads by migration alone.
    const { trace, best, evaluations } = await optimize(
      { genome: box, fitness: () => (++calls === 30 ? 5 : 0) },
      {
        seed: 1,
        islands: 3,
        population: 30,
        generations: 20,
        migrationInterval: 2,
        migrationLag: lag,
        crossoverRate: 0,
        mutationRate: 0,
      },
    );
    const reached = range(3).map((island) => trace.find((row) => row.island === island && row.best === 5));
    // It lands at the start of an epoch, and leaves at the end of that epoch.
    expect(reached.map((row) => row?.generation)).toEqual([2 * (lag + 1) + 1, 4 * (lag + 1) + 1, 1]);
    expect(reached.map((row) => row?.migrantGain)).toEqual([5, 5, 0]);
    expect(best).toMatchObject({ island: 2, generation: 1 });
    expect(evaluations).toBe(30);
  },
);

test("an island's best survives the most migrants that it has room for", async () => {
  const { trace } = await optimize(sphere, {
    seed: 1,
    islands: 3,
    population: 30,
    migrationRate: 0.9,
    migrationInterval: 1,
    generations: 30,
  });
  expect(trace.filter((row, i) => row.generation > 1 && Number(row.best) > Number(trace[i - 1].best))).toEqual([]);
});
