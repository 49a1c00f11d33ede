import { Batch, firstRows } from "../../src/evaluation/batch.js";
import { Call } from "../../src/evaluation/call.js";
import type { Request } from "../../src/evaluation/request.js";
import type { Plan } from "../../src/problem/plan.js";
import { packEvaluations } from "../messages/evaluations.js";
import type { Task } from "../messages/evaluators.js";
import type { MessageOf } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { Meter } from "../meter.js";
import type { WorkerContext } from "../worker-context.js";

/** Scores the tasks that a master sends it. It keeps nothing that the run needs, so it can die at any time. */
export class Evaluator {
  private readonly tasks = new Map<Request, Task>();

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    private readonly meter: Meter,
  ) {}

  /** Gives the id of the task that a request came from, or 0 if it came from none. */
  taskOf(request: Request): number {
    return this.tasks.get(request)?.id ?? 0;
  }

  onTask(task: Task): void {
    const { id, call, genes, island, ids } = task;
    const { length } = this.plan.space;
    const count = ids.length;
    if (count === 0 || genes.length !== count * length || this.held.includes(id)) return;
    const request = call
      ? new Call(call, Array.from(genes), island, ids[0])
      : new Batch({ genes, rows: firstRows(count), count, length }, island, ids);
    this.tasks.set(request, task);
  }

  onPoll({ term, master, upTo, cancel }: MessageOf<"poll">): void {
    const { run, worker, publish } = this.context;
    if (cancel && this.held.some((id) => id <= upTo)) this.close();
    publish(subjects.worker(run, master), { type: "pollReply", term, worker, upTo, held: this.held }, master);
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

  private get held(): number[] {
    return [...this.tasks.values()].map(({ id }) => id);
  }

  private answer(request: Request, { term, id, master }: Task): void {
    const { run, worker, publish } = this.context;
    this.tasks.delete(request);
    const found = request instanceof Batch ? { evaluations: packEvaluations(request) } : { outcome: request.outcome };
    publish(subjects.worker(run, master), { type: "answer", term, worker, id, ...found, ...this.meter.take() }, master);
  }
}
