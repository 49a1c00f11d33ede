import { leaderOf, refuseEmpty, type Solution } from "../../src/result.js";
import type { StopReason } from "../../src/stop-rules.js";
import type { MessageOf } from "../messages/message.js";
import type { Term } from "./term.js";

/** How long a halted run waits for a worker that is deep in an evaluation. */
const GRACE_MS = 700;

/** The end of a run: collects every island's solution, and has the island with the best one conclude. */
export class Harvest {
  private readonly missing: Set<string>;
  private readonly silent = new Set<string>();
  private leader: { worker: string; island: number } | undefined = undefined;
  private deadline = Number.POSITIVE_INFINITY;
  done = false;

  /**
   * With no `epoch`, the islands halt where they are. `solutions` is what is known of them already, which stands
   * in for those whose workers do not answer a halt in time.
   */
  constructor(
    private readonly term: Term | undefined,
    readonly stop: StopReason,
    private readonly epoch: number | null,
    readonly solutions: Solution[],
    now: number,
  ) {
    this.missing = new Set(term?.holdings.keys());
    if (epoch === null) this.deadline = now + (term ? GRACE_MS : 0);
    this.repeat();
  }

  get halting(): boolean {
    return this.epoch === null;
  }

  /** The solutions are in, and only the conclusion is left. */
  get concluding(): boolean {
    return this.leader !== undefined;
  }

  /** Stops waiting soon, for a user who has run out of time or patience. */
  hurry(now: number): void {
    this.deadline = Math.min(this.deadline, now + GRACE_MS);
  }

  collect({ worker, at, solutions }: MessageOf<"solutions">, now: number): void {
    const expected = this.leader ? "conclusion" : this.halting ? "halt" : "epoch";
    const islands = this.leader ? [this.leader.island] : this.term?.holdings.get(worker);
    if (at !== expected || islands?.join() !== solutions.map(({ island }) => island).join()) return;
    for (const solution of solutions) {
      // An island that has just gone back to a checkpoint has not found its best again.
      const outdone = this.halting && solution.champion.merit < this.solutions[solution.island].champion.merit;
      if (!outdone) this.solutions[solution.island] = solution;
    }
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
    const { term, leader, epoch } = this;
    if (leader) term?.tell(leader.worker, { type: "conclude", term: term.number, island: leader.island });
    else for (const worker of this.missing) term?.tell(worker, { type: "finish", term: term.number, epoch });
  }

  private conclude(now: number): void {
    refuseEmpty(this.solutions, this.stop);
    const { island } = leaderOf(this.solutions);
    const [worker] = [...(this.term?.holdings ?? [])].find(([, islands]) => islands.includes(island)) ?? [];
    if (worker === undefined || this.silent.has(worker)) {
      this.done = true;
      return;
    }
    this.leader = { worker, island };
    if (this.halting) this.deadline = now + GRACE_MS;
    this.repeat();
  }
}
