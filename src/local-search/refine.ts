import { Call } from "../evaluation/call.js";
import type { Steps } from "../evaluation/request.js";
import type { EvaluationTracker } from "../evaluation/tracker.js";
import { confine, isActiveIn, isReal } from "../genome/genome.js";
import { inLowerBand, isInfeasible, scoreFloor, violationOf } from "../population/feasibility.js";
import { emptyPopulation, orient, type Population, sameGenes } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { Events } from "../result/trace.js";
import type { LocalSearch } from "../settings/local-search.js";
import { LOCAL_METHODS } from "./methods.js";
import { flipSign, type Objective } from "./objective.js";

/** The objective throws this to end a method that has spent the budget, or has found what it cannot better. */
const NO_FURTHER = Symbol("no further");
/** A batch of probes holds at most this many genes, so that a long genome's gradient does not need their square. */
const MOST_GENES_AT_ONCE = 2 ** 22;

/** Searches from the individual in `row`, and puts the best that it finds in its place. */
export function* refine(
  plan: Plan,
  tracker: EvaluationTracker,
  { method, maxIterations }: Pick<LocalSearch, "method" | "maxIterations">,
  { genes, merits }: Population,
  row: number,
  events: Events,
): Steps {
  const { length } = plan.space;
  const before = merits[row];
  if (!Number.isFinite(before) || (isInfeasible(plan, before) && !Number.isFinite(violationOf(before)))) return;
  const objective = new LocalObjective(plan, tracker, genes.slice(row * length, (row + 1) * length), before);
  try {
    if (method === "improve") yield* objective.improve();
    else if (objective.start.length > 0)
      yield* LOCAL_METHODS[method](objective, objective.start.slice(), objective.valueAt(before), maxIterations);
  } catch (thrown) {
    if (thrown !== NO_FURTHER) throw thrown;
  }
  genes.set(objective.best, row * length);
  merits[row] = objective.merit;
  if (!objective.repairing) events.localGain += objective.merit - before;
  else if (method !== "improve" && !isInfeasible(plan, objective.merit))
    yield* refine(plan, tracker, { method, maxIterations }, { genes, merits }, row, events);
}

/** Presents the problem around one genome as a function to minimise, over the genes that are free to move. */
class LocalObjective implements Objective {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly start: Float64Array;
  /** The start is infeasible, so what is minimised is the violation, until there is none. */
  readonly repairing: boolean;
  /** The start breaks `constraints`, so those are repaired before any limit of `subjectTo`. */
  private readonly screenedOut: boolean;
  best: Float64Array;
  private readonly free: number[];

  constructor(
    private readonly plan: Plan,
    private readonly tracker: EvaluationTracker,
    private readonly origin: Float64Array,
    public merit: number,
  ) {
    const { lower, upper } = plan.space;
    this.free = [...origin.keys()].filter(
      (gene) => lower[gene] < upper[gene] && isReal(plan.space, gene) && isActiveIn(plan.space, gene, origin),
    );
    this.repairing = isInfeasible(plan, merit);
    this.screenedOut = this.repairing && inLowerBand(merit);
    [this.lower, this.upper, this.start] = [lower, upper, origin].map((all) => this.freePart(all));
    this.best = origin;
  }

  /** Seen from a feasible start, an infeasible point is a wall, as a failed one is. */
  valueAt(merit: number): number {
    if (!isInfeasible(this.plan, merit)) return flipSign(merit);
    if (!this.repairing) return Number.POSITIVE_INFINITY;
    if (inLowerBand(merit) === this.screenedOut) return violationOf(merit);
    return this.screenedOut ? 0 : Number.POSITIVE_INFINITY;
  }

  *values(points: readonly Float64Array[]): Steps<number[]> {
    const { length } = this.origin;
    const values: number[] = [];
    const most = Math.ceil(MOST_GENES_AT_ONCE / length);
    for (let first = 0; first < points.length; first += most) {
      const probes = emptyPopulation(Math.min(most, points.length - first), length);
      for (let row = 0; row < probes.merits.length; row++) this.place(points[first + row], probes.genes, row * length);
      yield* this.score(probes);
      for (const merit of probes.merits) values.push(this.valueAt(merit));
    }
    return values;
  }

  *gradient(x: Float64Array): Steps<Float64Array | undefined> {
    if (!this.plan.problem.gradient || this.repairing) return undefined;
    const genes = new Float64Array(this.origin.length);
    this.place(x, genes, 0);
    const slopes = this.freePart(yield* this.call("gradient", genes));
    return slopes.every(Number.isFinite) ? slopes.map((slope) => -orient(this.plan.goal, slope)) : undefined;
  }

  *improve(): Steps {
    const { origin } = this;
    const improved = emptyPopulation(1, origin.length);
    improved.genes.set(yield* this.call("improve", origin));
    if (!sameGenes(improved.genes, 0, origin, 0, origin.length)) yield* this.score(improved);
  }

  private *call(name: "gradient" | "improve", genes: Float64Array): Steps<number[]> {
    const { island, tally } = this.tracker;
    // The generation is added to name the call's random stream, since a search that changes nothing leaves the count of
    // evaluations as it was.
    const call = new Call(name, Array.from(genes), island, tally.evaluations + tally.generation);
    yield call;
    return call.numbers(this.plan.space);
  }

  private *score(probes: Population): Steps {
    const { length } = this.origin;
    const scored = yield* this.tracker.scoreAll(probes);
    for (let row = 0; row < scored; row++) {
      if (probes.merits[row] <= this.merit) continue;
      this.merit = probes.merits[row];
      this.best = probes.genes.subarray(row * length, (row + 1) * length);
    }
    if (scored < probes.merits.length || this.merit === Number.POSITIVE_INFINITY) throw NO_FURTHER;
    if (this.repairing && this.merit > scoreFloor(this.plan)) throw NO_FURTHER;
  }

  private freePart(all: ArrayLike<number>): Float64Array {
    const part = new Float64Array(this.free.length);
    for (let i = 0; i < part.length; i++) part[i] = all[this.free[i]];
    return part;
  }

  /** The bounds are enforced here too, so that no slip in a method can reach the fitness. */
  private place(point: Float64Array, genes: Float64Array, at: number): void {
    const { free, origin } = this;
    genes.set(origin, at);
    for (let i = 0; i < free.length; i++) {
      if (!Number.isNaN(point[i])) genes[at + free[i]] = confine(this.plan.space, free[i], point[i]);
    }
  }
}
