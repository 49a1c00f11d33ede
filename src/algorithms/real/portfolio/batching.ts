import type { Steps } from "../../../evaluation/request.js";
import type { Arena, Order, Probing } from "../normalized-problem.js";

/** An iteration that is under way. */
export interface Lane<Owner> extends Order {
  owner: Owner;
  iteration: Probing;
}

/** Runs iterations of several searches side by side, so that those which ask for little still fill a batch. */
export class Lanes<Owner> {
  private lanes: Lane<Owner>[] = [];

  constructor(
    private readonly arena: Arena,
    /** Called whenever an iteration goes on, with the number of scores that it is given. */
    private readonly charge: (owner: Owner, scores: number) => void,
  ) {}

  /** How many genomes the next batch holds. */
  get width(): number {
    let genes = 0;
    for (const { points } of this.lanes) genes += points.length;
    return genes / this.arena.dimension;
  }

  get busy(): boolean {
    return this.lanes.length > 0;
  }

  has(owner: Owner): boolean {
    return this.lanes.some((lane) => lane.owner === owner);
  }

  /** Runs an iteration up to its first request. It may name the searcher on the order that it is given. */
  open(owner: Owner, iterate: (order: Order) => Probing): void {
    const order: Order = { searcher: "sampling", points: new Float64Array(0) };
    const lane = Object.assign(order, { owner, iteration: iterate(order) });
    if (this.resume(lane, [])) this.lanes.push(lane);
  }

  /** Scores one batch, and runs each iteration up to its next request or its end. */
  *advance(): Steps {
    const values = yield* this.arena.score(this.lanes);
    this.lanes = this.lanes.filter((lane, i) => this.resume(lane, values[i]));
  }

  private resume(lane: Lane<Owner>, values: number[]): boolean {
    this.charge(lane.owner, values.length);
    const next = lane.iteration.next(values);
    if (!next.done) lane.points = next.value;
    return !next.done;
  }
}
