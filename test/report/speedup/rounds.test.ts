import { expect, test } from "vitest";
import { type Counts, fewestRounds } from "../../../report/speedup/rounds.js";
import { optimize } from "../../../src/run/optimize.js";

/** Makes counts from each island's evaluations by generation, with a migration after every generation. */
function counts(islands: number[][], settings: Partial<Counts["settings"]> = {}): Counts {
  return {
    settings: { islands: islands.length, topology: "ring", migrationInterval: 1, migrationLag: 0, ...settings },
    trace: islands.flatMap((own, island) =>
      own.map((_, i) => ({ island, generation: i + 1, evaluations: own.slice(0, i + 1).reduce((a, b) => a + b) })),
    ),
  };
}

test("master-slave takes whole rounds in each generation", () => {
  const run = counts([[50, 41, 0, 32]]);
  expect([1, 16, Infinity].map((workers) => fewestRounds(run, "master-slave", workers))).toEqual([123, 9, 3]);
});

test("an island waits for its migrants, unless they lag or there are none", () => {
  const islands = [
    [10, 2],
    [2, 10],
  ];
  expect(fewestRounds(counts(islands), "islands", 2)).toBe(20);
  expect(fewestRounds(counts(islands, { migrationLag: 1 }), "islands", 2)).toBe(12);
  expect(fewestRounds(counts(islands, { topology: "none" }), "islands", 2)).toBe(12);
});

test("islands are not split among workers, but their evaluations are in master-slave", () => {
  const run = counts([[10], [10], [10]]);
  expect([1, 2, 3, 30].map((workers) => fewestRounds(run, "islands", workers))).toEqual([30, 20, 10, 10]);
  expect([2, 30].map((workers) => fewestRounds(run, "master-slave", workers))).toEqual([15, 1]);
});

test("a thinned trace still counts every generation", () => {
  const run = { ...counts([[]]), trace: [{ island: 0, generation: 10, evaluations: 163 }] };
  expect(fewestRounds(run, "master-slave", 16)).toBe(13);
});

test("the paper's design cannot pass about 13.7 on 16 workers in master-slave, nor about 15 with islands", async () => {
  const problem = { genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: ([x]: number[]) => x } as const;
  const one = await optimize(problem, { seed: 1 });
  const many = await optimize(problem, { seed: 1, population: 160, islands: 16 });
  expect(one.evaluations / fewestRounds(one, "master-slave", 16)).toBeCloseTo(13.5, 0);
  expect(many.evaluations / fewestRounds(many, "islands", 16)).toBeCloseTo(15.1, 0);
});
