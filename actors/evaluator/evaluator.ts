import { Batch, firstRows } from "../../src/evaluation/batch.js";
import { Call } from "../../src/evaluation/call.js";
import type { Request } from "../../src/evaluation/request.js";
import { FAILED } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import { callEntry } from "../journal/call-entry.js";
import { EntryBuilder } from "../journal/entry-builder.js";
import { type JournalWriter, SLOW_MS, WORTH_WAITING_MS } from "../journal/writer.js";
import type { Origin } from "../journal-entry.js";
import { packEvaluations } from "../messages/evaluations.js";
import type { Task } from "../messages/evaluators.js";
import type { MessageOf } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { Meter } from "../meter.js";
import { originOf, type WorkerContext } from "../worker-context.js";

/** A task of quick evaluations is worth a copy in the journal if it took this long. */
const LONG_TASK_MS = 1000;
const REMEMBERED_TASKS = 32;

/** A task is worked on in stretches, each of which ends with a copy in the journal or with the answer. */
interface HeldTask {
  task: Task;
  /** The stretch under way began at this time. */
  beganAt: number | undefined;
  /** The earlier stretches took this long, and made the evaluations at these indices. */
  earlierMs: number;
  copied: Set<number> | undefined;
}

const isWorthCopying = (evaluations: number, ms: number): boolean =>
  ms >= Math.min(LONG_TASK_MS, SLOW_MS * evaluations);

/** Scores the tasks that a master sends it. It keeps nothing that the run needs, so it can die at any time. */
export class Evaluator {
  private readonly tasks = new Map<Request, HeldTask>();
  private term = 0;
  /** The ids of the term's latest tasks are kept, so that a task which comes twice is done once. */
  private recent: number[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    private readonly meter: Meter,
    private readonly writer: JournalWriter | undefined,
  ) {}

  /** Gives the id of the task that a request came from, or 0 if it came from none. */
  taskOf(request: Request): number {
    return this.tasks.get(request)?.task.id ?? 0;
  }

  onTask(task: Task): void {
    const { id, call, genes, island, ids } = task;
    const { length } = this.plan.space;
    const count = ids.length;
    if (count === 0 || genes.length !== count * length || this.held.includes(id) || this.recent.includes(id)) return;
    this.recent = [...this.recent.slice(-REMEMBERED_TASKS), id];
    const request = call
      ? new Call(call, Array.from(genes), island, ids[0])
      : new Batch({ genes, rows: firstRows(count), count, length }, island, ids);
    this.tasks.set(request, { task, beganAt: undefined, earlierMs: 0, copied: undefined });
  }

  onPoll({ term, master, upTo, cancel }: MessageOf<"poll">): void {
    const { run, worker, publish } = this.context;
    if (cancel && this.held.some((id) => id <= upTo)) this.close();
    const { held, finishing, writer } = this;
    const reply = (journaled: boolean): void =>
      publish(
        subjects.worker(run, master),
        { type: "pollReply", term, worker, upTo, held, finishing, journaled },
        master,
      );
    // The master looks in the journal for a task that is not held, so its copy must be there by then.
    if (writer) writer.whenStored(() => reply(writer.position > 0));
    else reply(false);
  }

  /** Does a slice of work, and says whether there is more. */
  work(): boolean {
    const { meter } = this;
    for (const [request, held] of this.tasks) {
      // A promise may have settled since the last turn, and the next call may block.
      if (!request.done) this.storePart(request, held);
      if (!request.done && !this.writer?.busy && !meter.full) {
        held.beganAt ??= meter.slice.now;
        meter.setFinal(held.task.final === true);
        meter.serve(request);
      }
      if (request.done) this.answer(request, held);
      else this.storePart(request, held);
      // An answer leaves when the slice ends, so it must not wait behind the next task.
      if (meter.slice.due || request.done) return this.tasks.size > 0 && !this.writer?.busy;
    }
    return false;
  }

  /** Slow evaluations that are in flight go on, since the journal will bring them to the next master. */
  enterTerm(term: number): void {
    const { tasks, meter } = this;
    this.term = term;
    this.recent = [];
    const isSlow = ({ beganAt, earlierMs }: HeldTask): boolean =>
      beganAt !== undefined && earlierMs + meter.slice.now - beganAt >= SLOW_MS;
    if (!this.writer || ![...tasks.values()].some(isSlow)) this.close();
    for (const [request, { beganAt }] of tasks) if (beganAt === undefined) tasks.delete(request);
  }

  close(): void {
    if (this.tasks.size > 0) this.meter.abort();
    this.tasks.clear();
  }

  private get held(): number[] {
    return [...this.tasks.values()].filter(({ task }) => task.term === this.term).map(({ task }) => task.id);
  }

  private get finishing(): [number, number][] {
    const earlier = [...this.tasks.values()].filter(({ task }) => task.term < this.term);
    return earlier.flatMap(({ task: { island, ids } }) => ids.map((id): [number, number] => [island, id]));
  }

  private stretchMs({ beganAt }: HeldTask): number {
    return beganAt === undefined ? 0 : this.meter.slice.now - beganAt;
  }

  private answer(request: Request, held: HeldTask): void {
    const ms = this.stretchMs(held);
    const { term, id, master } = held.task;
    const { run, worker, publish } = this.context;
    this.tasks.delete(request);
    if (request instanceof Batch) this.meter.noteSuccess(request);
    const found = request instanceof Batch ? { evaluations: packEvaluations(request) } : { outcome: request.outcome };
    const origin = originOf(this.context, held.earlierMs + ms);
    const answer = { type: "answer", term, worker, id, origin, ...found, ...this.meter.take() } as const;
    if (term === this.term) publish(subjects.worker(run, master), answer, master);
    const made = request instanceof Batch ? request.count - (held.copied?.size ?? 0) : 1;
    if (term < this.term || isWorthCopying(made, ms)) this.storeCopy(request, held, { ...origin, ms });
  }

  /** Slow evaluations do not wait for the rest of their task, so that a kill costs only the one in flight. */
  private storePart(batch: Request, held: HeldTask): void {
    const ms = this.stretchMs(held);
    if (!this.writer || !(batch instanceof Batch) || ms < WORTH_WAITING_MS) return;
    const made = batch.entered - (held.copied?.size ?? 0);
    if (made === 0 || !isWorthCopying(made, ms)) return;
    held.copied ??= new Set();
    this.storeCopy(batch, held, originOf(this.context, ms));
    for (let index = 0; index < batch.started; index++) if (batch.has(index)) held.copied.add(index);
    held.earlierMs += ms;
    held.beganAt = batch.started > batch.entered ? this.meter.slice.now : undefined;
  }

  /** Stores a copy of slow evaluations in the journal, so that none is lost if the master dies. */
  private storeCopy(request: Request, { task: { term, keep }, copied }: HeldTask, origin: Origin): void {
    const { writer } = this;
    if (!writer || keep === "nothing") return;
    if (request instanceof Batch) {
      const builder = new EntryBuilder(term, (entry) => writer.add(entry));
      const eachMs = origin.ms / (request.entered - (copied?.size ?? 0));
      for (let index = 0; index < request.end; index++)
        if (!copied?.has(index) && (keep === "all" ? request.has(index) : request.merits[index] > FAILED))
          builder.add("copy", request, index, origin, eachMs);
      builder.close();
    } else {
      const entry = callEntry(request, term, origin);
      if (entry) writer.add(entry);
    }
    writer.send(origin.ms);
  }
}
