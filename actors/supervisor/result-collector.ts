import { RunError } from "../../src/errors.js";
import { leaderOf, refuseEmpty, type Solution, type StopReason } from "../../src/result/result.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { IslandSnapshot } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";
import type { Term } from "./term.js";

/** A halted or hurried run waits this long for a worker that is deep in an evaluation. */
const GRACE_MS = 700;
const NEVER = Number.POSITIVE_INFINITY;

export type Cause = StopReason | "paused";

/** The state only moves forward. At its `deadline`, the collector goes on without the answers that it lacks. */
type State =
  /** The `missing` workers have yet to send their islands' solutions. */
  | { name: "gathering"; missing: Set<string>; deadline: number }
  /** The island with the best solution is running the last local search, and describing its champion. */
  | { name: "concluding"; worker: string; island: number; deadline: number }
  | { name: "done" };

/** Ends a run: it gathers every island's solution, and then has the island with the best one conclude. */
export class ResultCollector {
  private current: State;
  private readonly snapshots = new Map<string, IslandSnapshot[]>();
  /** The user has run out of time or patience, so the conclusion leaves out the last local search. */
  private hurried = false;

  /**
   * The islands stop at the end of `epoch`, or halt where they are if it is null. `solutions` holds what is known of
   * them already, which stands in for those whose workers do not answer a halt in time.
   */
  constructor(
    private readonly term: Term | undefined,
    readonly cause: Cause,
    private readonly epoch: number | null,
    readonly solutions: Solution[],
    now: number,
  ) {
    // Before the time limit, a halt waits for every worker until the run is hurried.
    const patient = epoch !== null || cause === "time";
    const deadline = !term ? now : patient ? NEVER : now + GRACE_MS;
    this.current = { name: "gathering", missing: new Set(term?.holdings.keys()), deadline };
    this.repeat();
  }

  get state(): State["name"] {
    return this.current.name;
  }

  /** The run was ended by the user or the clock, so lost islands are not evolved again. */
  get halting(): boolean {
    return this.epoch === null;
  }

  /** Gives the islands as they were before the conclusion, if every worker sent its own. */
  get checkpoint(): Checkpoint | undefined {
    const { term, snapshots } = this;
    if (!term || snapshots.size < term.holdings.size) return undefined;
    return {
      committedEpoch: term.committedEpoch,
      islands: [...snapshots.values()].flat().sort((a, b) => a.island - b.island),
    };
  }

  /** Ends without the conclusion, and puts the reason in the result. */
  giveUp(describeError: string): void {
    if (this.current.name === "concluding") this.solutions[this.current.island].describeError = describeError;
    this.current = { name: "done" };
  }

  /** Drops the rest of the last local search, and limits the wait for workers. */
  hurry(now: number): void {
    const { current } = this;
    if (this.hurried || current.name === "done") return;
    this.hurried = true;
    if (current.name === "concluding" || this.halting) current.deadline = Math.min(current.deadline, now + GRACE_MS);
    if (current.name === "concluding") this.repeat();
  }

  /** Takes in an answer, unless it is to another question than the one that is open. */
  collect({ worker, at, solutions, islands: snapshots, error }: MessageOf<"solutions">, now: number): void {
    const { current, term } = this;
    if (current.name === "done") return;
    const asked =
      current.name === "concluding"
        ? { at: "conclusion", islands: [current.island] }
        : { at: this.halting ? "halt" : "epoch", islands: term?.holdings.get(worker) };
    if (at !== asked.at || asked.islands?.join() !== solutions.map(({ island }) => island).join()) return;
    if (error !== undefined) throw new RunError(error);
    for (const solution of solutions) {
      // An island that has just gone back to a checkpoint has not found its champion again.
      const outdone = this.halting && solution.champion.merit < this.solutions[solution.island].champion.merit;
      if (!outdone) this.solutions[solution.island] = solution;
    }
    if (term?.holds(worker, snapshots)) this.snapshots.set(worker, snapshots);
    if (current.name === "gathering") current.missing.delete(worker);
    if (current.name === "concluding" || current.missing.size === 0) this.advance(now);
  }

  tick(now: number): void {
    if (this.current.name !== "done" && now >= this.current.deadline) this.advance(now);
  }

  /** Asks the open question again. */
  repeat(): void {
    const { term, current, epoch, hurried: hurry } = this;
    if (!term || current.name === "done") return;
    if (current.name === "gathering") {
      for (const worker of current.missing) term.tell(worker, { type: "finish", term: term.number, epoch });
      return;
    }
    const spent = this.solutions.reduce((sum, { tally }) => sum + tally.evaluations, 0);
    term.tell(current.worker, { type: "conclude", term: term.number, island: current.island, spent, hurry });
  }

  private advance(now: number): void {
    const { current } = this;
    const concludes = current.name === "gathering" && this.cause !== "paused";
    this.current = concludes ? this.conclusion(current.missing, now) : { name: "done" };
    this.repeat();
  }

  /** There is no conclusion if the worker with the best island is among the `silent`. */
  private conclusion(silent: Set<string>, now: number): State {
    if (this.cause !== "paused") refuseEmpty(this.solutions, this.cause);
    const { island } = leaderOf(this.solutions);
    const [worker] = [...(this.term?.holdings ?? [])].find(([, islands]) => islands.includes(island)) ?? [];
    if (worker === undefined || silent.has(worker)) return { name: "done" };
    return { name: "concluding", worker, island, deadline: this.hurried ? now + GRACE_MS : NEVER };
  }
}
