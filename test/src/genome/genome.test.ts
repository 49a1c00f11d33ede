import { expect, test } from "vitest";
import { createSearch, type Genome, InputError } from "../../../src/index.js";
import { even, fits, isUniform, tally } from "../chi-square.js";

const firstPopulation = (genome: Genome) => createSearch({ genome }, { seed: 1, population: 3000 }).ask();

test("random real genes are uniform within their own bounds", () => {
  const genomes = firstPopulation({ type: "real", lower: [0, -30, 4], upper: [1, -10, 4] });
  expect(isUniform(genomes.map(([gene]) => gene))).toBe(true);
  expect(isUniform(genomes.map(([, gene]) => (gene + 30) / 20))).toBe(true);
  expect(genomes.every(([, , gene]) => gene === 4)).toBe(true);
});

test.each<[Genome, number]>([
  [{ type: "binary", length: 3 }, 8],
  [{ type: "integer", lower: [-1, 5], upper: [1, 8] }, 12],
  [{ type: "permutation", length: 4 }, 24],
])("every genome of %j is equally likely at the start", (genome, count) => {
  const drawn = firstPopulation(genome).map(String);
  const distinct = [...new Set(drawn)];
  expect(distinct).toHaveLength(count);
  expect(
    fits(
      tally(
        drawn.map((genes) => distinct.indexOf(genes)),
        count,
      ),
      even(count),
    ),
  ).toBe(true);
});

const real = (fields: object) => ({ type: "real", lower: 0, upper: 1, length: 2, ...fields });

test.each<[string, unknown]>([
  ['genome is missing, but must be an object such as { type: "binary", length: 8 }', undefined],
  ['genome.type is "float", but must be "real", "integer", "binary", "permutation" or "mixed"', { type: "float" }],
  ["genome.lower for gene 1 is 3, but must be at most its upper bound, 1", real({ lower: [0, 3] })],
  [
    'genome.lower for gene "b" is 3, but must be at most its upper bound, 1',
    real({ lower: [0, 3], names: ["a", "b"] }),
  ],
  ["genome.lower is missing, but must be a finite number", real({ lower: undefined })],
  ['genome.lower is "0", but must be a finite number', real({ lower: "0" })],
  ["genome.upper is Infinity, but must be a finite number", real({ upper: Infinity })],
  ["genome.upper[1] is NaN, but must be a finite number", real({ upper: [1, Number.NaN] })],
  ["genome.upper is [1, 2, 3], but must be one number, or 2 of them, one for each gene", real({ upper: [1, 2, 3] })],
  ["genome.upper is 1.5, but must be a whole number", real({ type: "integer", upper: 1.5 })],
  ["genome.lower for gene 0 is -1e+308, but must be within 1e307 of its upper bound", real({ lower: -1e308 })],
  ["genome.length is missing, but must be a whole number from 1 to 1,000,000", real({ length: undefined })],
  ["genome.length is 0, but must be a whole number from 1 to 1,000,000", { type: "permutation", length: 0 }],
  ["genome.length is 1000001, but must be a whole number from 1 to 1,000,000", { type: "binary", length: 1_000_001 }],
  ['genome.names is ["a"], but must be a list of 2 strings, one for each gene', real({ names: ["a"] })],
  ["genome.min is 0, but there is no such field; did you mean lower?", real({ min: 0 })],
  ["genome.nBits is 8, but there is no such field; did you mean length?", { type: "binary", nBits: 8 }],
])("a bad genome is refused: %s", (message, genome) => {
  expect(() => createSearch({ genome } as never)).toThrow(new InputError(message));
});
