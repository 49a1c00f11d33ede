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
import { costsSchema } from "../individual.js";
import { archiveOf } from "../search.js";
import { TUNING } from "./tuning.js";
import { roughScale, type WeightedSum, weigh, weightedSum, weightedSumSchema } from "./weighted-sum.js";

interface Run {
  /** The sum is chosen once an iteration has had a few feasible offspring. */
  sum: WeightedSum | null;
  solver: Cma;
  /** Of this iteration's offspring, `proposed` have been handed out, and the first have their `scores`. */
  offspring: Offspring;
  proposed: number;
  scores: { merit: number; costs: number[] | null }[];
  /** The front had this value when the sum was chosen. */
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
      sum: z.nullable(weightedSumSchema(context)),
      solver: cmaIn(new Cube(context.space)),
      offspring: z.object({ normals: doubles(), moves: doubles(), points: doubles() }),
      proposed: count,
      scores: z.array(z.object({ merit: anyNumber, costs: z.nullable(costsSchema(context)) })),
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
    const { least, share, dwindleFrom } = TUNING.scout;
    const { plan, tracker } = this.context;
    const dwindling = Math.min(1, (dwindleFrom * plan.space.length) / tracker.tally.evaluations);
    return dwindling * Math.max(least, share / (1 + this.state.fruitless));
  }

  /** Gives nothing while the last offspring of an iteration wait for their scores. */
  propose(): Float64Array | undefined {
    const { problem, state } = this;
    state.run ??= this.begin();
    const { points } = state.run.offspring;
    if (state.run.proposed * problem.dimension === points.length) return undefined;
    return problem.genomeAt(problem.row(points, state.run.proposed++));
  }

  take({ merit, outputs }: Evaluation): void {
    const { problem, state } = this;
    const { plan } = this.context;
    const run = state.run as Run;
    run.scores.push({ merit, costs: outputs && merit > scoreFloor(plan) ? costsOf(plan, outputs) : null });
    if (run.scores.length * problem.dimension < run.offspring.points.length) return;
    const feasible = run.scores.flatMap(({ costs }) => (costs ? [costs] : []));
    if (!run.sum && feasible.length > 2) this.aim(run, feasible);
    // The merit of an infeasible genome is so low that its negative ranks it after every sum.
    const values = run.scores.map(({ merit, costs }) => (!costs ? -merit : run.sum ? weigh(run.sum, costs) : 0));
    if (
      learnFrom(run.solver, run.offspring, values, problem) &&
      deviationOf(run.solver, problem) > TUNING.scout.lastDeviation
    ) {
      Object.assign(run, { offspring: drawOffspring(run.solver, problem), proposed: 0, scores: [] });
      return;
    }
    state.fruitless = run.solver.value < run.toBeat - 1e-3 ? 0 : state.fruitless + 1;
    state.run = null;
  }

  /**
   * The scale comes from the run's own first points, since a front that is caught in one basin may be far too narrow. The
   * first run aims at the middle, and the next ones lean to each end in turn.
   */
  private aim(run: Run, feasible: number[][]): void {
    const { random } = this.context;
    const turn = this.state.runs++;
    const leaning = (turn - 1) % feasible[0].length;
    const weights = feasible[0].map((_, i) =>
      turn === 0 || i === leaning ? 1 : TUNING.scout.sideWeight * random.double(),
    );
    const sum = weightedSum(weights, roughScale(feasible));
    run.sum = sum;
    run.toBeat = archiveOf(this.context).members.reduce(
      (least, { costs }) => Math.min(least, weigh(sum, costs)),
      Number.POSITIVE_INFINITY,
    );
    // The values that the solver has seen so far were on no scale.
    Object.assign(run.solver, { value: Number.POSITIVE_INFINITY, median: Number.POSITIVE_INFINITY, history: [] });
  }

  private begin(): Run {
    const { problem } = this;
    const { sigma, offspring } = TUNING.scout;
    const from = problem.randomPoints(1).map((share) => 0.25 + share / 2);
    const solver = startCma(from, sigma, offspring * usualOffspring(problem.dimension), problem, null);
    return { sum: null, solver, offspring: drawOffspring(solver, problem), proposed: 0, scores: [], toBeat: 0 };
  }
}
