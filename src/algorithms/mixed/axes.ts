import { isActive, type NamedField } from "../../genome/conditions.js";
import { canonicalGene, fieldValue, isContinuous, nearestGene } from "../../genome/field.js";
import { confine, randomGene, type Space } from "../../genome/genome.js";
import type { Random } from "../../random/random.js";

/** Two points are the same training or simulation if no continuous field differs by this share of its range. */
const LEAST_DIFFERENCE = 1e-4;

/**
 * The axes are the fields that are free to move, the numbers first. A number's coordinate runs from 0 to 1, and is 0.5
 * where it is inactive. A choice's is its index, or -1.
 */
export class Axes {
  readonly dimension: number;
  /** This many axes are numbers. */
  readonly ordered: number;
  private readonly genes: number[];
  private readonly fields: NamedField[];
  /** These axes decide the kind of a genome: the choices, and the numbers that a condition names. */
  private readonly structural: number[];

  constructor(private readonly space: Space) {
    const fields = space.fields ?? [];
    const free = [...fields.keys()].filter((gene) => space.lower[gene] < space.upper[gene]);
    const numbers = free.filter((gene) => fields[gene].type !== "choice");
    this.fields = fields;
    this.genes = [...numbers, ...free.filter((gene) => fields[gene].type === "choice")];
    this.dimension = free.length;
    this.ordered = numbers.length;
    const named = new Set(fields.flatMap(({ conditions = [] }) => conditions.map(({ gene }) => gene)));
    this.structural = [...free.keys()].filter((axis) => axis >= this.ordered || named.has(this.genes[axis]));
  }

  get hasKinds(): boolean {
    return this.structural.length > 0;
  }

  locate(genome: Float64Array, point: Float64Array = new Float64Array(this.dimension)): Float64Array {
    const { fields, genes, ordered } = this;
    const { lower, upper } = this.space;
    for (let axis = 0; axis < genes.length; axis++) {
      const gene = genes[axis];
      if (!isActive(fields, gene, genome)) point[axis] = axis < ordered ? 0.5 : -1;
      else if (axis >= ordered) point[axis] = genome[gene];
      else point[axis] = (canonicalGene(fields[gene], genome[gene]) - lower[gene]) / (upper[gene] - lower[gene]);
    }
    return point;
  }

  /** This gives the square of the distance, in which any two choices are 1 apart. */
  distance(a: Float64Array, b: Float64Array, weights: Float64Array): number {
    const { ordered, dimension } = this;
    let sum = 0;
    for (let axis = 0; axis < ordered; axis++) {
      const gap = a[axis] - b[axis];
      sum += weights[axis] * gap * gap;
    }
    for (let axis = ordered; axis < dimension; axis++) sum += weights[axis] * +(a[axis] !== b[axis]);
    return sum;
  }

  isRepeat(a: Float64Array, b: Float64Array): boolean {
    for (let axis = 0; axis < a.length; axis++) {
      if (a[axis] === b[axis]) continue;
      if (Math.abs(a[axis] - b[axis]) >= LEAST_DIFFERENCE || !isContinuous(this.fields[this.genes[axis]])) return false;
    }
    return true;
  }

  /** This gives a weighted count of the structural axes on which two points differ. */
  differenceInKind(a: Float64Array, b: Float64Array, weights: Float64Array): number {
    let sum = 0;
    for (const axis of this.structural) if (a[axis] !== b[axis]) sum += weights[axis];
    return sum;
  }

  randomGenome(random: Random): Float64Array {
    return this.space.lower.map((_, gene) => randomGene(this.space, gene, random));
  }

  /** This gives a genome whose numbers are in the middle of their ranges, where users tend to expect the best. */
  middleGenome(random: Random): Float64Array {
    const { space } = this;
    const genome = this.randomGenome(random);
    for (const gene of this.genes.slice(0, this.ordered))
      genome[gene] = confine(space, gene, space.lower[gene] / 2 + space.upper[gene] / 2);
    return genome;
  }

  /**
   * This copies a genome, and gives each inactive field the value that it has in the first of `others` that uses it.
   */
  completed(genome: Float64Array, others: readonly { genes: Float64Array }[]): Float64Array {
    const { fields } = this;
    return genome.map((own, gene) =>
      isActive(fields, gene, genome)
        ? own
        : (others.find(({ genes }) => isActive(fields, gene, genes))?.genes[gene] ?? own),
    );
  }

  /** This moves a few active fields. `reaches` has the usual move of each number, as a share of its range. */
  perturb(genome: Float64Array, reaches: Float64Array, scale: number, random: Random): void {
    const { genes, fields, space, ordered } = this;
    const active: number[] = [];
    for (let axis = 0; axis < genes.length; axis++) if (isActive(fields, genes[axis], genome)) active.push(axis);
    const surely = active[random.below(active.length)];
    const chance = random.uniform() * Math.min(1, 8 / active.length);
    for (const axis of active) {
      const gene = genes[axis];
      const range = space.upper[gene] - space.lower[gene];
      if (axis >= ordered) {
        if (axis === surely) genome[gene] = (genome[gene] + 1 + random.below(range)) % (range + 1);
      } else if (axis === surely || random.uniform() < chance) {
        const move = 2.5 * (random.uniform() - random.uniform()) * scale * reaches[axis] * range;
        genome[gene] = this.moved(gene, genome[gene], move, axis === surely);
      }
    }
  }

  /** With `surely`, a move that is too short to reach another whole value goes to the next one. */
  private moved(gene: number, from: number, move: number, surely: boolean): number {
    const field = this.fields[gene];
    const to = canonicalGene(field, confine(this.space, gene, from + move));
    if (!surely || isContinuous(field) || to !== canonicalGene(field, from)) return to;
    if (field.type !== "integer" || !field.log) return confine(this.space, gene, from + Math.sign(move));
    return nearestGene(field, (fieldValue(field, from) as number) + Math.sign(move));
  }
}
