import type { Steps } from "../evaluation/request.js";
import { addTo } from "./algebra.js";
import { Box, type Point, rounding } from "./box.js";
import { initialSteps } from "./initial-steps.js";
import type { LocalMethod, Objective } from "./objective.js";

/**
 * This method is Nelder and Mead's simplex (1965), with Gao and Han's coefficients for many genes (2012). An iteration
 * is one move for each gene, so that it costs about what an iteration of the other methods does.
 */
export const nelderMead: LocalMethod = function* (objective, start, value, maxIterations) {
  const box = new Box(objective);
  let best: Point = { x: start, value };
  // A simplex can flatten, against a bound above all, so its end is only trusted if a new one gains nothing.
  for (let iteration = 0; iteration < maxIterations; ) {
    const before = best;
    const { steps, best: lowest, creased } = yield* initialSteps(objective, box, before);
    if (lowest === before && !creased) return;
    const corners = Array.from(steps, (step, i) => box.moved(before.x, i, before.x[i] + step));
    const simplex = new Simplex(objective, box, [before, ...(yield* score(objective, corners))]);
    do yield* simplex.iterate();
    while (++iteration < maxIterations && !simplex.collapsed);
    best = simplex.best;
    if (before.value - best.value <= 100 * rounding(before.value)) return;
  }
};

function* score(objective: Objective, points: Float64Array[]): Steps<Point[]> {
  const values = yield* objective.values(points);
  return points.map((x, k) => ({ x, value: values[k] }));
}

class Simplex {
  /**
   * The corners are summed as offsets from `anchor`, in widths of the box, which keep their digits as the simplex
   * shrinks.
   */
  private readonly sum: Float64Array;
  private anchor: Float64Array;

  /** `corners` is kept in order, the best first. */
  constructor(
    private readonly objective: Objective,
    private readonly box: Box,
    private corners: Point[],
  ) {
    this.anchor = corners[0].x;
    this.sum = new Float64Array(this.anchor.length);
    this.arrange();
  }

  get best(): Point {
    return this.corners[0];
  }

  get collapsed(): boolean {
    const { x, value } = this.best;
    if (this.corners[x.length].value - value <= 4 * rounding(value)) return true;
    return this.corners.every((corner) =>
      x.every((gene, i) => Math.abs(corner.x[i] - gene) <= 16 * this.box.grain(i, gene)),
    );
  }

  *iterate(): Steps {
    for (let k = 0; k < this.sum.length; k++) yield* this.move();
    this.arrange();
  }

  private *move(): Steps {
    const { box, corners, objective } = this;
    const n = this.sum.length;
    const genes = Math.max(n, 2);
    const worst = corners[n];
    const offset = this.offset(worst);
    const centre = this.anchor.map((gene, i) => gene + ((this.sum[i] - offset[i]) / n) * box.width[i]);
    const attempt = (share: number) => score(objective, [box.between(centre, worst.x, share)]);

    const [reflected] = yield* attempt(-1);
    if (reflected.value < this.best.value) {
      const [expanded] = yield* attempt(-1 - 2 / genes);
      return this.replaceWorst(expanded.value < reflected.value ? expanded : reflected);
    }
    if (reflected.value < corners[n - 1].value) return this.replaceWorst(reflected);
    const outside = reflected.value < worst.value;
    const [contracted] = yield* attempt((outside ? -1 : 1) * (0.75 - 0.5 / genes));
    if (outside ? contracted.value <= reflected.value : contracted.value < worst.value) {
      return this.replaceWorst(contracted);
    }
    // Ties would otherwise shrink the simplex at every move, for n evaluations each.
    if (this.collapsed) return;
    const shrunk = corners.slice(1).map(({ x }) => box.between(this.best.x, x, 1 - 1 / genes));
    this.corners = [this.best, ...(yield* score(objective, shrunk))];
    this.arrange();
  }

  private replaceWorst(corner: Point): void {
    const [worst] = this.corners.splice(-1);
    addTo(this.sum, -1, this.offset(worst));
    addTo(this.sum, 1, this.offset(corner));
    this.corners.splice(this.corners.findLastIndex(({ value }) => value <= corner.value) + 1, 0, corner);
  }

  private arrange(): void {
    this.corners.sort((a, b) => a.value - b.value);
    this.anchor = this.best.x;
    this.sum.fill(0);
    for (const corner of this.corners) addTo(this.sum, 1, this.offset(corner));
  }

  private offset({ x }: Point): Float64Array {
    return x.map((gene, i) => (gene - this.anchor[i]) / this.box.width[i]);
  }
}
