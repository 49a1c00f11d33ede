// What each search may claim of an island's evaluations. The numbers were fitted to the classic suite and to the
// tuning half of the moved one, and those for mixed genomes and for constraints to problems of their own.
import type { Arena } from "../normalized-problem.js";
import { MOST_GENES_IN_FULL } from "../solvers/covariance.js";
import { MOST_GENES_IN_TREND } from "../solvers/trend.js";
import type { ArmName } from "./arms.js";
import type { Run } from "./solver.js";

export interface Claim {
  name: ArmName;
  share: number;
  /** How far ahead its clock starts, for each gene. With these a short run is not spread over every search. */
  delay: number;
}

const REAL: Claim[] = [
  { name: "wide", share: 0.2, delay: 550 },
  { name: "zoom", share: 1, delay: 15 },
  { name: "restart", share: 0.5, delay: 130 },
  { name: "axes", share: 0.12, delay: 400 },
  { name: "hop", share: 0.18, delay: 110 },
  { name: "near", share: 0.11, delay: 270 },
  { name: "swarm", share: 0.04, delay: 270 },
  { name: "ga", share: 0.05, delay: 270 },
  { name: "trend", share: 1, delay: 37 },
];

const MIXED: Claim[] = [
  { name: "wide", share: 1, delay: 2 },
  { name: "zoom", share: 0.18, delay: 130 },
  { name: "restart", share: 0.12, delay: 270 },
  { name: "axes", share: 0.5, delay: 44 },
  { name: "hop", share: 1.4, delay: 33 },
  { name: "near", share: 0.18, delay: 180 },
  { name: "swarm", share: 0.75, delay: 120 },
  { name: "ga", share: 0.75, delay: 550 },
];

/** An optimum on a constraint is no bowl, and a descent stops at the edge. */
const CONSTRAINED: Claim[] = [
  { name: "wide", share: 1, delay: 0 },
  { name: "zoom", share: 0.1, delay: 300 },
  { name: "restart", share: 0.1, delay: 300 },
  { name: "axes", share: 0.1, delay: 400 },
  { name: "hop", share: 0.1, delay: 300 },
  { name: "near", share: 0.2, delay: 300 },
  { name: "swarm", share: 0.6, delay: 300 },
  { name: "ga", share: 0.05, delay: 500 },
];

/** Differences of noisy scores say nothing, so only searches that go by ranks are left. */
const NOISY: Claim[] = [
  { name: "wide", share: 1, delay: 300 },
  { name: "zoom", share: 1, delay: 20 },
  { name: "swarm", share: 0.3, delay: 300 },
];

/** Several islands take these in turn, so that they do not all make the same search. Each multiplies a share. */
const LEANINGS: Partial<Record<ArmName, number>>[] = [
  { zoom: 2.5 },
  { zoom: 0.3, restart: 3, hop: 3.7, trend: 2 },
  { zoom: 0.7, restart: 1.5, wide: 0.5, trend: 3.2 },
  { zoom: 2, wide: 4, axes: 4 },
];

export function claimsFor(arena: Arena): Claim[] {
  const { algorithm, islands } = arena.plan.settings;
  if (algorithm === "cmaes" || algorithm === "de") return [{ name: algorithm, share: 1, delay: 0 }];
  const leaning = islands > 1 ? LEANINGS[arena.tracker.island % LEANINGS.length] : {};
  return tableFor(arena)
    .filter(({ name }) => suits(name, arena))
    .map(({ name, share, delay }) => {
      const lean = leaning[name] ?? 1;
      return { name, share: share * lean, delay: delay / lean };
    });
}

function tableFor({ noisy, cube, plan }: Arena): Claim[] {
  if (noisy) return NOISY;
  return cube.mixed ? MIXED : plan.constrained ? CONSTRAINED : REAL;
}

function suits(name: ArmName, { cube }: Arena): boolean {
  if (name === "zoom") return cube.ordered > 0 && cube.ordered <= MOST_GENES_IN_FULL;
  return name !== "trend" || cube.dimension <= MOST_GENES_IN_TREND;
}

/**
 * What an arm's share is multiplied by after a run. A new best somewhere else doubles it. A run without one costs it
 * some: a short descent least, and a trend most, since a problem has one or has not.
 */
export function creditAfter(name: ArmName, credit: number, { kind }: Run, won: boolean): number {
  const change = won ? 2 : kind === "descent" ? 0.955 : kind === "trend" ? 0.3 : 0.58;
  // These two have the longest runs, and would crowd the others out.
  const most = name === "wide" || name === "zoom" ? 2 : 6.5;
  return Math.min(most, Math.max(name === "trend" ? 0.11 : 0.25, credit * change));
}
