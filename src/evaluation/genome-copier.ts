import type { Space } from "../genome/genome.js";
import { unrolled } from "../unrolled.js";

/** A copier gives the genome that starts at `at` as a new plain array, which the fitness may keep or change. */
export type GenomeCopier = (genes: Float64Array, at: number) => number[];

export function genomeCopier({ type, length, lower, upper }: Space): GenomeCopier {
  // Whole genes stay small integers, and so fit to index other arrays with.
  const whole =
    type !== "real" && type !== "mixed" && lower.every((b) => b > -(2 ** 30)) && upper.every((b) => b < 2 ** 30);
  // V8 builds an array literal in one pass, with no call.
  const literal = (genes: number[]): string =>
    `return [${genes.map((i) => `genes[at + ${i}]${whole ? " | 0" : ""}`)}];`;
  return unrolled<GenomeCopier>(length, "genes, at", literal) ?? (whole ? byLoopOfIntegers : byLoopOfReals)(length);
}

// There are two of these so that each sees one kind of array. Copying an array of that kind is the quickest way to a new one.
function byLoopOfReals(length: number): GenomeCopier {
  const template = Array.from({ length }, () => 0.5);
  return (genes, at) => {
    const x = template.slice();
    for (let gene = 0; gene < x.length; gene++) x[gene] = genes[at + gene];
    return x;
  };
}

function byLoopOfIntegers(length: number): GenomeCopier {
  const template = Array.from({ length }, () => 0);
  return (genes, at) => {
    const x = template.slice();
    for (let gene = 0; gene < x.length; gene++) x[gene] = genes[at + gene] | 0;
    return x;
  };
}
