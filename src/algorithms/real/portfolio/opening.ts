// An island of "auto" opens with one search that runs alone, since on most problems nothing else gains as fast.
// It goes through these stages, of which a problem may need only some:
// 1. A model search, which learns from every score. Past 50 genes CMA-ES takes its place, since a model costs too much.
// 2. A test of the scores' resolution. If they are rough, the model search goes on to its end.
// 3. A quasi-Newton descent. A problem that has a `gradient` begins here.
import { FITTED } from "../fitted.js";
import { norm } from "../model/matrix.js";
import { shapeOfRegion } from "../model/region.js";
import { capacityFor, type Sample } from "../model/samples.js";
import { type NormalizedProblem, orderOf, type PointSteps } from "../normalized-problem.js";
import { EXACT, ROUGH, shortestResolved } from "../resolution.js";
import { startDescent } from "../solvers/bfgs/descent.js";
import { type Cma, startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { canModel, type ModelSolver, startModel } from "../solvers/model.js";
import type { LocalSolver } from "./local.js";

/** The leading search goes before every arm. */
export type Lead = LocalSolver | Cma;

/** On a smooth problem every island's opening would end in the same place, so only every other one has one. */
export const hasOpening = ({ plan, noisy, tracker }: NormalizedProblem): boolean =>
  plan.settings.algorithm === "auto" && !noisy && tracker.island % 2 === 0;

/** This says whether the opening starts from the first genome that has a score, and not after a random population. */
export function opensAtOnce(problem: NormalizedProblem): boolean {
  const { cube, plan, scoreTable } = problem;
  const limited = plan.limits.length > 0 && cube.ordered === cube.dimension && !scoreTable && canModel(problem);
  return hasOpening(problem) && (!cube.mixed || limited);
}

/** The `samples` are all that is known, the best first. */
export function startOpening(samples: readonly Sample[], problem: NormalizedProblem): Lead {
  const { champion, cube, plan } = problem;
  const { radius, suggestedRadius, sigma } = FITTED.opening;
  const sloped = plan.problem.gradient && plan.limits.length === 0;
  if (!opensAtOnce(problem) || sloped || samples.length === 0)
    return startDescent(champion, strideFor(problem), problem, null);
  const reach = plan.settings.suggestions.length > 0 ? suggestedRadius : radius;
  if (canModel(problem)) return modelAmong(samples, reach, problem);
  return startCma(
    champion.point,
    (sigma * reach * narrowestOf(problem)) / Math.sqrt(cube.dimension),
    usualOffspring(cube.dimension),
    problem,
    null,
  );
}

/** With many samples, as after a warm start, the region reaches half way to the champion's n-th nearest neighbour. */
function modelAmong(samples: readonly Sample[], reach: number, problem: NormalizedProblem): ModelSolver {
  const { champion, cube, dimension: n } = problem;
  const [{ point: best }] = samples;
  const distances = samples.map(({ point }) => norm(point.map((share, i) => (share - best[i]) / cube.widths[i])));
  const order = orderOf(distances).slice(0, 1 + capacityFor(n));
  const { restart } = FITTED.model;
  const radius =
    order.length > n + 1
      ? Math.min(FITTED.opening.warmRadius, Math.max(restart.leastRadius, distances[order[n]] / 2))
      : reach;
  return startModel(
    order.map((i) => samples[i]),
    champion.value,
    radius,
    problem,
  );
}

/**
 * After each iteration of the first search, this gives the search that leads next: the same one, a descent, or null.
 */
export function* continueOpening(
  first: ModelSolver | Cma,
  going: boolean,
  problem: NormalizedProblem,
): PointSteps<Lead | null> {
  const { findings, champion, dimension: n } = problem;
  if (problem.plan.limits.length > 0) return going ? first : null;
  const { evaluations, evaluationsPerGene, longGenome } = FITTED.opening;
  const due =
    first.kind === "model"
      ? first.evaluations >= evaluations + evaluationsPerGene * n
      : first.iteration * first.rates.weights.length >= longGenome * n;
  if (going && (!due || (first.kind === "model" && findings.resolution > 0))) return first;
  if (findings.resolution === 0 && (yield* shortestResolved([EXACT], problem)) > EXACT) {
    findings.resolution = Math.max(...ROUGH);
    if (going && first.kind === "model") return first;
  }
  if (findings.resolution > 0)
    findings.resolution = Math.min(findings.resolution, yield* shortestResolved(ROUGH, problem));
  if (first.kind === "cma") return startDescent(champion, first.sigma, problem, null);
  champion.shape = shapeOfRegion(first.search.region);
  if (findings.resolution > 0 && canModel(problem)) return null;
  // BFGS is quick to shrink steps that are too long and slow to widen them, so it does best without the model's shape.
  return startDescent(champion, strideFor(problem), problem, null);
}

const narrowestOf = ({ cube }: NormalizedProblem): number =>
  cube.widths.reduce((least, width) => Math.min(least, width));
const strideFor = (problem: NormalizedProblem): number => FITTED.opening.stride * narrowestOf(problem);
