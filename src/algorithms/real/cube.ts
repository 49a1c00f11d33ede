import { confine, isChoice, isReal, type Space } from "../../genome/genome.js";
import { Stretch } from "./stretch.js";

/** Clipping also turns NaN into 0, so that no slip in a search can reach the fitness. */
export const clip = (share: number): number => (share > 0 ? Math.min(share, 1) : 0);

/** The distance is the largest difference in any gene. */
export function distance(a: Float64Array, b: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

/**
 * The cube maps each gene that is free to move onto an axis from 0 to 1. The real genes come first, then the integers,
 * then the choices, so that a search which suits only some of them works on a prefix. The axis of an integer or a
 * choice is cut into equal stretches, one for each of its values, which are called levels.
 */
export class Cube {
  readonly dimension: number;
  readonly reals: number;
  /** This counts the real and the integer genes. */
  readonly ordered: number;
  /** Some axis is an integer or a choice. */
  readonly mixed: boolean;
  /** Each axis takes this many values. A real one has 0 here. */
  readonly levels: number[];
  /** A search should take this share of each axis for its width. It is 1 unless the axis is stretched. */
  readonly widths: number[];
  private readonly genes: number[];
  private readonly stretches: (Stretch | undefined)[];

  /** A real gene whose range is vast is stretched around its value in the `anchor`, which is a genome. */
  constructor(
    private readonly space: Space,
    anchor?: ArrayLike<number> | null,
  ) {
    const { lower, upper } = space;
    const kind = (gene: number): number => (isReal(space, gene) ? 0 : isChoice(space, gene) ? 2 : 1);
    const free = [...lower.keys()].filter((gene) => lower[gene] < upper[gene]).sort((a, b) => kind(a) - kind(b));
    // If every gene is fixed, the first still gets an axis, so that the budget is spent and the run ends.
    this.genes = free.length > 0 ? free : [0];
    this.dimension = this.genes.length;
    this.reals = this.genes.filter((gene) => kind(gene) === 0).length;
    this.ordered = this.genes.filter((gene) => kind(gene) < 2).length;
    this.mixed = this.reals < this.dimension;
    this.levels = this.genes.map((gene) => (isReal(space, gene) ? 0 : upper[gene] - lower[gene] + 1));
    this.stretches = this.genes.map((gene) =>
      anchor && isReal(space, gene) ? Stretch.around(anchor[gene], lower[gene], upper[gene]) : undefined,
    );
    this.widths = this.stretches.map((stretch) => stretch?.width ?? 1);
  }

  /** This says which of its values, from 0, a whole axis has at this share. */
  levelAt(axis: number, share: number): number {
    return Math.min(this.levels[axis] - 1, Math.floor(share * this.levels[axis]));
  }

  /** This gives the middle of a value's stretch. */
  shareOf(axis: number, level: number): number {
    return (level + 0.5) / this.levels[axis];
  }

  /** This writes the free genes of the point that starts at `from` into the genome that starts at `at`. */
  place(points: Float64Array, from: number, genomes: Float64Array, at: number): void {
    const { space, genes, reals, stretches } = this;
    const { lower, upper } = space;
    for (let axis = 0; axis < genes.length; axis++) {
      const gene = genes[axis];
      const share = clip(points[from + axis]);
      const offset = axis < reals ? share * (upper[gene] - lower[gene]) : this.levelAt(axis, share);
      genomes[at + gene] =
        share === 1 ? upper[gene] : confine(space, gene, stretches[axis]?.geneAt(share) ?? lower[gene] + offset);
    }
  }

  /** This gives the point of the genome that starts at `at`. */
  locate(genomes: Float64Array, at: number): Float64Array {
    const { lower, upper } = this.space;
    const point = new Float64Array(this.dimension);
    for (const [axis, gene] of this.genes.entries()) {
      const offset = genomes[at + gene] - lower[gene];
      const even = axis < this.reals ? offset / (upper[gene] - lower[gene]) : this.shareOf(axis, offset);
      point[axis] = clip(this.stretches[axis]?.shareOf(genomes[at + gene]) ?? even);
    }
    return point;
  }

  /** This turns the slopes along the genes at a point into those along the real axes. */
  slopesAt(point: Float64Array, slopes: readonly number[]): number[] {
    const { lower, upper } = this.space;
    return this.genes
      .slice(0, this.reals)
      .map((gene, axis) => slopes[gene] * (this.stretches[axis]?.slopeAt(point[axis]) ?? upper[gene] - lower[gene]));
  }
}
