import { Call } from "../../src/evaluation/call.js";
import { Batch, type Request } from "../../src/evaluation/request.js";
import { emptyPopulation } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Answer, Task } from "../messages/evaluators.js";
import type { MessageOf } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { Meter } from "../meter.js";
import type { WorkerContext } from "../worker-context.js";

/** Remembers every failure, since the master may be filling a cache with them. */
class TaskBatch extends Batch {
  readonly failed: Answer["failures"] = [];

  override fail(index: number, thrown: boolean, explain: () => string): void {
    const cause = explain();
    this.failed.push({ index, thrown, cause });
    super.fail(index, thrown, () => cause);
  }
}

/** Scores what it is sent, and asks for more by answering. It keeps nothing, so it can die at any time. */
export class Evaluator {
  private readonly tasks = new Map<Request, Task>();

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    private readonly meter: Meter,
  ) {}

  /** The task that a request came from. */
  taskOf(request: Request): number {
    return this.tasks.get(request)?.id ?? 0;
  }

  receive(message: MessageOf<"task" | "poll">): void {
    if (message.type === "task") this.take(message);
    else this.answerPoll(message);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { meter } = this;
    for (const [request, task] of this.tasks) {
      if (!request.done) meter.serve(request);
      if (request.done) this.answer(request, task);
      if (meter.slice.due) return this.tasks.size > 0;
    }
    return false;
  }

  close(): void {
    if (this.tasks.size > 0) this.meter.abort();
    this.tasks.clear();
  }

  private take(task: Task): void {
    const { id, call, genes, island, evaluation } = task;
    const { length } = this.plan.space;
    const count = genes.length / length;
    if (!Number.isInteger(count) || count === 0 || this.held.includes(id)) return;
    if (call) {
      this.tasks.set(new Call(call, Array.from(genes), island, evaluation), task);
      return;
    }
    const rows = new Int32Array(count);
    for (let row = 0; row < count; row++) rows[row] = row;
    const { merits } = emptyPopulation(count, 0);
    this.tasks.set(new TaskBatch({ genes, merits }, rows, count, length, island, evaluation), task);
  }

  private get held(): number[] {
    return [...this.tasks.values()].map(({ id }) => id);
  }

  private answerPoll({ term, master, upTo, cancel }: MessageOf<"poll">): void {
    const { run, worker, publish } = this.context;
    if (cancel && this.held.some((id) => id <= upTo)) this.close();
    publish(subjects.worker(run, master), { type: "pollReply", term, worker, upTo, held: this.held }, master);
  }

  private answer(request: Request, { term, id, master }: Task): void {
    const { run, worker, publish } = this.context;
    this.tasks.delete(request);
    const found =
      request instanceof TaskBatch
        ? { merits: request.population.merits, failures: request.failed, error: request.error?.message }
        : { merits: new Float64Array(0), failures: [], outcome: (request as Call).outcome };
    publish(subjects.worker(run, master), { type: "answer", term, worker, id, ...found, ...this.meter.take() }, master);
  }
}
