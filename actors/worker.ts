import type { Plan } from "../src/problem.js";
import { Pacer } from "../src/scoring/pacer.js";
import { type Flight, Scorer } from "../src/scoring/scorer.js";
import type { Berth } from "./berth.js";
import { Dispatcher } from "./evaluator/dispatcher.js";
import { Evaluator } from "./evaluator/evaluator.js";
import { Host } from "./island/host.js";
import { Scoring } from "./island/scoring.js";
import type { Message, MessageOf } from "./messages/message.js";
import { Meter } from "./meter.js";

/** How long a worker computes before it looks at its messages. */
const SLICE_MS = 1;

/** All that a worker knows of the world. */
export interface WorkerPort extends Berth {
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
  private readonly pacer: Pacer;
  private readonly scorer: Scorer;
  private readonly meter: Meter;
  private readonly evaluator: Evaluator;
  private host: Host | undefined = undefined;
  private term = 0;

  constructor(
    private readonly plan: Plan,
    private readonly port: WorkerPort,
  ) {
    this.pacer = new Pacer(port.clock);
    this.scorer = new Scorer(plan, this.pacer, port.concurrency, port.wake);
    this.meter = new Meter(this.scorer, this.pacer);
    this.evaluator = new Evaluator(plan, port, this.meter);
    this.scorer.watch = (flight: Flight | undefined) =>
      port.announce(
        flight ? this.evaluator.taskOf(flight.request) : 0,
        flight?.index ?? -1,
        flight?.deadline ?? Number.POSITIVE_INFINITY,
      );
  }

  receive(subject: string, message: Message): void {
    this.pacer.begin(SLICE_MS);
    if ("term" in message && message.term < this.term) return;
    if ("term" in message && message.term > this.term) this.enterTerm(message.term);
    if (message.type === "task" || message.type === "hail") this.evaluator.receive(message);
    else if (message.type === "assign" && !this.host) this.takeIslands(message);
    this.host?.receive(subject, message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    this.pacer.begin(SLICE_MS);
    this.scorer.expire();
    this.meter.catchUp();
    return this.host ? this.host.work() : this.evaluator.work();
  }

  private enterTerm(term: number): void {
    this.term = term;
    this.evaluator.close();
    this.host?.close();
    this.host = undefined;
    this.meter.take();
    this.port.listen([]);
  }

  private takeIslands(assignment: MessageOf<"assign">): void {
    const { plan, port, meter, pacer } = this;
    const dispatcher = assignment.steward ? new Dispatcher(plan, port, assignment, pacer) : undefined;
    const scoring = new Scoring(plan, port, meter, dispatcher, assignment.holders.length > 1);
    this.host = new Host(plan, port, assignment, scoring, pacer);
    port.listen(this.host.subjects);
  }
}
