import { expect, test } from "vitest";
import { createSearch, InputError, optimize, RunError, type Settings } from "../../../src/index.js";
import { box, repeatable, sphere, squares } from "../problems.js";

const patchy = (x: number[]) => (x[0] > 4 ? null : squares(x));

test.each<Settings>([
  { generations: 15 },
  { islands: 3, generations: 23, migrationInterval: 4, migrationLag: 1, topology: "complete" },
  { islands: 4, maxEvaluations: 777 },
  { target: 0.1 },
  { islands: 2, stall: 3 },
  { noisy: true, generations: 5, suggestions: [{ genes: [1, 1, 1], fitness: 3 }] },
  { crossoverRate: 0, mutationRate: 0.01, generations: 40 },
])("with %j, asking and telling gives the result of optimize, however often it is looked at", async (own) => {
  const settings = { seed: 1, ...own };
  const problem = { genome: box, goal: "minimize", describe: String } as const;
  const search = createSearch(problem, settings);
  while (!search.done) {
    expect(search.ask().length).toBeGreaterThan(0);
    search.tell(search.ask().map(patchy));
    search.result();
  }
  expect(repeatable(search.result())).toEqual(repeatable(await optimize({ ...problem, fitness: patchy }, settings)));
});

test("ask gives fresh copies of the same genomes until they are told", () => {
  const search = createSearch(sphere, { seed: 1 });
  const first = structuredClone(search.ask());
  search.ask()[0].fill(99);
  expect(search.ask()).toEqual(first);
});

test("an unfinished search gives its best so far as stopped", () => {
  const search = createSearch(sphere, { seed: 1 });
  expect(() => search.result()).toThrow(RunError);
  const scores = search.ask().map(squares);
  search.tell(scores);
  expect(search.result()).toMatchObject({ stop: "stopped", evaluations: 50, best: { fitness: Math.min(...scores) } });
});

test("bad scores are refused whole, and can be told again", () => {
  const search = createSearch({ genome: box }, { seed: 1, population: 2, generations: 1 });
  expect(() => search.tell([9])).toThrow(
    new InputError("scores is [9], but must be a list of 2, one for each genome that ask gave"),
  );
  expect(() => search.tell([9, "2"] as never)).toThrow(/^scores\[1\] is "2", but must be a number/);
  search.tell(Float64Array.of(1, Number.NaN));
  expect(search.result()).toMatchObject({ evaluations: 2, failures: 1, best: { fitness: 1 } });
});

test("a finished search asks for nothing, and refuses scores", () => {
  const search = createSearch({ genome: box }, { seed: 1, population: 2, generations: 1 });
  search.tell([1, 2]);
  expect([search.done, search.ask()]).toEqual([true, []]);
  expect(() => search.tell([])).toThrow(InputError);
});

test("a time limit ends a search that has no other limit", () => {
  const search = createSearch(sphere, { seed: 1, timeLimit: 1e-9 });
  search.tell(search.ask().map(squares));
  expect([search.done, search.result().stop]).toEqual([true, "time"]);
});

test("an async describe is reported, and does not cost the result", () => {
  const search = createSearch({ genome: box, describe: async () => 1 }, { seed: 1, population: 2, generations: 1 });
  search.tell([1, 2]);
  expect(search.result().best).toMatchObject({ fitness: 2, describeError: expect.stringContaining("cannot wait") });
});
