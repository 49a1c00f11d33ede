import type { Steps } from "../../../evaluation/request.js";
import { distance } from "../cube.js";
import { type ArmName, FITTED } from "../fitted.js";
import type { Sample } from "../model/samples.js";
import type { EvaluatedPoint, NormalizedProblem, PointRequest, PointSteps } from "../normalized-problem.js";
import { measureResolution } from "../resolution.js";
import { isSeparable } from "../solvers/axes.js";
import { startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { admit } from "../solvers/shade.js";
import { canAffordTrend } from "../solvers/trend.js";
import { ARMS } from "./arms.js";
import { IterationBatcher } from "./batching.js";
import { isOverdue, polish } from "./local.js";
import { continueOpening, hasOpening, type Lead, startOpening } from "./opening.js";
import { creditAfter, sharesFor } from "./shares.js";
import { focusOf, learntShape, SEARCHERS, type Solver, stepSolver } from "./solver.js";

interface Arm {
  name: ArmName;
  /**
   * The arm's claim on the evaluations is its fixed `share` times its `credit`, which rises and falls with its success.
   */
  share: number;
  credit: number;
  /**
   * This adds up the arm's evaluations, each divided by its claim at the time. The arm with the lowest clock is next.
   */
  clock: number;
  restarts: number;
  solver: Solver | null;
  /** This was the island's best when the solver began. */
  toBeat: EvaluatedPoint;
  /** The solver has taken the lead, and a local search has been started from there. */
  descended: boolean;
}

export interface PortfolioState {
  arms: Arm[];
  /** This holds the island's first population, until every arm has begun. */
  known: EvaluatedPoint[];
  /** This says whether the genes are independent. It is null until that is tested, which follows the opening. */
  separable: boolean | null;
  /** This is the opening search, or later a local search from a new best. It goes before every arm. */
  descent: Lead | null;
}

type Owner = Arm | "descent" | "test";

export function freshPortfolio(
  problem: NormalizedProblem,
  known: EvaluatedPoint[],
  samples: readonly Sample[],
): PortfolioState {
  const exact = problem.plan.settings.algorithm === "auto" && !problem.noisy;
  const { point, value } = problem.champion;
  const arms = sharesFor(problem).map(({ name, share, delay }) => ({
    name,
    share,
    credit: 1,
    clock: delay * problem.dimension,
    restarts: 0,
    solver: null,
    toBeat: { point, value },
    descended: false,
  }));
  const descent = hasOpening(problem) ? startOpening(samples, problem) : null;
  return { arms, known, separable: exact ? null : false, descent };
}

/** The portfolio shares the evaluations among searches according to their success. It never looks at the budget. */
export class Portfolio {
  private readonly batcher: IterationBatcher<Owner>;

  constructor(
    readonly state: PortfolioState,
    private readonly problem: NormalizedProblem,
    private readonly size: number,
  ) {
    this.batcher = new IterationBatcher(problem, (owner, scores) => {
      // Even an iteration that asks for nothing advances the clock a little, so that every arm's turn comes.
      if (typeof owner === "object") owner.clock += Math.max(0.01, scores) / this.weightOf(owner);
    });
  }

  /** This runs whole iterations until `count` genomes are scored. None is left under way, so the state can be saved. */
  *spend(count: number): Steps {
    const { tracker } = this.problem;
    const end = tracker.asked + count;
    do {
      this.fillBatch();
      yield* this.batcher.advance();
    } while (tracker.asked < end && tracker.left > 0);
    while (this.batcher.busy) yield* this.batcher.advance();
  }

  /** A migrant can become the champion, but joins no population of "auto", so that the islands stay different. */
  immigrate(evaluated: EvaluatedPoint): void {
    const [{ name, solver }] = this.state.arms;
    if (name === "de" && solver?.kind === "shade") admit(solver, evaluated);
    this.problem.offer(evaluated);
  }

  /** This opens iterations until they fill a batch, or until every other arm is too far ahead of its share. */
  private fillBatch(): void {
    const { batcher, state, size } = this;
    const mostLead = size * FITTED.mostLead[this.problem.wide ? "wide" : "narrow"];
    while (batcher.width < this.problem.width) {
      if (state.descent && !batcher.has("descent")) batcher.open("descent", (request) => this.descend(request));
      else if (state.separable === null && state.descent && !this.problem.wide) return;
      else if (state.separable === null && !state.descent && !batcher.has("test"))
        batcher.open("test", () => this.test());
      else {
        const arm = this.nextArm();
        // Without this limit, an arm with large batches would get one whenever an arm with small ones has its turn.
        if (!arm || (batcher.busy && this.leadOf(arm) > mostLead)) return;
        batcher.open(arm, (request) => this.advance(arm, request));
      }
    }
  }

  private nextArm(): Arm | undefined {
    let next: Arm | undefined;
    for (const arm of this.state.arms) if (!(next && next.clock <= arm.clock) && !this.batcher.has(arm)) next = arm;
    return next;
  }

  /** This says how many evaluations the arm has had beyond its share. */
  private leadOf(arm: Arm): number {
    let behind = arm.clock;
    for (const { clock } of this.state.arms) behind = Math.min(behind, clock);
    return (arm.clock - behind) * this.weightOf(arm);
  }

  private weightOf({ name, share, credit, solver }: Arm): number {
    const { champion } = this.problem;
    // `localCma` starts at the champion, so it earns no boost for being there.
    const focus = name === "localCma" || champion.settled ? undefined : focusOf(solver, this.problem);
    const homing =
      focus &&
      focus.reach < FITTED.convergence.homing &&
      distance(focus.centre, champion.point) < FITTED.convergence.within * focus.reach;
    return (
      share *
      credit *
      (homing ? FITTED.boost.homing : solver && solver.value <= champion.value ? FITTED.boost.leading : 1)
    );
  }

  private *descend(request: PointRequest): PointSteps {
    const { state, problem } = this;
    const lead = state.descent as Lead;
    request.searcher = SEARCHERS[lead.kind];
    const going = yield* stepSolver(lead, problem);
    // A search from a newer champion may have replaced this one while it waited for its scores.
    if (state.descent !== lead) return;
    if (going && lead.kind !== "cma" && isOverdue(lead, problem)) state.descent = null;
    else if (lead.kind === "descent" || state.separable !== null) state.descent = going ? lead : null;
    else {
      const next = yield* continueOpening(lead, going, problem);
      if (state.descent === lead) state.descent = next;
    }
    if (!state.descent) this.handOver(lead, going);
  }

  private *test(): PointSteps {
    const { state, problem } = this;
    yield* measureResolution(problem);
    // The shares depend on the resolution.
    for (const { name, share, delay } of problem.findings.resolution > 0 ? sharesFor(problem) : []) {
      const arm = state.arms.find((other) => other.name === name);
      if (arm) Object.assign(arm, { share }, !problem.wide && { clock: delay * problem.dimension });
    }
    state.separable = yield* isSeparable(problem);
    const axes = state.arms.find(({ name }) => name === "axes");
    // Constraints tie genes together, whatever the score does.
    if (!state.separable || !axes || problem.plan.constrained) return;
    axes.clock = 0;
    axes.share *= FITTED.boost.separable;
  }

  private *begin(arm: Arm): PointSteps<Solver> {
    const { state, problem, size } = this;
    const { known, separable } = state;
    arm.toBeat = { point: problem.champion.point, value: problem.champion.value };
    arm.descended = false;
    const last = state.arms.every((other) => other === arm || other.solver || other.restarts > 0);
    if (last && separable !== null) state.known = [];
    const begun = ARMS[arm.name]({ problem, restarts: arm.restarts, known, size, separable });
    return "kind" in begun ? begun : yield* begun;
  }

  private *advance(arm: Arm, request: PointRequest): PointSteps {
    const { state, problem } = this;
    const { champion } = problem;
    if (arm.name === "trend" && !canAffordTrend(problem)) {
      arm.clock += 500 / this.weightOf(arm);
      return;
    }
    const solver = arm.solver ?? (yield* this.begin(arm));
    arm.solver = solver;
    request.searcher = SEARCHERS[solver.kind];
    const going = yield* stepSolver(solver, problem);
    if (arm.solver !== solver) return;
    const ahead = solver.value <= champion.value && solver.value < arm.toBeat.value;
    // A local search reaches the bottom of the basin in far fewer evaluations than this solver would.
    if (ahead && !arm.descended && this.canDescendFrom(solver) && (!going || this.isClosing(solver))) {
      arm.descended = true;
      state.descent = polish(learntShape(solver, problem), problem);
    }
    if (going) return;
    const won = (ahead || arm.descended) && distance(champion.point, arm.toBeat.point) > 1e-3;
    arm.credit = creditAfter(arm.name, arm.credit, solver, won);
    arm.solver = null;
    arm.restarts++;
  }

  private canDescendFrom({ kind }: Solver): boolean {
    const { noisy, champion } = this.problem;
    return this.state.arms.length > 1 && !noisy && !champion.settled && kind !== "descent" && kind !== "model";
  }

  /** This says whether the solver is converging on one optimum, and with a `point`, whether it is that one. */
  private isClosing(solver: Solver | null, point?: Float64Array): boolean {
    const focus = focusOf(solver, this.problem);
    return (
      focus !== undefined &&
      focus.reach < FITTED.convergence.closing &&
      (!point || distance(focus.centre, point) < 0.05)
    );
  }

  /**
   * A leading search that has used up its turn passes to the arm `localCma`, so that the other arms have their turns
   * again. If it is a descent that is stuck, CMA-ES goes on with the covariance that it learnt.
   */
  private handOver(descent: Lead, going: boolean): void {
    const { problem } = this;
    const { champion, dimension: n } = problem;
    const { arms } = this.state;
    const arm = arms.find(({ name }) => name === "localCma");
    if (!arm || descent.kind === "cma" || champion.settled || distance(descent.point, champion.point) > 1e-4) return;
    if (going) arm.solver = descent;
    else if (descent.kind === "model") return;
    else {
      const learnt = descent.metric.kind === "frame" && descent.iteration >= 0.9 * n && descent.blocked === 0;
      if (!learnt || arms.some(({ solver }) => this.isClosing(solver, champion.point))) return;
      const step = Math.max(1e-5, Math.min(0.01, 10 * descent.stride));
      arm.solver = startCma(champion.point, step, usualOffspring(n), problem, champion.shape);
    }
    arm.toBeat = { point: champion.point, value: champion.value };
    arm.descended = true;
    arm.credit = FITTED.credit.handedOver;
    arm.clock = Math.min(...arms.map(({ clock }) => clock));
  }
}
