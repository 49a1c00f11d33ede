import { expect, test } from "vitest";
import { Breeder } from "../../../src/algorithms/ga/breeder.js";
import { optimize, type Settings } from "../../../src/index.js";
import { COPYING_CROSSOVERS } from "../../../src/operators/gene-crossover.js";
import { emptyPopulation, FAILED } from "../../../src/population/population.js";
import { planSearch } from "../../../src/problem/plan.js";
import { Random } from "../../../src/random/random.js";
import { fits, sum } from "../chi-square.js";
import { range } from "../genomes.js";
import { repeatable, sphere } from "../problems.js";

/** The children's merits. Each parent's one gene is its merit, so equal merits are copies. */
function breed(merits: number[], settings: Settings): number[] {
  const plan = planSearch(
    { genome: { type: "real", length: 1, lower: 0, upper: 1e5 } },
    { population: merits.length, ...settings },
  );
  const parents = {
    genes: Float64Array.from(merits, (merit) => Math.max(0, merit)),
    merits: Float64Array.from(merits),
  };
  const children = emptyPopulation(merits.length, 1);
  new Breeder(plan).breed(parents, children, { space: plan.space, random: Random.of(1), generation: 1, progress: 0 });
  expect(children.merits.every((merit, row) => !(merit > FAILED) || merit === children.genes[row])).toBe(true);
  return [...children.merits.sort()];
}

const unscored = (merits: number[]) => merits.filter(Number.isNaN).length;

test("the elites are the best distinct individuals", () => {
  const children = breed([9, 9, 9, 7, 7, 5, 1], { elitism: 3, mutationRate: 1 });
  expect(children.filter((merit) => !Number.isNaN(merit))).toEqual([5, 7, 9]);
});

test("a failed individual is never an elite", () => {
  expect(unscored(breed([FAILED, 4, FAILED, FAILED], { elitism: 3, mutationRate: 1 }))).toBe(3);
});

test("the elites take the places of the worst children", () => {
  const copying = { selection: () => range(6), crossoverRate: 0, mutationRate: 0, elitism: 2 };
  expect(breed([2, 8, FAILED, 2, 9, 5], copying)).toEqual([2, 5, 8, 8, 9, 9]);
});

test("crossoverRate is the chance of a pair, and mutationRate of an individual", () => {
  const pairs = unscored(breed(range(10_000), { crossoverRate: 0.3, mutationRate: 0, elitism: 0 })) / 2;
  expect(fits([pairs, 5000 - pairs], [0.3, 0.7])).toBe(true);
  const mutants = unscored(breed(range(10_000), { crossoverRate: 0, mutationRate: 0.2, elitism: 0 }));
  expect(fits([mutants, 10_000 - mutants], [0.2, 0.8])).toBe(true);
});

test("the rows from a user's selection are paired at random", () => {
  const gaps: number[] = [];
  const crossover = (a: number[], b: number[]): [number[], number[]] => {
    gaps.push(Math.abs(a[0] - b[0]));
    return [a, b];
  };
  breed(range(1000), { selection: () => range(1000), crossover });
  expect(sum(gaps) / gaps.length).toBeGreaterThan(250);
});

test('"decay" is the schedule (0.5 - 0.01) exp(-4 (t - 1) / T) + 0.01', async () => {
  const named = await optimize(sphere, { seed: 1, generations: 30, mutationRate: "decay" });
  const mutationRate = (t: number, last: number) => 0.49 * Math.exp((-4 * (t - 1)) / last) + 0.01;
  const spelt = await optimize(sphere, { seed: 1, generations: 30, mutationRate });
  expect({ ...repeatable(named), settings: spelt.settings }).toEqual(repeatable(spelt));
});

test("a schedule counts generations through the epochs", async () => {
  const calls: number[][] = [];
  const mutationRate = (t: number, last: number) => 0 * calls.push([t, last]);
  await optimize(sphere, { seed: 1, islands: 2, generations: 6, migrationInterval: 2, mutationRate });
  expect(calls).toEqual([1, 1, 2, 2, 3, 3, 4, 4, 5, 5].map((t) => [t, 6]));
});

test.each(COPYING_CROSSOVERS)("with %s, the children that are marked are copies of the champion", (crossover) => {
  const plan = planSearch(
    { genome: { type: "real", length: 3, lower: 0, upper: 9 } },
    { population: 201, crossover, mutationRate: 0.3, elitism: 0 },
  );
  const best = [1.1, 2.2, 3.3];
  const parents = {
    genes: Float64Array.from(range(201).flatMap((row) => (row % 2 ? [4, 5, 6] : best))),
    merits: Float64Array.from(range(201), (row) => (row % 2 ? 1 : 2)),
  };
  const [breeder, children] = [new Breeder(plan), emptyPopulation(201, 3)];
  breeder.breed(parents, children, { space: plan.space, random: Random.of(1), generation: 1, progress: 0 }, 2);
  const marked = range(201).filter((row) => breeder.copies.rows[row]);
  expect(marked.length).toBeGreaterThan(20);
  expect(marked.map((row) => [...children.genes.subarray(3 * row, 3 * row + 3)])).toEqual(marked.map(() => best));
});

test.each([false, true])("no tie with the best is missed in a converged population, with noisy %s", async (noisy) => {
  const tied = new Set();
  const fitness = (x) => {
    const score = Math.min(30, sum(x));
    if (score === 30) tied.add(x.join(""));
    return score;
  };
  const { best } = await optimize(
    { genome: { type: "binary", length: 32 }, fitness },
    { seed: 1, population: 10, generations: 400, selection: "tournament", noisy },
  );
  expect(tied.size).toBeGreaterThan(1);
  expect([best.genes, ...best.ties].map((x) => x.join("")).sort()).toEqual([...tied].slice(0, 101).sort());
});
