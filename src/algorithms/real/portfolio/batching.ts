import type { Steps } from "../../../evaluation/request.js";
import type { NormalizedProblem, PointRequest, PointSteps } from "../normalized-problem.js";

const NO_POINTS = new Float64Array(0);

/** This iteration is under way, and waits for the values of its points. */
export interface OpenIteration<Owner> extends PointRequest {
  owner: Owner;
  iteration: PointSteps;
}

/** This runs iterations of several searches side by side, so that those which ask for little still fill a batch. */
export class IterationBatcher<Owner> {
  private pending: OpenIteration<Owner>[] = [];

  constructor(
    private readonly problem: NormalizedProblem,
    /** This is called whenever an iteration goes on, with the number of scores that it is given. */
    private readonly charge: (owner: Owner, scores: number) => void,
  ) {}

  /** The next batch holds this many genomes. */
  get width(): number {
    let genes = 0;
    for (const { points } of this.pending) genes += points.length;
    return genes / this.problem.dimension;
  }

  get busy(): boolean {
    return this.pending.length > 0;
  }

  has(owner: Owner): boolean {
    return this.pending.some((entry) => entry.owner === owner);
  }

  /**
   * This runs an iteration up to its first request. The iteration may set the `searcher` of the request that it is
   * given.
   */
  open(owner: Owner, iterate: (request: PointRequest) => PointSteps): void {
    const request: PointRequest = { searcher: "sampling", points: NO_POINTS, gradientAt: undefined };
    const entry = Object.assign(request, { owner, iteration: iterate(request) });
    if (this.resume(entry, [])) this.pending.push(entry);
  }

  /** This scores one batch, and runs each iteration up to its next request or its end. */
  *advance(): Steps {
    const values = yield* this.problem.score(this.pending);
    this.pending = this.pending.filter((entry, i) => this.resume(entry, values[i]));
  }

  private resume(entry: OpenIteration<Owner>, values: number[]): boolean {
    this.charge(entry.owner, values.length);
    const next = entry.iteration.next(values);
    if (next.done) return false;
    const asked = next.value;
    if (asked instanceof Float64Array) [entry.points, entry.gradientAt] = [asked, undefined];
    else [entry.points, entry.gradientAt] = [NO_POINTS, asked.gradientAt];
    return true;
  }
}
