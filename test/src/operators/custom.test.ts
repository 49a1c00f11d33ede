import { expect, test } from "vitest";
import { type OperatorContext, optimize, RunError, type Settings } from "../../../src/index.js";
import { isValid, range } from "../genomes.js";
import { box, errorOf, genomeOf, repeatable, sphere, watched, weighted } from "../problems.js";

const always = { seed: 1, population: 4, generations: 2, crossoverRate: 1, mutationRate: 1, elitism: 0 };

test.each([
  ["real", [-Infinity, 0.4, 99], [-2, 0.4, 7]],
  ["integer", [-0.4, 2.6, 99], [0, 3, 7]],
  ["binary", [-3, 0.7, 2], [0, 1, 1]],
] as const)("stray %s genes from a user's operator are mended before they are scored", async (type, stray, mended) => {
  const operators: Settings[] = [
    { mutation: () => [...stray] },
    { crossover: () => [[...stray], [...stray]], mutationRate: 0 },
  ];
  for (const operator of operators) {
    const { problem, seen } = watched({ genome: genomeOf(type, 3), fitness: weighted });
    await optimize(problem, { ...always, ...operator });
    expect(seen.slice(4)).toEqual([mended, mended, mended, mended]);
  }
});

test.each<[string, object]>([
  ["settings.mutation is missing, but must be a list of 3 genes", { mutation: () => {} }],
  ["settings.mutation is [1], but must be a list of 3 genes", { mutation: () => [1] }],
  ["settings.mutation is a promise", { mutation: async (x: number[]) => x }],
  ["settings.mutation, gene 1, is NaN, but must be a number", { mutation: () => [0, Number.NaN, 0] }],
  ["settings.crossover is [[0, 0, 0]], but must be two children", { crossover: () => [[0, 0, 0]] }],
  ['settings.crossover, gene 0, is "1"', { crossover: (a: number[]) => [a, ["1", 0, 0]] }],
  ["settings.selection is [0], but must be 4 indices", { selection: () => [0] }],
  ["settings.selection is [0, 1, 2, 4]", { selection: () => [0, 1, 2, 4] }],
  ["settings.selection is [0, 1, 2, -1]", { selection: () => [0, 1, 2, -1] }],
  ["settings.selection is [0, 1, 2, 0.5]", { selection: () => [0, 1, 2, 0.5] }],
  ["settings.mutationRate in generation 1 is 2, but must be between 0 and 1", { mutationRate: () => 2 }],
])("what cannot be mended ends the run: %s", async (message, settings) => {
  const error = await errorOf(() => optimize(sphere, { ...always, ...settings }));
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toContain(message);
});

test.each([[[0, 0, 1]], [[0, 1, 3]], [[0, 1, 1.5]]])("the broken permutation %j is never scored", async (broken) => {
  const { problem, seen } = watched({ genome: genomeOf("permutation", 3), fitness: weighted });
  await expect(optimize(problem, { ...always, mutation: () => broken })).rejects.toThrow(/settings\.mutation, gene \d/);
  expect(seen.every((x) => isValid(problem.genome, x))).toBe(true);
});

test.each(["selection", "crossover", "mutation", "mutationRate"])(
  "a throw in %s names the user's line",
  async (name) => {
    const cause = new RangeError("no");
    const operator = () => {
      throw cause;
    };
    const error = await errorOf(() => optimize(sphere, { ...always, [name]: operator }));
    expect(error.message).toMatch(new RegExp(`^settings.${name} threw RangeError: no \\(at .*custom.test.ts:\\d+\\)$`));
    expect(error.cause).toBe(cause);
  },
);

test("a user's selection sees scores as the fitness gave them, NaN for failed ones, and decides the parents", async () => {
  const returned = [3, null, -1, Infinity];
  const { problem, seen } = watched({ genome: box, goal: "minimize", fitness: () => returned[(seen.length - 1) % 4] });
  let scores: number[] = [];
  const selection = (given: number[]) => {
    scores = given;
    return [2, 2, 2, 2];
  };
  await optimize(problem, { ...always, selection, mutation: (x) => x });
  expect(scores).toEqual([3, Number.NaN, -1, Number.NaN]);
  expect(seen.slice(4)).toEqual(range(4).map(() => seen[2]));
});

test("a user's operator is told the genome, the goal, t and t/T", async () => {
  const contexts: OperatorContext[] = [];
  const selection = (scores: number[], context: OperatorContext) => {
    contexts.push(context);
    return range(scores.length);
  };
  await optimize(sphere, { ...always, generations: 4, selection });
  await optimize(sphere, { ...always, generations: null, maxEvaluations: 16, selection });
  const expected = [1, 2, 3].map((t) => ({ genome: box, goal: "minimize", generation: t, progress: t / 4 }));
  expect(contexts).toMatchObject([...expected, ...expected]);
});

test("a run with a user's operator repeats, and its settings call the operator custom", async () => {
  const run = () =>
    optimize(sphere, { seed: 1, generations: 9, mutation: (x, { random }) => x.map((g) => g * random()) });
  const result = await run();
  expect(repeatable(await run())).toEqual(repeatable(result));
  expect(result.settings.mutation).toBe("custom");
});
