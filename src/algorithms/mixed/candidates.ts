import { screen } from "../../problem/constraints.js";
import type { Plan } from "../../problem/plan.js";
import type { Random } from "../../random/random.js";
import type { Acquisition } from "./acquisition.js";
import type { Axes } from "./axes.js";

/** This keeps the most promising of the genomes that it is offered. It takes no repeat, and prefers what `constraints` allows. */
export class Candidates {
  best: Float64Array | undefined = undefined;
  private promise = Number.NEGATIVE_INFINITY;
  /** This is 0 where `constraints` allows the best, and otherwise the merit of its violation. */
  private feasibility = Number.NEGATIVE_INFINITY;
  private readonly point: Float64Array;

  constructor(
    private readonly plan: Plan,
    private readonly axes: Axes,
    private readonly acquisition: Acquisition,
    private readonly isRepeat: (point: Float64Array) => boolean,
  ) {
    this.point = new Float64Array(axes.dimension);
  }

  get feasible(): boolean {
    return this.feasibility === 0;
  }

  offer(genome: Float64Array): void {
    const point = this.axes.locate(genome, this.point);
    const promise = this.acquisition(point, this.feasible ? this.promise : Number.NEGATIVE_INFINITY);
    if ((this.feasible && !(promise > this.promise)) || this.isRepeat(point)) return;
    const feasibility = screen(this.plan, genome)?.merit ?? 0;
    if (feasibility < this.feasibility) return;
    this.best = genome.slice();
    this.promise = promise;
    this.feasibility = feasibility;
  }

  /** This offers `count` genomes near what `parent` gives, at scales from `widest` down to a thirtieth of that. */
  offerNear(parent: () => Float64Array, count: number, reaches: Float64Array, widest: number, random: Random): void {
    const genome = new Float64Array(this.plan.space.length);
    for (let k = 0; k < count; k++) {
      genome.set(parent());
      this.axes.perturb(genome, reaches, widest * Math.exp(-3.4 * random.uniform()), random);
      this.offer(genome);
    }
  }
}
