import { Scorer, type WatchedCall } from "../src/evaluation/scorer.js";
import { TimeSlice } from "../src/evaluation/time-slice.js";
import type { Plan } from "../src/problem/plan.js";
import { Dispatcher } from "./dispatcher/dispatcher.js";
import { Evaluator } from "./evaluator/evaluator.js";
import { IslandGroup } from "./island/group.js";
import { Scoring } from "./island/scoring.js";
import type { Message, MessageOf } from "./messages/message.js";
import { Meter } from "./meter.js";
import type { WorkerContext } from "./worker-context.js";

/** How long a worker computes before it looks at its messages. */
const SLICE_MS = 1;

/** All that a worker knows of the world. */
export interface WorkerPort extends WorkerContext {
  clock(): number;
  /** Replaces the subjects that it listens on, beside its own and the one for all workers. */
  listen(subjects: string[]): void;
  /** Asks for `work` to be called soon, because a promise from the problem has settled. */
  wake(): void;
  /**
   * Says where it can be seen from outside what an evaluator is working on, and by when that must end, for the case
   * that it dies or never returns. `index` is the genome's place in the task, or -1 for all of them.
   */
  announce(task: number, index: number, deadline: number): void;
}

/**
 * One worker's part in one run: it holds islands, or it is an evaluator. Call `work` after each message, and now and
 * then without one.
 */
export class WorkerActor {
  private readonly slice: TimeSlice;
  private readonly scorer: Scorer;
  private readonly meter: Meter;
  private readonly evaluator: Evaluator;
  private group: IslandGroup | undefined = undefined;
  private term = 0;

  constructor(
    private readonly plan: Plan,
    private readonly port: WorkerPort,
  ) {
    this.slice = new TimeSlice(port.clock);
    this.scorer = new Scorer(plan, this.slice, port.concurrency, port.wake);
    this.meter = new Meter(this.scorer, this.slice);
    this.evaluator = new Evaluator(plan, port, this.meter);
    this.scorer.watch = (flight: WatchedCall | undefined) =>
      port.announce(
        flight ? this.evaluator.taskOf(flight.request) : 0,
        flight?.index ?? -1,
        flight?.deadline ?? Number.POSITIVE_INFINITY,
      );
  }

  receive(subject: string, message: Message): void {
    this.slice.begin(SLICE_MS);
    if ("term" in message && message.term < this.term) return;
    if ("term" in message && message.term > this.term) this.enterTerm(message.term);
    if (message.type === "task" || message.type === "poll") this.evaluator.receive(message);
    else if (message.type === "assign" && !this.group) this.takeIslands(message);
    this.group?.receive(subject, message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    this.slice.begin(SLICE_MS);
    this.scorer.expire();
    this.meter.catchUp();
    return this.group ? this.group.work() : this.evaluator.work();
  }

  private enterTerm(term: number): void {
    this.term = term;
    this.evaluator.close();
    this.group?.close();
    this.group = undefined;
    this.meter.take();
    this.port.listen([]);
  }

  private takeIslands(assignment: MessageOf<"assign">): void {
    const { plan, port, meter, slice } = this;
    const dispatcher = assignment.master ? new Dispatcher(plan, port, assignment, slice) : undefined;
    const scoring = new Scoring(plan, port, meter, dispatcher, assignment.holders.length > 1);
    this.group = new IslandGroup(plan, port, assignment, scoring, slice);
    port.listen(this.group.subjects);
  }
}
