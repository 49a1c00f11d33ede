import { RunError } from "../../src/errors.js";
import type { StopReason } from "../../src/result/result.js";
import { leaderOf, refuseEmpty, type Solution } from "../../src/result/result.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { IslandSnapshot } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";
import type { Term } from "./term.js";

/** How long a halted run waits for a worker that is deep in an evaluation. */
const GRACE_MS = 700;

export type Cause = StopReason | "paused";

/** The end of a run: collects every island's solution, and has the island with the best one conclude. */
export class ResultCollector {
  private readonly missing: Set<string>;
  private readonly silent = new Set<string>();
  private leader: { worker: string; island: number } | undefined = undefined;
  private deadline = Number.POSITIVE_INFINITY;
  private readonly snapshots = new Map<string, IslandSnapshot[]>();
  private hurried = false;
  done = false;

  /**
   * With no `epoch`, the islands halt where they are. `solutions` is what is known of them already, which stands
   * in for those whose workers do not answer a halt in time.
   */
  constructor(
    private readonly term: Term | undefined,
    readonly cause: Cause,
    private readonly epoch: number | null,
    readonly solutions: Solution[],
    now: number,
  ) {
    this.missing = new Set(term?.holdings.keys());
    // At the time limit, the wait lasts until the run is hurried.
    if (epoch === null && (cause !== "time" || !term)) this.deadline = now + (term ? GRACE_MS : 0);
    this.repeat();
  }

  get halting(): boolean {
    return this.epoch === null;
  }

  /** The islands as they ended, before the conclusion, if all were heard from. */
  get checkpoint(): Checkpoint | undefined {
    const { term, snapshots } = this;
    if (!term || snapshots.size < term.holdings.size) return undefined;
    return {
      committedEpoch: term.committedEpoch,
      islands: [...snapshots.values()].flat().sort((a, b) => a.island - b.island),
    };
  }

  /** Ends without the conclusion. */
  giveUp(describeError: string): void {
    if (this.leader) this.solutions[this.leader.island].describeError = describeError;
    this.done = true;
  }

  /** The solutions are in, and only the conclusion is left. */
  get concluding(): boolean {
    return this.leader !== undefined;
  }

  /** Does without the rest of the last local search, for a user who has run out of time or patience. */
  hurry(now: number): void {
    if (this.hurried) return;
    this.hurried = true;
    if (this.leader || this.halting) this.deadline = Math.min(this.deadline, now + GRACE_MS);
    if (this.leader) this.repeat();
  }

  collect({ worker, at, solutions, islands: snapshots, error }: MessageOf<"solutions">, now: number): void {
    const expected = this.leader ? "conclusion" : this.halting ? "halt" : "epoch";
    const islands = this.leader ? [this.leader.island] : this.term?.holdings.get(worker);
    if (at !== expected || islands?.join() !== solutions.map(({ island }) => island).join()) return;
    if (error !== undefined) throw new RunError(error);
    for (const solution of solutions) {
      // An island that has just gone back to a checkpoint has not found its best again.
      const outdone = this.halting && solution.champion.merit < this.solutions[solution.island].champion.merit;
      if (!outdone) this.solutions[solution.island] = solution;
    }
    if (this.term?.holds(worker, snapshots)) this.snapshots.set(worker, snapshots);
    if (this.leader) this.done = true;
    else if (this.missing.delete(worker) && this.missing.size === 0) this.conclude(now);
  }

  tick(now: number): void {
    if (now < this.deadline) return;
    for (const worker of this.missing) this.silent.add(worker);
    if (this.leader) this.done = true;
    else this.conclude(now);
  }

  repeat(): void {
    const { term, leader, epoch, hurried: hurry } = this;
    const spent = this.solutions.reduce((sum, { tally }) => sum + tally.evaluations, 0);
    if (leader) term?.tell(leader.worker, { type: "conclude", term: term.number, island: leader.island, spent, hurry });
    else for (const worker of this.missing) term?.tell(worker, { type: "finish", term: term.number, epoch });
  }

  private conclude(now: number): void {
    if (this.cause === "paused") {
      this.done = true;
      return;
    }
    refuseEmpty(this.solutions, this.cause);
    const { island } = leaderOf(this.solutions);
    const [worker] = [...(this.term?.holdings ?? [])].find(([, islands]) => islands.includes(island)) ?? [];
    if (worker === undefined || this.silent.has(worker)) {
      this.done = true;
      return;
    }
    this.leader = { worker, island };
    this.deadline = this.hurried ? now + GRACE_MS : Number.POSITIVE_INFINITY;
    this.repeat();
  }
}
