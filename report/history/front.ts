import { costsOf } from "../../src/evaluation/outputs.js";
import type { Outputs } from "../../src/outputs.js";
import { Archive, frontSize } from "../../src/pareto/archive.js";
import type { Costs } from "../../src/pareto/dominance.js";
import { thinned } from "../../src/pareto/thinning.js";
import { type Criteria, criteriaOf } from "../../src/problem/objectives.js";
import type { Outline } from "../../src/problem/plan.js";
import type { FrontPoint } from "../../src/result/front.js";
import type { HistoryRow } from "../../src/result/history.js";

/** The front is noted each time that the count of evaluations has grown by this factor. */
const GROWTH = 1.2;
/** From three objectives on, the hypervolume of each moment is that of this many members, since it is slow to compute. */
export const MOST_MEASURED = 100;
const MOST_OTHERS = 1500;
const NO_GENES = new Float64Array(0);

/** The front had these costs after `count` evaluations. */
export interface Moment {
  count: number;
  points: Costs[];
}

/** Follows the front of a history with several objectives, in memory that grows only with the logarithm of its rows. */
export class FrontDigest {
  /** These are the costs of feasible rows at even steps through the history. */
  others: Costs[] = [];
  private readonly criteria: Criteria;
  private readonly archive: Archive;
  private readonly genes = new WeakMap<Outputs, HistoryRow["genes"]>();
  private readonly past: Moment[] = [];
  private count = 0;
  private feasible = 0;
  private stride = 1;

  constructor(outline: Outline) {
    this.criteria = criteriaOf(outline);
    const { length } = this.criteria.objectives;
    this.archive = new Archive(length, frontSize(length, outline.genome.length));
  }

  add({ genes, outputs, feasible, generation }: HistoryRow): void {
    this.count++;
    if (!feasible || !outputs) return;
    const costs = costsOf(this.criteria, outputs);
    this.archive.offer(costs, () => {
      this.genes.set(outputs, genes);
      return { genes: NO_GENES, costs, outputs, generation };
    });
    if (this.feasible++ % this.stride === 0 && this.others.push(costs) > MOST_OTHERS) {
      this.others = this.others.filter((_, k) => k % 2 === 0);
      this.stride *= 2;
    }
    if (this.count >= GROWTH * (this.past.at(-1)?.count ?? 0)) this.past.push(this.now());
  }

  get members(): FrontPoint[] {
    return this.archive.members.map(({ outputs }) => ({ genes: this.genes.get(outputs) ?? [], outputs }));
  }

  get moments(): Moment[] {
    const last = this.past.at(-1);
    return last && last.count < this.count ? [...this.past, this.now()] : this.past;
  }

  private now(): Moment {
    const { members } = this.archive;
    const measured = this.criteria.objectives.length > 2 ? thinned(members, MOST_MEASURED) : members;
    return { count: this.count, points: measured.map(({ costs }) => costs) };
  }
}
