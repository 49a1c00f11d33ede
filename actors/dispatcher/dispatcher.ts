import { Call } from "../../src/evaluation/call.js";
import type { Request } from "../../src/evaluation/request.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Origin } from "../journal-entry.js";
import type { Answer } from "../messages/evaluators.js";
import type { WorkerUsage } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS } from "../messages/message.js";
import { parseWorkerId, subjects } from "../messages/subjects.js";
import { originOf, type WorkerContext } from "../worker-context.js";
import { Chunk } from "./chunk.js";
import { CostEstimate } from "./cost-estimate.js";
import { EvaluatorState, worthUsing } from "./evaluator-state.js";

const MOST_GENES_A_TASK = 100_000;
/** A task that is shorter than the others is sent this much later. */
const HEAD_START_MS = 3;

export interface DispatchListener {
  /** Evaluations that took this many calls of the fitness have just been entered. */
  onWork(origin: Origin, calls: number): void;
  /** The dispatcher is about to hand out work that an evaluator may have done and stored already. */
  beforeRepeat(): void;
}

/**
 * The run's queue of fitness work, which lives with the islands on their master. It pushes a task to an evaluator only
 * while that one has room, so no work waits behind a slow evaluation. A chunk that is not over is always in the queue,
 * held back, or on at least one evaluator.
 */
export class Dispatcher {
  /** Evaluators stay in this map after they have left, since their work still counts. */
  readonly usages = new Map<string, WorkerUsage>();
  listener: DispatchListener = { onWork() {}, beforeRepeat() {} };
  /** The search is over, and the tasks from now on belong to the run's conclusion. */
  final = false;
  private readonly evaluators = new Map<string, EvaluatorState>();
  private readonly cost = new CostEstimate();
  private queue: Chunk[] = [];
  /** These chunks are not handed out, because evaluators began them in an earlier term and are about to store them. */
  private heldBack: Chunk[] = [];
  private readonly finishers = new Set<EvaluatorState>();
  private readonly term: number;
  private readonly eager: boolean;
  private lastId = 0;
  private listVersion = -1;
  private lastArrivalAt: number | undefined = undefined;
  private announcedRepeatAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    { term, eager }: MessageOf<"assign">,
    private readonly slice: TimeSlice,
  ) {
    this.term = term;
    // A batch fitness would get the whole first population in one call.
    this.eager = eager && !plan.problem.fitnessBatch;
  }

  /** The evaluators have loaded the problem, or some have and the rest are taking their time. */
  get hasEvaluators(): boolean {
    if (this.lastArrivalAt === undefined) return false;
    return (
      this.eager ||
      this.slice.now - this.lastArrivalAt > REPEAT_MS ||
      [...this.evaluators.values()].every(({ ready }) => ready)
    );
  }

  /** Some request has been queued in this term. */
  get used(): boolean {
    return this.queue.length > 0 || this.lastId > 0;
  }

  /** Evaluators are working on this many genomes and calls that are still wanted. */
  get inFlight(): number {
    let count = 0;
    for (const { finishing } of this.finishers) count += finishing.size;
    for (const { tasks } of this.evaluators.values())
      for (const { chunk } of tasks.values()) if (!chunk.over) count += chunk.size / chunk.copies;
    return Math.round(count);
  }

  /** Queues a request once, however often it is given. `dispatch` sends it. */
  enqueue(request: Request): void {
    if (request instanceof Call ? request.started : request.started === request.count) return;
    if (request instanceof Call) request.started = true;
    else request.started = request.count;
    this.queue.push(new Chunk(request));
  }

  abort(): void {
    this.queue = [];
    this.heldBack = [];
    for (const [worker, evaluator] of this.evaluators) {
      for (const { chunk } of evaluator.tasks.values()) chunk.cancel();
      if (evaluator.tasks.size > 0) this.poll(worker, evaluator, true);
    }
  }

  /** Polls the evaluators that have been silent and, if work may begin, sends tasks to those that have room. */
  dispatch(mayBegin = true): void {
    const { now } = this.slice;
    const free: [string, EvaluatorState][] = [];
    for (const [worker, evaluator] of this.evaluators) {
      const oldest = evaluator.tasks.values().next().value?.sentAt ?? now;
      if (
        now - evaluator.polledAt >= REPEAT_MS &&
        (!evaluator.ready || this.finishers.has(evaluator) || now - oldest >= REPEAT_MS)
      )
        this.poll(worker, evaluator, false);
      if (mayBegin && evaluator.room > 0) free.push([worker, evaluator]);
      if (evaluator.retired && evaluator.tasks.size === 0) this.remove(worker, evaluator);
    }
    free.sort(([, a], [, b]) => a.cost.meanMs - b.cost.meanMs);
    if (this.queue.length > 0) this.shareOut(free);
    for (const [worker, evaluator] of free)
      if (evaluator.tasks.size === 0 && !evaluator.retired && !this.repeatStraggler(worker, evaluator)) return;
  }

  private shareOut(idle: [string, EvaluatorState][]): void {
    if (idle.length === 0) return;
    const { problem, space } = this.plan;
    this.queue = this.queue.filter(({ over }) => !over);
    let waiting = this.queue.reduce((sum, { size }) => sum + size, 0);
    const useful = worthUsing([...this.evaluators.values()], waiting, this.slice.now);
    const free = idle.filter(([, evaluator]) => useful.has(evaluator));
    let room = free.reduce((sum, [, evaluator]) => sum + evaluator.room, 0);
    const fits = Math.ceil(MOST_GENES_A_TASK / space.length);
    // A batch fitness wants as many genomes a call as it can get.
    const longest = problem.fitnessBatch
      ? waiting
      : Math.min(fits, this.cost.chunk([...useful].map(({ cost }) => cost)));
    const most = Math.min(longest, Math.ceil(waiting / useful.size / this.context.concurrency));
    const least = Math.min(fits, this.cost.leastChunk);
    const even = longest > 1 && this.cost.meanMs >= 2 * HEAD_START_MS;
    // Among equals, the nearest get the longest tasks, so that few messages lie on the path that decides the time.
    if (even) free.sort(([, a], [, b]) => a.distance - b.distance);
    for (let sent = true; sent; ) {
      sent = false;
      for (const [worker, evaluator] of free) {
        const next = this.nextChunk();
        if (!next || evaluator.room === 0 || (next.suspect && evaluator.tasks.size > 0)) continue;
        const size = next.countUnscored(Math.max(least, Math.min(most, Math.ceil(waiting / room--))));
        const chunk = size < next.size && next.copies === 0 ? next.split(size) : (this.queue.shift() as Chunk);
        waiting -= chunk.size;
        this.send(worker, evaluator, chunk, even && chunk.size < most);
        sent = true;
      }
    }
  }

  /** Gives the head of the queue, once it begins with a genome that no one has scored or is about to. */
  private nextChunk(): Chunk | undefined {
    const { queue, finishers } = this;
    while (queue.length > 0) {
      const [next] = queue;
      if (next.skipScored()) queue.shift();
      else if (finishers.size === 0 || ![...finishers].some(({ finishing }) => finishing.has(next.head))) return next;
      else this.heldBack.push(next.split(1));
    }
    return undefined;
  }

  private setFinishing(evaluator: EvaluatorState, finishing: readonly (readonly number[])[]): void {
    const ended = finishing.length < evaluator.finishing.size;
    evaluator.finishing = new Set(finishing.map(String));
    if (finishing.length > 0) this.finishers.add(evaluator);
    else this.finishers.delete(evaluator);
    if (!ended) return;
    this.queue = [...this.heldBack.splice(0), ...this.queue];
    this.listener.beforeRepeat();
  }

  private remove(worker: string, evaluator: EvaluatorState): void {
    this.setFinishing(evaluator, []);
    this.evaluators.delete(worker);
  }

  /**
   * Gives an idle evaluator a copy of a task that is held up on a slow one. The first answer stands. It returns
   * false if the listener must first have its turn.
   */
  private repeatStraggler(worker: string, idle: EvaluatorState): boolean {
    for (const evaluator of this.evaluators.values()) {
      for (const assignment of evaluator.tasks.values()) {
        const { chunk } = assignment;
        if (chunk.over || chunk.copies > 1 || chunk.suspect || chunk.request instanceof Call) continue;
        if (!evaluator.isOutrunBy(idle, assignment, this.cost, this.slice.now)) continue;
        const announced = this.slice.now - this.announcedRepeatAt < REPEAT_MS / 2;
        if (announced) this.send(worker, idle, chunk);
        else {
          this.announcedRepeatAt = this.slice.now;
          this.listener.beforeRepeat();
          this.context.wake();
        }
        return announced;
      }
    }
    return true;
  }

  /** A task with `slack` is a whole evaluation shorter than others, and lets those go first. */
  private send(worker: string, evaluator: EvaluatorState, chunk: Chunk, slack = false): void {
    const id = ++this.lastId;
    chunk.copies++;
    evaluator.usedAt = this.slice.now;
    evaluator.tasks.set(id, { chunk, sentAt: this.slice.now });
    const head = { term: this.term, master: this.context.worker, id, ...(this.final && { final: true }) };
    const post = (): void => this.tell(worker, { type: "task", ...head, ...chunk.content });
    if (slack) this.context.later(HEAD_START_MS, post);
    else post();
  }

  private poll(worker: string, evaluator: EvaluatorState, cancel: boolean): void {
    evaluator.polledAt = this.slice.now;
    this.tell(worker, { type: "poll", term: this.term, master: this.context.worker, upTo: this.lastId, cancel });
  }

  private tell(worker: string, message: Message): void {
    this.context.publish(subjects.worker(this.context.run, worker), message, worker);
  }

  onEvaluatorList({ version, evaluators: workers, nodes }: MessageOf<"evaluatorList">): void {
    if (version <= this.listVersion) return;
    this.listVersion = version;
    const staying = new Set(workers);
    const alive = new Set(nodes);
    for (const [worker, evaluator] of this.evaluators) {
      evaluator.retired = !staying.has(worker);
      if (!evaluator.retired || (evaluator.tasks.size > 0 && alive.has(parseWorkerId(worker).node))) continue;
      if (evaluator.tasks.size > 0) this.poll(worker, evaluator, true);
      for (const id of evaluator.tasks.keys()) this.release(evaluator, id);
      this.remove(worker, evaluator);
    }
    const home = parseWorkerId(this.context.worker).node;
    for (const [place, worker] of workers.entries()) {
      const distance = parseWorkerId(worker).node === home ? -1 : place;
      const usage = this.usages.get(worker) ?? { worker, calls: 0, fitnessMs: 0, searchMs: 0 };
      this.usages.set(worker, usage);
      if (!this.evaluators.has(worker))
        this.evaluators.set(worker, new EvaluatorState(usage, this.context.concurrency, distance));
    }
  }

  onAnswer(answer: Answer): void {
    const evaluator = this.evaluators.get(answer.worker);
    const chunk = evaluator?.tasks.get(answer.id)?.chunk;
    if (!evaluator || !chunk) return;
    evaluator.usage.calls += answer.calls;
    evaluator.usage.fitnessMs += answer.fitnessMs;
    if (answer.calls > 0) {
      evaluator.cost.add(answer.fitnessMs / answer.calls);
      // A slow evaluator's times say nothing of how even the genomes are.
      if (!this.isOutlier(evaluator)) this.cost.add(answer.fitnessMs / answer.calls);
    }
    if (!chunk.over) chunk.enter(answer);
    this.listener.onWork(answer.origin, answer.calls);
    this.release(evaluator, answer.id);
  }

  /** An outlier lags behind, while some other evaluator does not. */
  private isOutlier(evaluator: EvaluatorState): boolean {
    const { meanMs } = this.cost;
    if (!evaluator.lagsBehind(meanMs)) return false;
    for (const other of this.evaluators.values()) if (other.cost.samples > 0 && !other.lagsBehind(meanMs)) return true;
    return false;
  }

  /** A task that the evaluator should have and does not was lost on the way there, or its answer on the way back. */
  onPollReply({ worker, upTo, held, finishing = [], journaled }: MessageOf<"pollReply">): void {
    const evaluator = this.evaluators.get(worker);
    if (!evaluator) return;
    if (!evaluator.ready) this.lastArrivalAt = this.slice.now;
    // It may have been deep in an evaluation of an earlier term when this one began.
    if (!evaluator.ready && journaled) this.listener.beforeRepeat();
    evaluator.ready = true;
    this.setFinishing(evaluator, finishing);
    for (const id of evaluator.tasks.keys()) if (id <= upTo && !held.includes(id)) this.release(evaluator, id);
  }

  /** Frees the evaluator of a task, which goes back to the head of the queue unless it is over or has a copy. */
  private release(evaluator: EvaluatorState, id: number): void {
    const { chunk } = evaluator.tasks.get(id) ?? {};
    evaluator.tasks.delete(id);
    if (!chunk || --chunk.copies > 0 || chunk.over) return;
    this.queue.unshift(chunk);
    this.listener.beforeRepeat();
  }

  /**
   * A dead worker's tasks go back to the queue, one genome to a chunk, so that the genome to blame can be found. The
   * genome at a timeout gets a failed score at once. If the worker died between tasks, its successor's reply to a poll
   * releases them.
   */
  onWorkerLost({ worker, nodeName, cause, how, task, index }: MessageOf<"workerLost">): void {
    const evaluator = this.evaluators.get(worker);
    const blamed = evaluator?.tasks.get(task)?.chunk;
    if (!evaluator || !blamed) return;
    const alone = evaluator.tasks.size === 1 && blamed.size === 1;
    for (const [id, { chunk, sentAt }] of evaluator.tasks) {
      if (!chunk.over && (cause === "crash" || chunk === blamed)) {
        const singles = chunk.singles();
        if (cause === "timeout") singles[singles.length === 1 ? 0 : index]?.timeOut(this.plan);
        else for (const single of singles) single.suspect = true;
        if (cause === "crash" && alone) chunk.countCrash(this.plan, how);
        if (singles.length > 1) this.queue = [...singles, ...this.queue];
        const origin = originOf(this.context, this.slice.now - sentAt);
        this.listener.onWork({ ...origin, node: nodeName, worker: parseWorkerId(worker).slot }, 1);
      }
      this.release(evaluator, id);
    }
    evaluator.ready = false;
    evaluator.polledAt = Number.NEGATIVE_INFINITY;
  }
}
