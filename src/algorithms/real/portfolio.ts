import type { Asking } from "../../request.js";
import type { Algorithm } from "../names.js";
import { type Arena, distance, orderOf, type Spot } from "./arena.js";
import { ARMS, type ArmName, type Run, SEARCHERS, stepRun } from "./arms.js";
import { isSeparable } from "./axes.js";
import { reachOf } from "./cma.js";
import { type Newton, startNewton } from "./newton.js";
import { admit } from "./shade.js";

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

export function freshPortfolio(algorithm: Algorithm, arena: Arena, island: number, known: Spot[]): PortfolioState {
  let shares: Shares = { wide: 1, restart: 0.2, axes: 0.15, hop: 0.15, near: 0.15, swarm: 0.1 };
  // Differences of noisy scores say nothing.
  if (arena.noisy) shares = { wide: 1, swarm: 0.3 };
  if (algorithm === "cmaes" || algorithm === "de") shares = { [algorithm]: 1 };
  const probing = algorithm === "auto" && !arena.noisy;
  const { point, value } = arena.best;
  const arms = (Object.keys(shares) as ArmName[]).map((name) => ({
    name,
    share: (shares[name] ?? 0) * (LEANINGS[island % LEANINGS.length][name] ?? 1),
    credit: 1,
    clock: name === "wide" ? 0 : 300 * arena.dimension,
    runs: 0,
    run: null,
    toBeat: { point, value },
    polished: false,
  }));
  return { arms, known, separable: probing ? null : false, polish: probing ? startNewton(arena.best, 0.1) : null };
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
      if (!(yield* stepRun(state.polish, arena))) state.polish = null;
    } else if (state.separable === null) yield* this.testSeparability();
    else {
      const arm = state.arms.reduce((behind, other) => (other.clock < behind.clock ? other : behind));
      const before = account.tally.evaluations;
      yield* this.advance(arm);
      const leading = arm.run !== null && arm.run.value <= arena.best.value;
      arm.clock += Math.max(1, account.tally.evaluations - before) / (arm.share * arm.credit * (leading ? 3 : 1));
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

  private *advance(arm: Arm): Asking {
    const { state, arena, size } = this;
    const { account, best } = arena;
    if (!arm.run) {
      account.searcher = "sampling";
      arm.toBeat = { point: best.point, value: best.value };
      arm.polished = false;
      const { known, separable } = state;
      const begun = ARMS[arm.name]({
        arena,
        runs: arm.runs,
        known,
        size,
        island: account.island,
        separable: !!separable,
      });
      arm.run = "kind" in begun ? begun : yield* begun;
      if (state.arms.every(({ run, runs }) => run || runs > 0)) state.known = [];
    }
    const { run } = arm;
    account.searcher = SEARCHERS[run.kind];
    const going = yield* stepRun(run, arena);
    const ahead = run.value <= best.value && run.value < arm.toBeat.value;
    const closing = !going || (run.kind === "cma" && reachOf(run) < 3e-3);
    if (ahead && closing && this.polishes && !arm.polished && !best.settled && run.kind !== "newton") {
      arm.polished = true;
      state.polish = startNewton(best, 1e-3);
    }
    if (going) return;
    const won = (ahead || arm.polished) && distance(best.point, arm.toBeat.point) > 1e-3;
    const [least, most] = arm.name === "wide" ? [0.5, 2] : [0.3, 6];
    const cost = run.kind === "newton" ? 0.9 : 0.7;
    arm.credit = Math.min(most, Math.max(least, arm.credit * (won ? 2 : cost)));
    arm.run = null;
    arm.runs++;
  }

  private get polishes(): boolean {
    return this.state.arms.length > 1 && !this.arena.noisy;
  }
}
