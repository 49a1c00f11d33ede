// These rules say what share of an island's evaluations each arm gets.

import { type ArmName, type ArmShare, FITTED } from "../fitted.js";
import type { NormalizedProblem } from "../normalized-problem.js";
import { MOST_GENES_IN_FULL } from "../solvers/covariance.js";
import { canModel } from "../solvers/model.js";
import { MOST_GENES_IN_TREND } from "../solvers/trend.js";
import type { Solver } from "./solver.js";

export function sharesFor(problem: NormalizedProblem): ArmShare[] {
  const { algorithm, islands } = problem.plan.settings;
  if (algorithm === "cmaes" || algorithm === "de") return [{ name: algorithm, share: 1, delay: 0 }];
  const factors = islands > 1 ? FITTED.islandFactors[problem.tracker.island % FITTED.islandFactors.length] : {};
  return tableFor(problem)
    .filter(({ name }) => suits(name, problem))
    .map(({ name, share, delay }) => {
      const factor = factors[name] ?? 1;
      return { name, share: share * factor, delay: delay / factor };
    });
}

function tableFor(problem: NormalizedProblem): ArmShare[] {
  const { noisy, cube, plan, findings } = problem;
  if (noisy) return FITTED.shares.noisy;
  if (plan.limits.length > 0 && canModel(problem)) return FITTED.shares.limited;
  if (findings.resolution > 0 && !cube.mixed && !plan.constrained && canModel(problem)) return FITTED.shares.rough;
  return cube.mixed ? FITTED.shares.mixed : plan.constrained ? FITTED.shares.constrained : FITTED.shares.real;
}

function suits(name: ArmName, { cube }: NormalizedProblem): boolean {
  if (name === "zoom") return cube.ordered > 0 && cube.ordered <= MOST_GENES_IN_FULL;
  return name !== "trend" || cube.dimension <= MOST_GENES_IN_TREND;
}

/**
 * This gives an arm's credit after its solver has ended. A new optimum doubles it, and otherwise it falls. It falls
 * least after a descent, which is short, and most after a trend, since a problem without one will never show one.
 */
export function creditAfter(name: ArmName, credit: number, { kind }: Solver, won: boolean): number {
  const { factors, least, most } = FITTED.credit;
  const change = factors[won ? "won" : kind === "descent" || kind === "trend" || kind === "model" ? kind : "other"];
  // These two arms have the longest solvers, and would crowd the others out.
  const limit = name === "ipopCma" || name === "zoom" ? most.long : most.other;
  return Math.min(limit, Math.max(name === "trend" ? least.trend : least.other, credit * change));
}
