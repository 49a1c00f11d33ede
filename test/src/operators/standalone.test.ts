import { expect, test } from "vitest";
import { crossover, InputError, mutation, type OperatorContext, optimize, selection } from "../../../src/index.js";
import { contextFor, isValid } from "../genomes.js";
import { box, errorOf, sphere } from "../problems.js";

test("an operator leaves its arguments alone, and takes all its randomness from the context", () => {
  const [a, b] = [Object.freeze([1, 2, 3]), Object.freeze([-1, 0, 4])] as number[][];
  const outcome = (seed: number) => {
    const context = contextFor(box, seed);
    return [selection("sigma")(a, context), crossover("blend")(a, b, context), mutation("uniform")(a, context)];
  };
  expect(outcome(1)).toEqual(outcome(1));
  expect(outcome(1)).not.toEqual(outcome(2));
});

test("one operator serves genomes of different lengths in turn", () => {
  const cross = crossover("order");
  for (const a of [[1, 0], [4, 2, 0, 1, 3], [0]]) {
    const genome = { type: "permutation", length: a.length } as const;
    expect(cross(a, a.toReversed(), contextFor(genome)).every((child) => isValid(genome, child))).toBe(true);
  }
});

test("an operator follows a context whose genome is replaced between calls", () => {
  const [mutate, context] = [mutation("flip"), { ...contextFor({ type: "binary", length: 1 }) }];
  expect(mutate([0], context)).toEqual([1]);
  context.genome = { type: "binary", length: 2 };
  expect(mutate([0, 0], context).toSorted()).toEqual([0, 1]);
});

test("a selection takes populations of one and of none", () => {
  expect(selection("linear-rank")([5], contextFor(box))).toEqual([0]);
  expect(selection("roulette")([], contextFor(box))).toEqual([]);
});

test("a selection counts null as a failed score, as a run does", () => {
  const scores = [null, -5, null, null, null, null] as number[];
  expect(selection("roulette")(scores, contextFor(box))).toEqual([1, 1, 1, 1, 1, 1]);
});

test("built-in operators can be combined into a user's own", async () => {
  const [wide, narrow] = [mutation("uniform"), mutation("non-uniform")];
  const result = await optimize(sphere, {
    seed: 1,
    selection: selection({ name: "tournament", k: 2 }),
    crossover: crossover("blend"),
    mutation: (x, context) => (context.random() < 0.5 ? wide : narrow)(x, context),
  });
  expect(result.best.fitness).toBeLessThan(1e-3);
});

const x = [1, 2, 3];
const lacking = (fields: object) => ({ ...contextFor(box), ...fields }) as OperatorContext;

test.each<[string, () => unknown]>([
  ['crossover is "order", but must be "local-arithmetic", ', () => crossover("order")(x, x, contextFor(box))],
  ["selection.k is 0, but must be a whole number", () => selection({ name: "tournament", k: 0 })(x, contextFor(box))],
  ["b is [1], but must be a list of 3 genes", () => crossover("blend")(x, [1], contextFor(box))],
  ["x, gene 2, is 9, but must be a number from -5 to 5", () => mutation("power")([0, 0, 9], contextFor(box))],
  ["scores is missing, but must be a list", () => selection("sigma")(undefined as never, contextFor(box))],
  ['scores[1] is "2", but must be a number', () => selection("sigma")([1, "2"] as never, contextFor(box))],
  ["context is missing, but must be an object", () => mutation("power")(x, undefined as never)],
  ["genome is missing, but must be an object", () => mutation("power")(x, lacking({ genome: undefined }))],
  ["context.random is missing, but must be a function", () => mutation("power")(x, lacking({ random: undefined }))],
  ['context.goal is "max", but must be "maximize" or', () => selection("sigma")(x, lacking({ goal: "max" }))],
  ["context.progress is 2, but must be between 0 and 1", () => mutation("around")(x, lacking({ progress: 2 }))],
])("bad input is refused: %s", async (message, call) => {
  const error = await errorOf(call);
  expect(error.message).toContain(message);
  expect(error).toBeInstanceOf(InputError);
});

test("a context with no goal maximises, as a problem with none does", () => {
  expect(selection("linear-rank")([1, 2], lacking({ goal: undefined }))).toEqual([1, 1]);
});

test("a context with no progress stands at the start of a run", () => {
  const mutate = mutation("non-uniform");
  expect(mutate(x, lacking({ progress: undefined }))).toEqual(mutate(x, lacking({ progress: 0 })));
});
