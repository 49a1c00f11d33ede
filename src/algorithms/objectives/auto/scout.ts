// Moves and descents stay near the front that is known. The scout looks for a better basin: it is CMA-ES with many
// offspring, which smooth over local optima, on a weighted sum, and it takes nothing from the other searches.

import * as z from "zod/mini";
import type { Evaluation } from "../../../evaluation/evaluation.js";
import { costsOf } from "../../../evaluation/outputs.js";
import { scoreFloor } from "../../../population/feasibility.js";
import type { SearchContext } from "../../parallel/search.js";
import { Cube } from "../../real/cube.js";
import { NormalizedProblem } from "../../real/normalized-problem.js";
import {
  type Cma,
  deviationOf,
  drawOffspring,
  learnFrom,
  type Offspring,
  startCma,
} from "../../real/solvers/cma/cma.js";
import { usualOffspring } from "../../real/solvers/cma/rates.js";
import { cmaIn } from "../../real/state.js";
import { anyNumber, count, doubles } from "../../state-checks.js";
import type { StateContext } from "../../strategy.js";
import { TUNING } from "./tuning.js";
import type { View } from "./view.js";
import { type WeightedSum, weigh, weightedSum, weightedSumSchema } from "./weighted-sum.js";

interface Run {
  sum: WeightedSum;
  solver: Cma;
  /** Of this iteration's offspring, `proposed` have been handed out, and the first have their `values`. */
  offspring: Offspring;
  proposed: number;
  values: number[];
  /** The front had this value when the run began. */
  toBeat: number;
}

export interface ScoutState {
  run: Run | null;
  runs: number;
  /** This many runs in a row have found nothing better than the front had. */
  fruitless: number;
}

export class Scout {
  private readonly problem: NormalizedProblem;

  static suits({ space }: Pick<StateContext, "space">): boolean {
    return (space.type === "real" || space.type === "mixed") && space.length <= TUNING.scout.mostGenes;
  }

  static schema(context: StateContext): z.ZodMiniType<ScoutState> {
    const run = z.object({
      sum: weightedSumSchema(context),
      solver: cmaIn(new Cube(context.space)),
      offspring: z.object({ normals: doubles(), moves: doubles(), points: doubles() }),
      proposed: count,
      values: z.array(anyNumber),
      toBeat: anyNumber,
    });
    return z.object({ run: z.nullable(run), runs: count, fruitless: count });
  }

  constructor(
    private readonly context: SearchContext,
    private readonly state: ScoutState,
  ) {
    this.problem = new NormalizedProblem(context.plan, context.tracker, context.random);
  }

  /** It should get this share of the next proposals. */
  get share(): number {
    return Math.max(TUNING.scout.least, TUNING.scout.share / (1 + this.state.fruitless));
  }

  /** Gives nothing while the last offspring of an iteration wait for their scores. */
  propose(view: View): Float64Array | undefined {
    const { problem, state } = this;
    state.run ??= this.begin(view);
    const { points } = state.run.offspring;
    if (state.run.proposed * problem.dimension === points.length) return undefined;
    return problem.genomeAt(problem.row(points, state.run.proposed++));
  }

  take({ merit, outputs }: Evaluation): void {
    const { problem, state } = this;
    const { plan } = this.context;
    const run = state.run as Run;
    // The merit of an infeasible genome is so low that its negative ranks it after every sum.
    run.values.push(outputs && merit > scoreFloor(plan) ? weigh(run.sum, costsOf(plan, outputs)) : -merit);
    if (run.values.length * problem.dimension < run.offspring.points.length) return;
    if (
      learnFrom(run.solver, run.offspring, run.values, problem) &&
      deviationOf(run.solver, problem) > TUNING.scout.lastDeviation
    ) {
      Object.assign(run, { offspring: drawOffspring(run.solver, problem), proposed: 0, values: [] });
      return;
    }
    state.fruitless = run.solver.value < run.toBeat - 1e-3 ? 0 : state.fruitless + 1;
    state.run = null;
  }

  private begin(view: View): Run {
    const { problem, state } = this;
    const first = state.runs++ === 0;
    const sum = weightedSum(first ? view.scale.ideal.map(() => 1) : view.weightsForGap(problem.random), view.scale);
    const from = problem.randomPoints(1).map((share) => 0.25 + share / 2);
    const solver = startCma(
      from,
      TUNING.scout.sigma,
      TUNING.scout.offspring * usualOffspring(problem.dimension),
      problem,
      null,
    );
    const toBeat = weigh(sum, view.members[view.bestFor(sum.weights)].costs);
    return { sum, solver, offspring: drawOffspring(solver, problem), proposed: 0, values: [], toBeat };
  }
}
