import { expect, test } from "vitest";
import { InputError, optimize } from "../../../src/index.js";
import { box, errorOf, genomeOf, sphere, squares, watched } from "../problems.js";

/** The refusal is one sentence, which starts with the field and its value and goes on to what would do. */
async function expectRefusal(call: () => unknown, start: string, remedy: string): Promise<void> {
  const error = await errorOf(call);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message.slice(0, start.length)).toBe(start);
  expect(error.message.split(", but ")[1]).toContain(remedy);
  expect(error.message).not.toMatch(/\n|[.?!] [A-Z]/);
}

const origin = [0, 0, 0];

test.each<[string, string, object]>([
  ["popSize is 50", "did you mean population?", { popSize: 50 }],
  ["maxiter is 10", "did you mean generations?", { maxiter: 10 }],
  ["numIslands is 4", "did you mean islands?", { numIslands: 4 }],
  ["mutation_rate is 0.2", "did you mean mutationRate?", { mutation_rate: 0.2 }],
  ["elitsm is 2", "did you mean elitism?", { elitsm: 2 }],
  ["colour is 2", 'use "seed", ', { colour: 2 }],
  ["seed is -1", "a whole number of at least 0", { seed: -1 }],
  ["seed is 0.5", "a whole number", { seed: 0.5 }],
  ["population is 1", "from 2 to 1,000,000", { population: 1 }],
  ["population is 1000001", "from 2 to 1,000,000", { population: 1_000_001 }],
  ['population is "50"', "a whole number", { population: "50" }],
  ["generations is 0", "at least 1", { generations: 0 }],
  ["stall is true", "at least 1", { stall: true }],
  ["tolerance is -1", "at least 0", { tolerance: -1 }],
  ["target is NaN", "a finite number", { target: Number.NaN }],
  ["timeLimit is 0", "seconds above 0", { timeLimit: 0 }],
  ["maxEvaluations is 3", "at least 4", { maxEvaluations: 3, islands: 4 }],
  ["mutationRate is 0", "above 0", { maxEvaluations: 99, mutationRate: 0, crossoverRate: 0 }],
  ["crossoverRate is 80", "between 0 and 1", { crossoverRate: 80 }],
  ['mutationRate is "fast"', '"decay"', { mutationRate: "fast" }],
  ["elitism is 0.05", "a whole number", { elitism: 0.05 }],
  ["elitism is 25", "below the 25", { elitism: 25, islands: 2 }],
  ["islands is 10001", "from 1 to 10,000", { islands: 10_001 }],
  ["migrationRate is 1.5", "between 0 and 1", { migrationRate: 1.5 }],
  ["migrationRate is 1, which brings 25", "room for 24", { migrationRate: 1, islands: 2 }],
  ["migrationRate is 0.1, which brings 38", "room for 24", { islands: 20, topology: "complete" }],
  ["migrationInterval is 0", "at least 1", { migrationInterval: 0 }],
  ["migrationLag is 1001", "from 0 to 1,000", { migrationLag: 1001 }],
  ['topology is "star"', '"ring"', { topology: "star" }],
  ["noisy is 1", "true or false", { noisy: 1 }],
  ['onError is "ignore"', '"skip" or "stop"', { onError: "ignore" }],
  ["selection is 3", "a name", { selection: 3 }],
  ['selection is "constructor"', '"linear-rank"', { selection: "constructor" }],
  ["selection.name is missing", '"tournament"', { selection: { k: 3 } }],
  ["selection.k is 2.5", "a whole number", { selection: { name: "tournament", k: 2.5 } }],
  ["selection.size is 4", "did you mean k?", { selection: { name: "tournament", size: 4 } }],
  ['crossover is "order"', "for real genomes", { crossover: "order" }],
  ["crossover.alpha is -1", "between 0 and 10", { crossover: { name: "blend", alpha: -1 } }],
  ["mutation.rate is 1", "leave it out", { mutation: { name: "uniform", rate: 1 } }],
  ["suggestions is 5", "a list of genomes", { suggestions: 5 }],
  ["suggestions[0] is 0", "a list of 3 genes", { suggestions: origin }],
  ["suggestions[1] is [0, 0]", "a list of 3 genes", { suggestions: [origin, [0, 0]] }],
  ["suggestions[0], gene 2, is 6", "from -5 to 5", { suggestions: [[0, 0, 6]] }],
  ["suggestions[0].genes, gene 0, is NaN", "from -5 to 5", { suggestions: [{ genes: [Number.NaN, 0, 0] }] }],
  ['suggestions[0].fitness is "1"', "a finite number", { suggestions: [{ genes: origin, fitness: "1" }] }],
  ["suggestions[0].score is 1", "did you mean fitness?", { suggestions: [{ genes: origin, score: 1 }] }],
  ["suggestions has 3 genomes", "holds only 2", { population: 2, suggestions: [origin, origin, origin] }],
])("settings.%s is refused before any scoring, with: %s", async (start, remedy, settings) => {
  const { problem, seen } = watched(sphere);
  await expectRefusal(() => optimize(problem, settings), `settings.${start}`, remedy);
  await expectRefusal(() => optimize({ ...problem, settings }), `settings.${start}`, remedy);
  expect(seen).toEqual([]);
});

test.each<[string, string, unknown, unknown?]>([
  ["the problem is missing", "an object with a genome", undefined],
  ["fitness is missing", "a function", { genome: box }],
  ["fitness is 3", "a function", { genome: box, fitness: 3 }],
  ["the problem has fitness and fitnessBatch", "only one", { ...sphere, fitnessBatch: squares }],
  ['goal is "min"', '"maximize" or "minimize"', { ...sphere, goal: "min" }],
  ["problem.popSize is 9", "did you mean settings.population?", { ...sphere, popSize: 9 }],
  ["problem.lower is 0", "did you mean genome.lower?", { ...sphere, lower: 0 }],
  ["settings is []", "an object", { ...sphere, settings: [] }],
  ["options is null", "an object", sphere, null],
  ["concurrency is 0", "from 1 to 10,000", sphere, { concurrency: 0 }],
  ["signal is {}", "an AbortSignal", sphere, { signal: {} }],
  ["onGeneration is true", "a function", sphere, { onGeneration: true }],
  [
    "settings.population is 1000000 with 101 genes",
    "at most 100,000,000",
    { ...sphere, genome: genomeOf("binary", 101) },
    { population: 1e6 },
  ],
  [
    "settings.suggestions[0], gene 1, is 0 again",
    "each number once",
    { ...sphere, genome: genomeOf("permutation", 3) },
    { suggestions: [origin] },
  ],
  [
    'settings.suggestions[0], gene "b", is 0.5',
    "a whole number",
    { ...sphere, genome: { type: "binary", names: ["a", "b"] } },
    { suggestions: [[0, 0.5]] },
  ],
])("%s is refused, with: %s", (start, remedy, problem, options = {}) =>
  expectRefusal(() => optimize(problem as never, options as never), start, remedy),
);
