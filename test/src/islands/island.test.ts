import { expect, test } from "vitest";
import type { Problem, Settings } from "../../../src/index.js";
import { Island } from "../../../src/islands/island.js";
import { type Plan, planRun } from "../../../src/problem/plan.js";
import { Driver } from "../../../src/run/driver.js";
import { byType, CROSSOVERS, range, TYPES } from "../genomes.js";
import { genomeOf, sphere, weighted } from "../problems.js";

async function evolve(plan: Plan, island: Island, generations: number): Promise<Island> {
  const driver = new Driver(plan, 1);
  while (island.tally.generation < generations) await driver.drive(island.evolve([]), { deadline: Infinity });
  return island;
}

async function expectResumable(problem: Problem, settings: Settings): Promise<void> {
  const short = planRun(problem, { seed: 1, generations: 10, ...settings });
  const long = planRun(problem, { seed: 1, generations: 20, ...settings });
  const state = structuredClone((await evolve(short, new Island(short, 0), 10)).save());
  const resumed = await evolve(long, new Island(long, 0, state), 20);
  const whole = await evolve(long, new Island(long, 0), 20);
  expect(resumed.solution()).toEqual(whole.solution());
  expect(resumed.save()).toEqual(whole.save());
  expect(resumed.stopFlags).toBe(whole.stopFlags);
}

test.each(byType(CROSSOVERS))(
  "10 generations of %s genomes with %s, restored and run to 20, equal 20",
  (type, crossover) => expectResumable({ genome: genomeOf(type, 8), fitness: weighted }, { crossover, stall: 4 }),
);

test.each(TYPES)("a restored %s island keeps its noise, failures and ties", (type) => {
  const fitness: Problem["fitness"] = (_, { random }) => (random() < 0.2 ? null : Math.floor(3 * random()));
  return expectResumable({ genome: genomeOf(type, 8), fitness }, { noisy: true });
});

test("a restored island keeps its place in a schedule", () =>
  expectResumable(sphere, { generations: 20, mutationRate: "decay", mutation: "non-uniform" }));

test("a saved state is changed neither by its island going on nor by being restored", async () => {
  const plan = planRun(sphere, { seed: 1 });
  const island = await evolve(plan, new Island(plan, 0), 10);
  const state = island.save();
  const copy = structuredClone(state);
  await evolve(plan, island, 20);
  await evolve(plan, new Island(plan, 0, state), 20);
  expect(state).toEqual(copy);
});

test("four islands of one seed have four different, repeatable populations, which the next seed shares none of", async () => {
  const populations = (seed: number) => {
    const plan = planRun(sphere, { seed, islands: 4 });
    return Promise.all(
      range(4).map(async (i) => `${(await evolve(plan, new Island(plan, i), 1)).save().population.genes}`),
    );
  };
  expect(await populations(1)).toEqual(await populations(1));
  expect(
    new Set([...(await populations(1)), ...(await populations(2)), ...(await populations(2 ** 32 + 1))]).size,
  ).toBe(12);
});
