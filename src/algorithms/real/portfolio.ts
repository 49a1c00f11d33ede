import { largest } from "../../local/algebra.js";
import type { Asking } from "../../request.js";
import type { Algorithm } from "../names.js";
import { type Arena, distance, orderOf, type Spot } from "./arena.js";
import { ARMS, type ArmName, type Run, SEARCHERS, stepRun } from "./arms.js";
import { isSeparable } from "./axes.js";
import { reachOf, startCma } from "./cma.js";
import { usualOffspring } from "./cma-rates.js";
import { MOST_GENES_IN_FULL, shapedLike } from "./covariance.js";
import { type Newton, shapeOf, startNewton } from "./newton.js";
import { admit } from "./shade.js";
import { MOST_GENES_IN_TREND } from "./trend.js";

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
  polished: boolean;
}

export interface PortfolioState {
  arms: Arm[];
  known: Spot[];
  /** Null until it has been tested. */
  separable: boolean | null;
  /** A descent from a new best, which goes before every arm. */
  polish: Newton | null;
}

type Shares = Partial<Record<ArmName, number>>;

/** What each island leans to, in turn, so that islands do not all make the same search. */
const LEANINGS: Shares[] = [{}, { restart: 6, hop: 3 }, { wide: 4 }, { swarm: 8, axes: 4 }];

/** A run that holds the island's best gets this many times its share. */
const LEAD = 3;
/** The credit of a run that takes over from a stuck descent. */
const HANDOVER_CREDIT = 30;
/** CMA-ES is closing in on one optimum when no gene's deviation is above this share of its width. */
const CLOSING = 6e-3;

function sharesOf(algorithm: Algorithm, { noisy, dimension }: Arena): Shares {
  if (algorithm === "cmaes" || algorithm === "de") return { [algorithm]: 1 };
  // Differences of noisy scores say nothing.
  if (noisy) return { wide: 1, swarm: 0.3 };
  const shares = { wide: 1, restart: 0.4, axes: 0.2, hop: 0.15, near: 0.15, swarm: 0.05 };
  return dimension <= MOST_GENES_IN_TREND ? { ...shares, trend: 0.7 } : shares;
}

/** In evaluations a gene. CMA-ES and the trend go first, so that a short run is not spread over every search. */
const DELAYS: Shares = { wide: 0, trend: 30 };
const USUAL_DELAY = 300;

export function freshPortfolio(algorithm: Algorithm, arena: Arena, island: number, known: Spot[]): PortfolioState {
  const probing = algorithm === "auto" && !arena.noisy;
  const { point, value } = arena.best;
  const arms = (Object.entries(sharesOf(algorithm, arena)) as [ArmName, number][]).map(([name, share]) => ({
    name,
    share: share * (LEANINGS[island % LEANINGS.length][name] ?? 1),
    credit: 1,
    clock: (DELAYS[name] ?? USUAL_DELAY) * arena.dimension,
    runs: 0,
    run: null,
    toBeat: { point, value },
    polished: false,
  }));
  return { arms, known, separable: probing ? null : false, polish: probing ? startNewton(arena.best, 0.1) : null };
}

/** A new best somewhere else doubles an arm's credit. A run without one costs it some, and a short descent least. */
function creditAfter({ name, credit }: Arm, run: Run, won: boolean): number {
  const [least, most] = name === "wide" ? [0.25, 2] : [0.3, 6];
  return Math.min(most, Math.max(least, credit * (won ? 2 : run.kind === "newton" ? 0.9 : 0.55)));
}

/** Shares the evaluations among searches by what each has brought. It never looks at the budget. */
export class Portfolio {
  constructor(
    readonly state: PortfolioState,
    private readonly arena: Arena,
    private readonly size: number,
  ) {}

  /** One iteration of one search. */
  *step(): Asking {
    const { state, arena } = this;
    const { account } = arena;
    if (state.polish) {
      account.searcher = SEARCHERS.newton;
      if (yield* stepRun(state.polish, arena)) return;
      this.handOver(state.polish);
      state.polish = null;
    } else if (state.separable === null) yield* this.testSeparability();
    else {
      const arm = state.arms.reduce((behind, other) => (other.clock < behind.clock ? other : behind));
      const before = account.tally.evaluations;
      yield* this.advance(arm);
      const leading = arm.run !== null && arm.run.value <= arena.best.value;
      arm.clock += Math.max(1, account.tally.evaluations - before) / (arm.share * arm.credit * (leading ? LEAD : 1));
    }
  }

  /** A migrant is the new best to hop from and to beat, but it joins no population of `auto`: that keeps islands apart. */
  welcome(spot: Spot): void {
    const [{ name, run }] = this.state.arms;
    if (name === "de" && run?.kind === "shade") admit(run, spot);
    this.arena.offer(spot.point, spot.value);
  }

  private *testSeparability(): Asking {
    const { state, arena } = this;
    const [a, b] = orderOf(state.known.map(({ value }) => value)).map((i) => state.known[i]);
    arena.account.searcher = SEARCHERS.axes;
    state.separable = yield* isSeparable(a, b, arena);
    for (const arm of state.arms) {
      if (state.separable && arm.name === "axes") Object.assign(arm, { clock: 0, share: 8 * arm.share });
    }
  }

  private *begin(arm: Arm): Asking<Run> {
    const { state, arena, size } = this;
    const { account, best } = arena;
    account.searcher = "sampling";
    arm.toBeat = { point: best.point, value: best.value };
    arm.polished = false;
    const { known, separable } = state;
    if (state.arms.every((other) => other === arm || other.run || other.runs > 0)) state.known = [];
    const begun = ARMS[arm.name]({ arena, runs: arm.runs, known, size, island: account.island, separable });
    return "kind" in begun ? begun : yield* begun;
  }

  private *advance(arm: Arm): Asking {
    const { state, arena } = this;
    const { account, best } = arena;
    arm.run ??= yield* this.begin(arm);
    const { run } = arm;
    account.searcher = SEARCHERS[run.kind];
    const going = yield* stepRun(run, arena);
    const ahead = run.value <= best.value && run.value < arm.toBeat.value;
    const closing = !going || (run.kind === "cma" && reachOf(run) < CLOSING);
    // A descent finishes a smooth bowl in a fraction of the evaluations.
    if (ahead && closing && this.polishes && !arm.polished && !best.settled && run.kind !== "newton") {
      arm.polished = true;
      state.polish = startNewton(best, 1e-3);
    }
    if (going) return;
    arm.credit = creditAfter(arm, run, (ahead || arm.polished) && distance(best.point, arm.toBeat.point) > 1e-3);
    arm.run = null;
    arm.runs++;
  }

  /** A descent that leads but has not settled is stuck on a kink. CMA-ES goes on, with the shape that it learnt. */
  private handOver(descent: Newton): void {
    const { best, dimension: n } = this.arena;
    const { arms } = this.state;
    const arm = arms.find(({ name }) => name === "near");
    if (!arm || best.settled || distance(descent.point, best.point) > 1e-4) return;
    if (n > MOST_GENES_IN_FULL || descent.updates.length < n) return;
    const isThere = ({ run }: Arm) =>
      run?.kind === "cma" && reachOf(run) < CLOSING && distance(run.mean, best.point) < 0.05;
    if (arms.some(isThere)) return;
    const stride = Math.max(...descent.updates.slice(-n).map(({ step }) => largest(step)));
    arm.run = startCma(best.point, Math.max(1e-5, Math.min(0.01, stride)), usualOffspring(n));
    arm.run.covariance = shapedLike(shapeOf(descent), n);
    arm.toBeat = { point: best.point, value: best.value };
    arm.polished = true;
    arm.credit = HANDOVER_CREDIT;
    arm.clock = Math.min(...arms.map(({ clock }) => clock));
  }

  private get polishes(): boolean {
    return this.state.arms.length > 1 && !this.arena.noisy;
  }
}
