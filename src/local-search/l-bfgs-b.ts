// This method follows Byrd, Lu, Nocedal and Zhu, "A limited memory algorithm for bound constrained optimization"
// (1995). The model is divided by theta throughout, which moves none of its minima.
import { addTo, dot } from "./algebra.js";
import { CompactMatrix } from "./compact-matrix.js";
import { descent, isFree, type Site } from "./descent.js";

const MEMORY = 10;

export const lBfgsB = descent(() => {
  const matrix = new CompactMatrix(MEMORY);
  return {
    flatness: 0.9,
    propose(site) {
      const step = subspaceStep(matrix, site, cauchyStep(matrix, site));
      return { step, limit: Math.max(1, reach(site, new Float64Array(step.length), step)) };
    },
    learn: (step, change) => matrix.update(step, change),
  };
});

/**
 * Gives the step to the generalised Cauchy point: the model's first minimum along the projected gradient (section 4).
 */
export function cauchyStep(matrix: CompactMatrix, site: Site): Float64Array {
  const direction = site.gradient.map((slope, i) => (isFree(site, i) ? -slope / matrix.theta : 0));
  const ends = direction.map((move, i) => (move < 0 ? site.below[i] : move > 0 ? site.above[i] : 0));
  const breaks = direction.map((move, i) => ends[i] / move);
  const order = [...direction.keys()].filter((i) => direction[i] !== 0).sort((a, b) => breaks[a] - breaks[b]);
  // The direction's squared length on each segment is summed from the end, so that nothing cancels.
  const squares = new Float64Array(order.length + 1);
  for (let k = order.length - 1; k >= 0; k--) squares[k] = squares[k + 1] + direction[order[k]] * direction[order[k]];

  const middle = matrix.middle();
  const p = matrix.project(direction);
  const c = new Float64Array(matrix.size);
  let t = 0;
  for (const [k, i] of order.entries()) {
    const mp = middle(p);
    const slope = (t - 1) * squares[k] - dot(mp, c);
    const curvature = Math.max(squares[k] - dot(mp, p), Number.EPSILON * squares[k]);
    const further = Math.max(0, -slope / curvature);
    if (t + further < breaks[i]) {
      t += further;
      break;
    }
    addTo(c, breaks[i] - t, p);
    addTo(p, -direction[i], matrix.row(i));
    t = breaks[i];
  }
  return direction.map((move, i) => (breaks[i] <= t ? ends[i] : t * move));
}

/**
 * Gives the step to the model's minimum over the genes that the Cauchy point left free (section 5.1), kept in the box.
 */
export function subspaceStep(matrix: CompactMatrix, site: Site, cauchy: Float64Array): Float64Array {
  const { gradient, below, above } = site;
  const free = cauchy.map((move, i) => +(below[i] < move && move < above[i]));
  const downhill = cauchy.map((move, i) => -gradient[i] / matrix.theta - move);
  matrix.expand(downhill, matrix.middle()(matrix.project(cauchy)));

  // The reduced matrix is inverted by the Sherman-Morrison-Woodbury formula.
  const newton = downhill.map((move, i) => move * free[i]);
  matrix.expand(newton, matrix.reducedMiddle(free)(matrix.project(newton)));
  for (let i = 0; i < newton.length; i++) newton[i] *= free[i];

  // Projecting goes further than stopping at the first bound, if it is still downhill (Morales and Nocedal 2011).
  const along = (t: number) => cauchy.map((move, i) => Math.min(Math.max(move + t * newton[i], below[i]), above[i]));
  const projected = along(1);
  return dot(projected, gradient) < 0 ? projected : along(Math.min(1, reach(site, cauchy, newton)));
}

/** Says how many times `step` fits between `from` and the first bound. */
function reach({ below, above }: Site, from: Float64Array, step: Float64Array): number {
  return step.reduce(
    (t, move, i) => (move === 0 ? t : Math.min(t, ((move < 0 ? below[i] : above[i]) - from[i]) / move)),
    Number.POSITIVE_INFINITY,
  );
}
