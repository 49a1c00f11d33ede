import { describe, expect, test } from "vitest";
import { optimize, type Problem, RunError, type Settings } from "../../../src/index.js";
import { isUniform } from "../chi-square.js";
import { box, errorOf, genomeOf, repeatable, sphere, squares, watched } from "../problems.js";

function patchy(x: number[]): number | null {
  if (x[0] > 4) throw new Error("out of range");
  return x[1] > 4 ? null : squares(x);
}

/** Holds promises back until the event loop's next turn, and then lets them go last first. */
function reverser() {
  const held: (() => void)[] = [];
  const state = { most: 0, turn };
  function releaseAll(): void {
    for (const release of held.splice(0).reverse()) release();
  }
  function turn(): Promise<void> {
    if (held.length === 0) setImmediate(releaseAll);
    return new Promise((resolve) => {
      state.most = Math.max(state.most, held.push(resolve));
    });
  }
  return state;
}

describe.each<Settings>([
  {},
  { islands: 3, migrationInterval: 3, migrationLag: 1 },
  { maxEvaluations: 137, noisy: true },
])("with %j", (own) => {
  const settings = { seed: 1, generations: 12, ...own };
  const run = (scoring: Partial<Problem>, concurrency = 1) =>
    optimize({ genome: box, goal: "minimize", ...scoring }, { ...settings, concurrency });

  test.each([1, 4, 1000])("promises that resolve out of order, %i at a time, change nothing", async (concurrency) => {
    const { turn } = reverser();
    const [plain, late] = [
      await run({ fitness: patchy }),
      await run({ fitness: (x) => turn().then(() => patchy(x)) }, concurrency),
    ];
    expect(plain.failures).toBeGreaterThan(0);
    expect(repeatable(late)).toEqual(repeatable(plain));
    expect(late.cost.firstFailure).toEqual(plain.cost.firstFailure);
  });

  test.each<[string, Partial<Problem>]>([
    [
      "a fitness that is async for some genomes only",
      { fitness: (x) => (x[2] > 0 ? Promise.resolve(x).then(patchy) : patchy(x)) },
    ],
    ["a batch fitness", { fitnessBatch: (xs) => xs.map(patchy) }],
    ["an async batch fitness", { fitnessBatch: async (xs) => xs.map(patchy) }],
    [
      "a batch of scores in a typed array",
      { fitnessBatch: (xs) => Float64Array.from(xs, (x) => patchy(x) ?? Number.NaN) },
    ],
    ["a fitness that empties its genome", { fitness: (x) => patchy(x.splice(0)) }],
  ])("%s gives the result of a plain one", async (_, scoring) => {
    expect(repeatable(await run(scoring, 3))).toEqual(repeatable(await run({ fitness: patchy })));
  });

  test("context.random gives each evaluation the same stream in any order", async () => {
    const { turn } = reverser();
    const plain = await run({ fitness: (x, { random }) => squares(x) + random() });
    const late = await run({ fitness: (x, context) => turn().then(() => squares(x) + context.random()) }, 8);
    expect(repeatable(late)).toEqual(repeatable(plain));
  });
});

test("a batch fitness that empties its list and then throws fails only the genome at fault", async () => {
  // The time limit is only there to end a run that would otherwise wait for ever.
  const settings = { seed: 1, generations: 3, timeLimit: 2 };
  const emptying = await optimize({ genome: box, fitnessBatch: (xs) => xs.splice(0).map(patchy) }, settings);
  expect(repeatable(emptying)).toEqual(repeatable(await optimize({ genome: box, fitness: patchy }, settings)));
});

test.each([undefined, 4])("a concurrency of %s is reached and never exceeded", async (concurrency) => {
  const gate = reverser();
  await optimize(
    { genome: box, fitness: (x) => gate.turn().then(() => squares(x)) },
    { seed: 1, generations: 4, concurrency },
  );
  expect(gate.most).toBe(concurrency ?? 1);
});

test("no two evaluations share a random stream", async () => {
  const draws: number[] = [];
  await optimize(
    { genome: box, fitness: (_, { random }) => draws.push(random()) },
    { seed: 1, islands: 3, generations: 30 },
  );
  expect(new Set(draws).size).toBe(draws.length);
  expect(isUniform(draws)).toBe(true);
});

test.each<[string, (xs: number[][]) => unknown]>([
  ["49 scores for 50 genomes", (xs) => xs.slice(1).map(squares)],
  ["51 scores for 50 genomes", async (xs) => [0, ...xs.map(squares)]],
  ["undefined for 50 genomes", () => {}],
])("a batch that returns %s ends the run", async (what, fitnessBatch) => {
  const error = await errorOf(() => optimize({ genome: box, fitnessBatch } as Problem, { seed: 1 }));
  expect(error).toEqual(new RunError(`fitnessBatch returned ${what}, but there must be one score for each`));
});

test("each call gets an ordinary array of its own", async () => {
  const kept: number[][] = [];
  const { evaluations } = await optimize(
    { genome: genomeOf("binary", 4), fitness: (x) => kept.push(x) },
    { seed: 1, generations: 3 },
  );
  expect(kept.every(Array.isArray)).toBe(true);
  expect(new Set(kept).size).toBe(evaluations);
});

test("integer genes beyond 32 bits reach the fitness whole", async () => {
  const genome = { type: "integer", length: 1, lower: 2 ** 40, upper: 2 ** 40 + 3 } as const;
  const { best } = await optimize({ genome, fitness: ([gene]) => gene }, { seed: 1, generations: 3 });
  expect(best).toMatchObject({ fitness: 2 ** 40 + 3, genes: [2 ** 40 + 3] });
});

test("an unchanged copy is not scored again, unless the fitness is noisy", async () => {
  for (const [noisy, expected] of [
    [false, 50],
    [true, 500],
  ] as const) {
    const { problem, seen } = watched(sphere);
    const result = await optimize(problem, { seed: 1, generations: 10, crossoverRate: 0, mutationRate: 0, noisy });
    expect([seen.length, result.evaluations, result.cost.calls]).toEqual([expected, expected, expected]);
  }
});
