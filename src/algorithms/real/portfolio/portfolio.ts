import type { Steps } from "../../../evaluation/request.js";
import { distance } from "../cube.js";
import { type Arena, type Order, orderOf, type Probing, type Spot } from "../normalized-problem.js";
import { isSeparable } from "../solvers/axes.js";
import { type Descent, startDescent } from "../solvers/bfgs/descent.js";
import { startCma } from "../solvers/cma/cma.js";
import { usualOffspring } from "../solvers/cma/rates.js";
import { admit } from "../solvers/shade.js";
import { ARMS, type ArmName } from "./arms.js";
import { Lanes } from "./batching.js";
import { focusOf, learntShape, type Run, SEARCHERS, stepRun } from "./solver.js";
import { claimsFor, creditAfter } from "./tuning.js";

interface Arm {
  name: ArmName;
  /** Its claim on the evaluations before anything is known, and what its results have multiplied that by. */
  share: number;
  credit: number;
  /** The evaluations that it has had, each divided by its claim at the time. The arm that is furthest behind is next. */
  clock: number;
  runs: number;
  run: Run | null;
  /** The island's best when the run began. */
  toBeat: Spot;
  /** The run has taken the lead, and a descent has been started from there. */
  polished: boolean;
}

export interface PortfolioState {
  arms: Arm[];
  /** The island's first population, until every arm has begun. */
  known: Spot[];
  /** Null until it has been tested, which follows the opening descent. */
  separable: boolean | null;
  /** A descent from a new best, which goes before every arm. */
  polish: Descent | null;
}

type Owner = Arm | "polish" | "test";

/** What multiplies the share of a run that holds the island's best, of one that homes in on it, and of `axes` where genes do not interact. */
const BOOST = { leading: 3.2, homing: 5, separable: 12 };
/** In widths: a run whose reach is less may be homing in on the best, and is closing in on one optimum. */
const HOMING = 0.015;
const CLOSING = 0.008;
/** Up to this population the opening descent runs alone, since on a smooth problem all else is wasted. */
const MOST_IN_NARROW_ISLAND = 52;

export function freshPortfolio(arena: Arena, known: Spot[]): PortfolioState {
  const probing = arena.plan.settings.algorithm === "auto" && !arena.noisy;
  const { point, value } = arena.best;
  const arms = claimsFor(arena).map(({ name, share, delay }) => ({
    name,
    share,
    credit: 1,
    clock: delay * arena.dimension,
    runs: 0,
    run: null,
    toBeat: { point, value },
    polished: false,
  }));
  // On a smooth problem every island's opening would end in the same place.
  const opens = probing && arena.tracker.island % 2 === 0;
  const polish = opens ? startDescent(arena.best, 0.33, arena, null) : null;
  return { arms, known, separable: probing ? null : false, polish };
}

/** Shares the evaluations among searches by what each has brought. It never looks at the budget. */
export class Portfolio {
  private readonly lanes: Lanes<Owner>;

  constructor(
    readonly state: PortfolioState,
    private readonly arena: Arena,
    private readonly size: number,
  ) {
    this.lanes = new Lanes(arena, (owner, scores) => {
      // Even an iteration that asks for nothing takes a little time, so that every arm's turn comes.
      if (typeof owner === "object") owner.clock += Math.max(0.01, scores) / this.claimOf(owner);
    });
  }

  /** Whole iterations, until `count` genomes are scored. None is under way at the end, so the state can be saved. */
  *spend(count: number): Steps {
    const { tracker } = this.arena;
    const end = tracker.tally.evaluations + count;
    do {
      this.fillBatch();
      yield* this.lanes.advance();
    } while (tracker.tally.evaluations < end && tracker.left > 0);
    while (this.lanes.busy) yield* this.lanes.advance();
  }

  /** A migrant is the new best to hop from and to beat, but it joins no population of `auto`: that keeps islands apart. */
  welcome(spot: Spot): void {
    const [{ name, run }] = this.state.arms;
    if (name === "de" && run?.kind === "shade") admit(run, spot);
    this.arena.offer(spot);
  }

  /** Opens iterations until they fill a batch, or no other search is nearly due. */
  private fillBatch(): void {
    const { lanes, state, size } = this;
    while (lanes.width < this.arena.width) {
      if (state.polish && !lanes.has("polish")) lanes.open("polish", (order) => this.polish(order));
      else if (state.separable === null && state.polish && size <= MOST_IN_NARROW_ISLAND) return;
      else if (state.separable === null && !state.polish && !lanes.has("test")) lanes.open("test", () => this.test());
      else {
        const arm = this.nextArm();
        // Else one that asks for much would live off the turns of one that asks for little.
        if (!arm || (lanes.busy && this.leadOf(arm) > size / 2)) return;
        lanes.open(arm, (order) => this.advance(arm, order));
      }
    }
  }

  private nextArm(): Arm | undefined {
    let next: Arm | undefined;
    for (const arm of this.state.arms) if (!(next && next.clock <= arm.clock) && !this.lanes.has(arm)) next = arm;
    return next;
  }

  /** How many evaluations the arm has had beyond its due. */
  private leadOf(arm: Arm): number {
    let behind = arm.clock;
    for (const { clock } of this.state.arms) behind = Math.min(behind, clock);
    return (arm.clock - behind) * this.claimOf(arm);
  }

  private claimOf({ name, share, credit, run }: Arm): number {
    const { best } = this.arena;
    // `near` starts at the best, so being there says nothing for it.
    const focus = name === "near" || best.settled ? undefined : focusOf(run, this.arena);
    const homing = focus && focus.reach < HOMING && distance(focus.centre, best.point) < 4.5 * focus.reach;
    return share * credit * (homing ? BOOST.homing : run && run.value <= best.value ? BOOST.leading : 1);
  }

  private *polish(order: Order): Probing {
    const { state, arena } = this;
    const descent = state.polish as Descent;
    order.searcher = SEARCHERS.descent;
    const going = yield* stepRun(descent, arena);
    // A newer best may have taken its place meanwhile.
    if (state.polish !== descent || (going && descent.iteration < 100 + 8 * arena.dimension)) return;
    state.polish = null;
    this.handOver(descent, going);
  }

  private *test(): Probing {
    const { state, arena } = this;
    const [a, b] = orderOf(state.known.map(({ value }) => value)).map((i) => state.known[i]);
    state.separable = yield* isSeparable(a, b, arena);
    const axes = state.arms.find(({ name }) => name === "axes");
    // Constraints tie genes together, whatever the score does.
    if (!state.separable || !axes || arena.plan.constrained) return;
    axes.clock = 0;
    axes.share *= BOOST.separable;
  }

  private *begin(arm: Arm): Probing<Run> {
    const { state, arena, size } = this;
    const { known, separable } = state;
    arm.toBeat = { point: arena.best.point, value: arena.best.value };
    arm.polished = false;
    const last = state.arms.every((other) => other === arm || other.run || other.runs > 0);
    if (last && separable !== null) state.known = [];
    const begun = ARMS[arm.name]({ arena, runs: arm.runs, known, size, separable });
    return "kind" in begun ? begun : yield* begun;
  }

  private *advance(arm: Arm, order: Order): Probing {
    const { state, arena } = this;
    const { best } = arena;
    const run = arm.run ?? (yield* this.begin(arm));
    arm.run = run;
    order.searcher = SEARCHERS[run.kind];
    const going = yield* stepRun(run, arena);
    if (arm.run !== run) return;
    const ahead = run.value <= best.value && run.value < arm.toBeat.value;
    // A descent finishes a bowl in a fraction of the evaluations.
    if (ahead && !arm.polished && this.canPolish(run) && (!going || this.isClosing(run))) {
      arm.polished = true;
      state.polish = startDescent(best, 1e-3, arena, learntShape(run, arena));
    }
    if (going) return;
    const won = (ahead || arm.polished) && distance(best.point, arm.toBeat.point) > 1e-3;
    arm.credit = creditAfter(arm.name, arm.credit, run, won);
    arm.run = null;
    arm.runs++;
  }

  private canPolish({ kind }: Run): boolean {
    const { noisy, best } = this.arena;
    return this.state.arms.length > 1 && !noisy && !best.settled && kind !== "descent";
  }

  /** Whether the run is closing in on one optimum, and with `point` whether that is the one. */
  private isClosing(run: Run | null, point?: Float64Array): boolean {
    const focus = focusOf(run, this.arena);
    return focus !== undefined && focus.reach < CLOSING && (!point || distance(focus.centre, point) < 0.05);
  }

  /**
   * A polish that leads but has not settled passes to the arm `near`, so that the others have their turns again.
   * If it is stuck, CMA-ES goes on with the shape that it learnt.
   */
  private handOver(descent: Descent, going: boolean): void {
    const { arena } = this;
    const { best, dimension: n } = arena;
    const { arms } = this.state;
    const arm = arms.find(({ name }) => name === "near");
    if (!arm || best.settled || distance(descent.point, best.point) > 1e-4) return;
    if (going) arm.run = descent;
    else {
      const learnt = descent.metric.kind === "frame" && descent.iteration >= 0.9 * n && descent.barred === 0;
      if (!learnt || arms.some(({ run }) => this.isClosing(run, best.point))) return;
      const step = Math.max(1e-5, Math.min(0.01, 10 * descent.stride));
      arm.run = startCma(best.point, step, usualOffspring(n), arena, best.shape);
    }
    arm.toBeat = { point: best.point, value: best.value };
    arm.polished = true;
    arm.credit = 3;
    arm.clock = Math.min(...arms.map(({ clock }) => clock));
  }
}
