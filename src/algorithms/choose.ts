// To add an algorithm:
// 1. Write a `Strategy` (strategy.ts) in a folder of its own here. If it keeps more than its population, give it
//    `save` and a `stateFormat`.
// 2. Add its name to src/settings/algorithm-names.ts, and say in src/settings/ which genomes and settings it takes.
// 3. Add it to the tables below, which the compiler will ask for.
// 4. Pin its results in test/pinned/, and describe it in docs/reference/algorithms.md.
// A new search inside "auto" on real genes is an arm instead: real/portfolio/arms.ts lists the steps.

import type { Space } from "../genome/genome.js";
import type { Algorithm } from "../settings/algorithm-names.js";
import { ParallelDiscrete } from "./discrete/parallel/search.js";
import { DiscreteStrategy } from "./discrete/strategy.js";
import { GeneticStrategy } from "./ga/ga.js";
import { SteadyStateGa } from "./ga/steady-state.js";
import { openingMixed } from "./mixed/parallel.js";
import { MixedStrategy } from "./mixed/strategy.js";
import { hasWholeFields } from "./mixed/suits.js";
import { ParetoAuto } from "./objectives/auto/auto.js";
import { Nsga } from "./objectives/nsga.js";
import { inRounds } from "./objectives/rounds.js";
import { parallelStrategy } from "./parallel/strategy.js";
import { WidePortfolio } from "./real/parallel/portfolio.js";
import { SteadyStateDe } from "./real/steady-state-de.js";
import { RealStrategy } from "./real/strategy.js";
import { WideCma } from "./real/wide-cma.js";
import type { StateContext, StrategyClass } from "./strategy.js";

const STRATEGIES: Record<Exclude<Algorithm, "nsga2">, (space: Space) => StrategyClass> = {
  ga: () => GeneticStrategy,
  auto: (space) => {
    if (hasWholeFields(space)) return MixedStrategy;
    return space.type === "real" || space.type === "mixed" ? RealStrategy : DiscreteStrategy;
  },
  de: () => RealStrategy,
  cmaes: () => RealStrategy,
};

const [PARALLEL_GA, PARALLEL_DE, PARALLEL_CMA] = [
  parallelStrategy(SteadyStateGa),
  parallelStrategy(SteadyStateDe),
  parallelStrategy(WideCma),
];
const PARALLEL_DISCRETE = parallelStrategy(ParallelDiscrete);

const PARALLEL_REAL = parallelStrategy(WidePortfolio);
const PARALLEL_MIXED = parallelStrategy(openingMixed(WidePortfolio));

/** These run with the setting `parallel`. Each is a `ParallelSearch` (parallel/search.ts). */
const PARALLEL_STRATEGIES: Record<Exclude<Algorithm, "nsga2">, (space: Space) => StrategyClass> = {
  ga: () => PARALLEL_GA,
  auto: (space) => {
    if (hasWholeFields(space)) return PARALLEL_MIXED;
    return space.type === "real" || space.type === "mixed" ? PARALLEL_REAL : PARALLEL_DISCRETE;
  },
  de: () => PARALLEL_DE,
  cmaes: () => PARALLEL_CMA,
};

/** With several objectives, one search serves with and without `parallel`. "ga" is NSGA-II with other operators. */
const NSGA = { rounds: inRounds(Nsga), parallel: parallelStrategy(Nsga) };
const PARETO_AUTO = { rounds: inRounds(ParetoAuto), parallel: parallelStrategy(ParetoAuto) };

export function chooseStrategy({ algorithm, space, parallel, objectives }: StateContext): StrategyClass {
  if (objectives > 1 || algorithm === "nsga2")
    return (algorithm === "auto" ? PARETO_AUTO : NSGA)[parallel ? "parallel" : "rounds"];
  return (parallel ? PARALLEL_STRATEGIES : STRATEGIES)[algorithm](space);
}
