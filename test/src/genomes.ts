import fc from "fast-check";
import seedrandom from "seedrandom";
import type { Genome, OperatorContext } from "../../src/index.js";

export type GenomeType = Genome["type"];

/** The tables of the algorithm's description, written out here so that the catalog is checked against them. */
export const SELECTIONS = ["linear-rank", "nonlinear-rank", "roulette", "tournament", "linear-scaling", "sigma"];
export const CROSSOVERS: Record<GenomeType, string[]> = {
  binary: ["single-point", "uniform"],
  real: ["local-arithmetic", "whole-arithmetic", "blend", "laplace", "single-point", "uniform"],
  integer: ["uniform", "single-point", "laplace"],
  permutation: ["order", "partially-matched", "cycle", "position"],
};
export const MUTATIONS: Record<GenomeType, string[]> = {
  binary: ["flip"],
  real: ["uniform", "non-uniform", "around", "power"],
  integer: ["uniform", "creep", "power"],
  permutation: ["inversion", "insertion", "swap", "displacement", "scramble"],
};
export const TYPES = Object.keys(CROSSOVERS) as GenomeType[];

export const byType = (table: Record<GenomeType, string[]>): [GenomeType, string][] =>
  TYPES.flatMap((type) => table[type].map((name): [GenomeType, string] => [type, name]));

export const SEEDED = { seed: 1, numRuns: 200 };
export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
export const changed = (x: number[], y: number[]): number[] => range(x.length).filter((i) => x[i] !== y[i]);

export function contextFor(genome: Genome, seed = 1, rest: Partial<OperatorContext> = {}): OperatorContext {
  return { random: seedrandom.alea(String(seed)), genome, goal: "maximize", generation: 1, progress: 0.25, ...rest };
}

export function isValid(genome: Genome, x: number[]): boolean {
  if (!Array.isArray(x) || x.length !== genome.length || x.some((gene) => Object.is(gene, -0))) return false;
  if (genome.type === "permutation") return x.toSorted((a, b) => a - b).every((item, i) => item === i);
  if (genome.type === "binary") return x.every((bit) => bit === 0 || bit === 1);
  const at = (bound: number | readonly number[], i: number) => (typeof bound === "number" ? bound : bound[i]);
  const inside = x.every((gene, i) => gene >= at(genome.lower, i) && gene <= at(genome.upper, i));
  return inside && (genome.type === "real" || x.every(Number.isInteger));
}

export interface Couple {
  genome: Genome;
  a: number[];
  b: number[];
  context: OperatorContext;
}

const GENES = {
  real: fc.oneof(
    fc.double({ min: -4e306, max: 4e306, noNaN: true }),
    fc.integer({ min: -30, max: 30 }).map((n) => n / 10),
  ),
  integer: fc.oneof(fc.integer({ min: -3, max: 3 }), fc.maxSafeInteger()),
};

function parents(type: GenomeType, length: number): fc.Arbitrary<Omit<Couple, "context">> {
  const exactly = { minLength: length, maxLength: length };
  if (type === "binary" || type === "permutation") {
    const one = type === "binary" ? fc.array(fc.nat(1), exactly) : fc.shuffledSubarray(range(length), exactly);
    return fc.record({ genome: fc.constant({ type, length }), a: one, b: one });
  }
  // Four values a gene, in order: the outer two are its bounds, and a parent takes any of the four.
  const values = fc
    .array(GENES[type], { minLength: 4, maxLength: 4 })
    .map((v) => v.map((n) => n + 0).sort((p, q) => p - q));
  return fc.array(fc.tuple(values, fc.nat(3), fc.nat(3)), exactly).map((genes) => ({
    genome: { type, length, lower: genes.map(([v]) => v[0]), upper: genes.map(([v]) => v[3]) },
    a: genes.map(([v, i]) => v[i]),
    b: genes.map(([v, , j]) => v[j]),
  }));
}

/** Two valid parents, often on a bound, of genomes whose ranges run from none to huge. */
export function couples(type: GenomeType, least = 1, most = 12): fc.Arbitrary<Couple> {
  const drawn = fc.integer({ min: least, max: most }).chain((length) => parents(type, length));
  return fc
    .tuple(drawn, fc.nat(), fc.constantFrom(0, 0.3, 0.99, 1))
    .map(([couple, seed, progress]) => ({ ...couple, context: contextFor(couple.genome, seed, { progress }) }));
}
