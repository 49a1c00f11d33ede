import { type Space, shownGenes } from "../genome/genome.js";
import type { Outputs } from "../outputs.js";
import type { ChampionState } from "../population/champion.js";
import { type Constrained, isInfeasible } from "../population/feasibility.js";
import { FAILED, type Goal, orient } from "../population/population.js";

/** A run that is going on shows its best genome in this form. */
export interface BestSoFar<X = number[], O = Outputs> {
  genes: X;
  /** The fitness is null while the best is infeasible. */
  fitness: number | null;
  feasible: boolean;
  outputs?: O;
}

export function bestSoFar(
  problem: Constrained & { space: Space; goal: Goal },
  { merit, genomes, outputs }: ChampionState,
): BestSoFar | null {
  if (merit === FAILED) return null;
  const feasible = !isInfeasible(problem, merit);
  return {
    genes: shownGenes(problem.space, genomes[0]),
    fitness: feasible ? orient(problem.goal, merit) : null,
    feasible,
    ...(outputs && { outputs: { ...outputs } }),
  };
}
