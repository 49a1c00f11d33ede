import { Scorer } from "../src/evaluation/scorer.js";
import { TimeSlice } from "../src/evaluation/time-slice.js";
import type { Plan } from "../src/problem/plan.js";
import { Dispatcher } from "./dispatcher/dispatcher.js";
import { Evaluator } from "./evaluator/evaluator.js";
import { IslandGroup } from "./island/group.js";
import { Scoring } from "./island/scoring.js";
import { JournalWriter, SLOW_MS } from "./journal/writer.js";
import type { WorkerUsage } from "./messages/islands.js";
import type { Message, MessageOf } from "./messages/message.js";
import { Meter } from "./meter.js";
import type { WorkerContext } from "./worker-context.js";

/** A worker computes for this long before it looks at its messages. */
const SLICE_MS = 1;
/** No message to an evaluator is urgent, so it goes on with a task for this long. */
const EVALUATOR_SLICE_MS = SLOW_MS;

/**
 * Plays one worker's part in one run. In each term it is an evaluator until it is assigned islands. A master holds all
 * the islands, and has a dispatcher too. Call `work` after each message, and now and then while it `watchesClock`.
 */
export class WorkerActor {
  private readonly slice: TimeSlice;
  private readonly scorer: Scorer;
  private readonly meter: Meter;
  private readonly writer: JournalWriter | undefined;
  private readonly evaluator: Evaluator;
  private group: IslandGroup | undefined = undefined;
  private scoring: Scoring | undefined = undefined;
  private dispatcher: Dispatcher | undefined = undefined;
  private term = 0;
  /** The worker's latest assignment had this revision, or if it had none this term. */
  private assigned = 0;
  private usage: WorkerUsage | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
  ) {
    this.slice = new TimeSlice(context.clock);
    this.scorer = new Scorer(plan, this.slice, context.concurrency, (beganAt) => {
      this.meter.onSettled(beganAt);
      context.wake();
    });
    this.meter = new Meter(plan, this.scorer, this.slice);
    this.writer = context.journal && new JournalWriter(context.journal, context, this.slice);
    this.evaluator = new Evaluator(plan, context, this.meter, this.writer);
    this.scorer.watch = (call) =>
      context.announce(
        call ? this.evaluator.taskOf(call.request) : 0,
        call?.index ?? -1,
        call?.deadline ?? Number.POSITIVE_INFINITY,
      );
  }

  /** Islands repeat their messages, and promises time out. An evaluator with neither needs only its messages. */
  get watchesClock(): boolean {
    return this.group !== undefined || this.scorer.waiting > 0;
  }

  receive(subject: string, message: Message): void {
    this.slice.begin(SLICE_MS);
    if ("term" in message && message.term < this.term) return;
    if ("term" in message && message.term > this.term) this.enterTerm(message.term);
    this.route(subject, message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { slice, group, scoring } = this;
    slice.begin(group ? SLICE_MS : EVALUATOR_SLICE_MS);
    this.scorer.expire();
    this.meter.catchUp();
    if (!group || !scoring) return this.evaluator.work();
    const began = slice.now;
    const more = group.work();
    slice.look();
    // Tasks leave once all islands have had their turn, so that the dispatcher shares out all of them at once.
    scoring.dispatch();
    // Tasks and migrants must not wait while the journal's entries and the report are encoded.
    this.context.flush?.();
    scoring.afterSlice(slice.now - began);
    if (this.dispatcher?.hasEvaluators !== false) group.confirm();
    group.sendNews();
    return more;
  }

  private route(subject: string, message: Message): void {
    const { evaluator, group, dispatcher } = this;
    // biome-ignore format: a table reads best with one line for each message
    switch (message.type) {
      case "task": evaluator.onTask(message); break;
      case "poll": evaluator.onPoll(message); break;
      case "assign": this.onAssign(message); break;
      case "grant": group?.onGrant(message); break;
      case "finish": group?.onFinish(message); break;
      case "conclude": group?.onConclude(message); break;
      case "migrants": case "want": group?.onRingMessage(subject, message); break;
      case "learnt": this.scoring?.shared?.onLearnt(message); break;
      case "evaluatorList": dispatcher?.onEvaluatorList(message); break;
      case "answer": dispatcher?.onAnswer(message); break;
      case "pollReply": dispatcher?.onPollReply(message); break;
      case "workerLost": dispatcher?.onWorkerLost(message); break;
    }
  }

  /** Drops all that belongs to the term before. */
  private enterTerm(term: number): void {
    this.term = term;
    this.evaluator.enterTerm(term);
    this.dropIslands();
    this.usage = undefined;
  }

  private onAssign(assignment: MessageOf<"assign">): void {
    const { term, revision = term, islands } = assignment;
    if (revision <= this.assigned) return;
    this.assigned = revision;
    if (this.group?.adopt(assignment)) return;
    if (this.group) this.dropIslands();
    if (islands.length > 0) this.takeIslands(assignment);
  }

  private dropIslands(): void {
    this.group?.close();
    this.scoring?.close();
    this.group = undefined;
    this.scoring = undefined;
    this.dispatcher = undefined;
    this.meter.take();
    this.context.listen([]);
  }

  private takeIslands(assignment: MessageOf<"assign">): void {
    const { plan, context, meter, slice, writer } = this;
    this.usage ??= { worker: context.worker, calls: 0, fitnessMs: 0, searchMs: 0 };
    this.evaluator.close();
    this.dispatcher = assignment.master ? new Dispatcher(plan, context, assignment, slice) : undefined;
    this.scoring = new Scoring(plan, context, assignment, {
      meter,
      dispatcher: this.dispatcher,
      writer,
      usage: this.usage,
    });
    this.group = new IslandGroup(plan, context, assignment, this.scoring, slice);
    context.listen(this.group.subjects);
  }
}
