import { RunError } from "../../src/errors.js";
import { balancedGenes, unitedFronts } from "../../src/result/front.js";
import { leaderOf, refuseEmpty, type Solution, type StopReason } from "../../src/result/result.js";
import type { Checkpoint } from "../checkpoint/checkpoint.js";
import type { IslandSnapshot } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";
import type { Progress } from "../messages/runs.js";
import type { Term } from "./term.js";

/** A halted or hurried run waits this long for a worker's answer, in case it is deep in an evaluation. */
const ANSWER_MS = 700;
/** A shorter wait for evaluations than this is not worth a word to the user. */
const NOTICEABLE_MS = 300;
const NEVER = Number.POSITIVE_INFINITY;

export type Cause = StopReason | "paused";

/** The state only moves forward. At its `deadline`, the collector goes on without the answers that it lacks. */
type State =
  /** The `missing` workers have yet to send their islands' solutions. */
  | { name: "gathering"; missing: Set<string>; deadline: number }
  /** The island with the best solution is running the last local search, and describing its champion. */
  | { name: "concluding"; worker: string; island: number; best: Float64Array | undefined; deadline: number }
  | { name: "done" };

/** Ends a run: it gathers every island's solution, and then has the island with the best one conclude. */
export class ResultCollector {
  private current: State;
  private readonly snapshots = new Map<string, IslandSnapshot[]>();
  /** The user has run out of time or patience, so the conclusion leaves out the last local search. */
  private hurried = false;
  /** A halt waits for the evaluations in flight until this time. It is undefined if it does not, or no longer. */
  private drainUntil: number | undefined;
  private readonly beganAt: number;
  private readonly inFlight = new Map<string, number>();
  /** These islands have not yet replayed all that they had counted in an earlier term. */
  private readonly behind = new Set<number>();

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
    drainMs = 0,
  ) {
    // Before the time limit, a halt waits for every worker until the run is hurried.
    const patient = epoch !== null || cause === "time";
    const deadline = !term ? now : patient ? NEVER : now + drainMs + ANSWER_MS;
    this.beganAt = now;
    this.drainUntil = drainMs > 0 ? now + drainMs : undefined;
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

  /** Gives the islands as they were before the conclusion, if every worker sent its own and none is catching up. */
  get checkpoint(): Checkpoint | undefined {
    const { term, snapshots } = this;
    if (!term || term.catchingUp || snapshots.size < term.holdings.size) return undefined;
    return {
      committedEpoch: term.committedEpoch,
      islands: [...snapshots.values()].flat().sort((a, b) => a.island - b.island),
    };
  }

  /** Says what a halt is waiting for, if that is evaluations. */
  awaited(now: number): Progress["awaited"] {
    const { current, drainUntil, term } = this;
    if (current.name !== "gathering" || drainUntil === undefined || !term?.underWay) return undefined;
    if (now - this.beganAt < NOTICEABLE_MS) return undefined;
    let evaluations = 0;
    // A worker that scores for itself says nothing until its evaluation has ended.
    for (const worker of current.missing) evaluations += this.inFlight.get(worker) ?? +!term.master;
    return evaluations > 0 ? { evaluations, seconds: (drainUntil - now) / 1000 } : undefined;
  }

  /** Takes in what a worker has done while it waits for its evaluations. */
  hearReport({ worker, inFlight }: MessageOf<"report">, known: (island: number) => Solution): void {
    const { current, term } = this;
    if (current.name !== "gathering" || !current.missing.has(worker)) return;
    if (inFlight > 0) this.inFlight.set(worker, inFlight);
    for (const island of term?.holdings.get(worker) ?? []) this.solutions[island] = known(island);
  }

  /** A halt does not wait for a worker that is gone. */
  forget(worker: string, now: number): void {
    const { current } = this;
    if (current.name === "concluding" && current.worker === worker) this.current = { name: "done" };
    if (current.name !== "gathering" || !current.missing.delete(worker)) return;
    if (current.missing.size === 0) this.advance(now);
  }

  /** Ends without the conclusion, and puts the reason in the result. */
  giveUp(describeError: string): void {
    if (this.current.name === "concluding") this.solutions[this.current.island].describeError = describeError;
    this.current = { name: "done" };
  }

  /** Lets a halt wait for evaluations for `drainMs` more at most. */
  limitDrain(now: number, drainMs: number): void {
    const { current } = this;
    if (current.name !== "gathering" || !this.halting) return;
    if (this.drainUntil !== undefined) this.drainUntil = Math.min(this.drainUntil, now + drainMs);
    current.deadline = Math.min(current.deadline, (this.drainUntil ?? now) + ANSWER_MS);
  }

  /** Drops the rest of the last local search, and limits the wait for the conclusion. */
  hurry(now: number): void {
    const { current } = this;
    if (this.hurried || current.name === "done") return;
    this.hurried = true;
    if (current.name !== "concluding") return;
    current.deadline = Math.min(current.deadline, now + ANSWER_MS);
    this.repeat();
  }

  /** Takes in a worker's solutions, unless they answer an earlier request than the one that is open. */
  collect({ worker, at, solutions, islands: snapshots, error }: MessageOf<"solutions">, now: number): void {
    const { current, term } = this;
    if (current.name === "done") return;
    const asked =
      current.name === "concluding"
        ? { at: "conclusion", islands: [current.island] }
        : { at: this.halting ? "halt" : "epoch", islands: term?.holdings.get(worker) };
    if (at !== asked.at || asked.islands?.join() !== solutions.map(({ island }) => island).join()) return;
    if (error !== undefined) throw new RunError(error);
    for (const solution of solutions) this.solutions[solution.island] = this.halting ? this.merge(solution) : solution;
    if (term?.holds(worker, snapshots)) this.snapshots.set(worker, snapshots);
    if (current.name === "gathering") current.missing.delete(worker);
    if (current.name === "concluding" || current.missing.size === 0) this.advance(now);
  }

  tick(now: number): void {
    if (now >= (this.drainUntil ?? NEVER)) {
      this.drainUntil = undefined;
      this.repeat();
    }
    if (this.current.name !== "done" && now >= this.current.deadline) this.advance(now);
  }

  /** Sends the open request, a `finish` or a `conclude`, again. */
  repeat(): void {
    const { term, current, epoch, solutions } = this;
    if (!term || current.name === "done") return;
    if (current.name === "gathering") {
      const drain = this.drainUntil !== undefined;
      for (const worker of current.missing) term.tell(worker, { type: "finish", term: term.number, epoch, drain });
      return;
    }
    const { island, best } = current;
    const spent = solutions.reduce((sum, { tally }) => sum + tally.evaluations, 0);
    // The last local search of an island that is behind would use ids that the history has given out.
    const hurry = this.hurried || this.behind.has(island);
    const { champion } = solutions[island];
    const { number, revision } = term;
    term.tell(current.worker, { type: "conclude", term: number, revision, island, spent, hurry, champion, best });
  }

  /** An island that has just gone back to a checkpoint must not lose what it had found and counted. */
  private merge(solution: Solution): Solution {
    const { tally, champion, front } = this.solutions[solution.island];
    const behind = tally.evaluations > solution.tally.evaluations;
    if (behind) this.behind.add(solution.island);
    return {
      ...solution,
      ...(behind && { tally, front: unitedFronts(front, solution.front) }),
      ...(champion.merit > solution.champion.merit && { champion }),
    };
  }

  private advance(now: number): void {
    const concludes = this.current.name === "gathering" && this.cause !== "paused";
    this.current = concludes ? this.conclusion(now) : { name: "done" };
    this.repeat();
  }

  /** There is no conclusion if the worker with the best island has not answered. */
  private conclusion(now: number): State {
    if (this.cause !== "paused") refuseEmpty(this.solutions, this.cause);
    const { island } = leaderOf(this.solutions);
    const [worker] = [...(this.term?.holdings ?? [])].find(([, islands]) => islands.includes(island)) ?? [];
    if (worker === undefined || !this.snapshots.has(worker)) return { name: "done" };
    return {
      name: "concluding",
      worker,
      island,
      best: balancedGenes(this.solutions),
      deadline: this.hurried ? now + ANSWER_MS : NEVER,
    };
  }
}
