import { Call } from "../../src/evaluation/call.js";
import type { Request } from "../../src/evaluation/request.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import { FAILED } from "../../src/population/population.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Origin, Whereabouts } from "../journal-entry.js";
import type { Answer } from "../messages/evaluators.js";
import type { UnfitNode, WorkerUsage } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS, routineSpacingMs } from "../messages/message.js";
import { parseWorkerId, subjects } from "../messages/subjects.js";
import { originOf, type WorkerContext } from "../worker-context.js";
import { Chunk } from "./chunk.js";
import { type Assignment, EvaluatorState, lastSentByNode } from "./evaluator-state.js";
import { FailureScreen } from "./failure-screen.js";
import { IdleWatch } from "./idle-watch.js";
import { Pacer } from "./pacer.js";
import { HEAD_START_MS, type Named, TaskPlanner } from "./task-planner.js";
import { TaskQueue } from "./task-queue.js";

/** To rank more free evaluators than this by their speed would cost more than it gains. */
const MOST_RANKED = 256;

export interface DispatchListener {
  /** An evaluator has spent this long on this many calls of the fitness. */
  onCost(calls: number, ms: number): void;
  onEntered(origin: Origin): void;
  /** The dispatcher is about to hand out work that an evaluator may have done and stored already. */
  beforeRepeat(where?: Whereabouts): void;
  /** All that is stored from now on lies after this position of the journal. */
  position(): number;
}

/**
 * Holds the run's queue of fitness work, on the master. It pushes a task to an evaluator only while that one has room,
 * or is about to have, so no work waits behind a slow evaluation. A chunk that is not over is always in the queue or on
 * at least one evaluator.
 */
export class Dispatcher {
  /** Evaluators stay in this map after they have left, since their work still counts. */
  readonly usages = new Map<string, WorkerUsage>();
  listener: DispatchListener = { onCost() {}, onEntered() {}, beforeRepeat() {}, position: () => 0 };
  /** The search is over, and the tasks from now on belong to the run's conclusion. */
  final = false;
  listVersion = -1;
  private readonly evaluators = new Map<string, EvaluatorState>();
  private readonly idleWatch: IdleWatch;
  private readonly queue = new TaskQueue();
  private readonly pacer: Pacer;
  private readonly planner: TaskPlanner;
  private readonly screen: FailureScreen;
  private readonly term: number;
  private readonly eager: boolean;
  private lastId = 0;
  private lastArrivalAt: number | undefined = undefined;
  private announcedRepeatAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    { term, eager }: MessageOf<"assign">,
    private readonly slice: TimeSlice,
  ) {
    this.term = term;
    this.planner = new TaskPlanner(plan, context.concurrency, this.evaluators, this.queue, slice);
    this.pacer = new Pacer(context);
    this.idleWatch = new IdleWatch(plan.settings, this.planner.cost);
    this.screen = new FailureScreen(plan, {
      onEntered: (origin) => this.listener.onEntered(origin),
      onReturned: (chunk) => this.queue.putBack([chunk]),
    });
    // If the first evaluator could start alone, a `fitnessBatch` would get the whole first population in one call.
    this.eager = eager && !plan.problem.fitnessBatch;
  }

  /** The evaluators have loaded the problem, or some have and the rest are taking their time. */
  get hasEvaluators(): boolean {
    if (this.lastArrivalAt === undefined) return false;
    if (this.eager || this.slice.now - this.lastArrivalAt > REPEAT_MS) return true;
    for (const { ready } of this.evaluators.values()) if (!ready) return false;
    return true;
  }

  /** Some request has been queued in this term. */
  get used(): boolean {
    return !this.queue.empty || this.lastId > 0;
  }

  /** Evaluators are working on this many genomes and calls that are still wanted. */
  get inFlight(): number {
    let count = this.queue.finishingCount;
    for (const { tasks } of this.evaluators.values())
      for (const { chunk } of tasks.values()) if (!chunk.over) count += chunk.size / chunk.copies;
    return Math.round(count);
  }

  /** These nodes are left out, because they fail a genome that has a score. */
  get unfit(): UnfitNode[] {
    return this.screen.unfit;
  }

  /** Queues a request once, however often it is given. `dispatch` sends it. */
  enqueue(request: Request): void {
    if (request instanceof Call ? request.started : request.started === request.count) return;
    if (request instanceof Call) request.started = true;
    else request.started = request.count;
    this.queue.push(new Chunk(request));
  }

  abort(): void {
    this.idleWatch.over = true;
    this.queue.clear();
    this.screen.clear();
    for (const [worker, evaluator] of this.evaluators) {
      for (const { chunk } of evaluator.tasks.values()) chunk.cancel();
      if (evaluator.tasks.size > 0) this.poll(worker, evaluator, true);
    }
  }

  /** Polls the evaluators that have been silent and, if work may begin, sends tasks to those that have room. */
  dispatch(mayBegin = true): void {
    const { now } = this.slice;
    if (!this.pacer.allows(now)) return;
    const free: Named[] = [];
    const patienceMs = REPEAT_MS + routineSpacingMs(this.evaluators.size);
    for (const evaluator of this.evaluators.values()) {
      const { worker } = evaluator.usage;
      const available = evaluator.ready && !this.queue.isFinishing(worker);
      if (available ? evaluator.isSilent(now - patienceMs) : now - evaluator.polledAt >= REPEAT_MS)
        this.poll(worker, evaluator, false);
      if (mayBegin && available && evaluator.room > 0) free.push([worker, evaluator]);
      if (evaluator.retired && evaluator.tasks.size === 0) this.remove(worker);
    }
    // An evaluator that has not worked yet comes last, since its first task may have to start a program.
    const msOf = ({ cost }: EvaluatorState): number => (cost.samples > 0 ? cost.meanMs : Number.MAX_VALUE);
    if (free.length <= MOST_RANKED) free.sort(([, a], [, b]) => msOf(a) - msOf(b));
    const { planner, screen, unfit } = this;
    const { calm } = screen;
    const admits = ({ node }: EvaluatorState): boolean => calm || !screen.active || screen.admits(node, now);
    const admitted = calm ? free : free.filter(([, evaluator]) => admits(evaluator));
    for (const task of planner.shareOut(admitted, unfit)) this.send(...task);
    if (!calm) this.sendChecks(free);
    if (mayBegin && unfit.length === 0) for (const task of planner.ahead(admits)) this.send(...task);
    this.watchIdle(mayBegin);
    this.repeatStragglers(admitted.filter(([, { tasks }]) => tasks.size === 0));
    this.pacer.endRound(this.evaluators.size, planner.cost.meanMs);
  }

  private sendChecks(free: Named[]): void {
    let lastSent: Map<string, number> | undefined;
    for (const [worker, evaluator] of free) {
      const { node } = evaluator;
      const lastSentAt = (): number => {
        lastSent ??= lastSentByNode(this.evaluators.values());
        return lastSent.get(node) ?? Number.NEGATIVE_INFINITY;
      };
      const check = evaluator.room > 0 && this.screen.checkFor(node, this.slice.now, lastSentAt);
      if (check) this.send(worker, evaluator, check);
    }
  }

  private watchIdle(mayBegin: boolean): void {
    let idle = 0;
    if (mayBegin && this.queue.empty)
      for (const { tasks } of this.evaluators.values()) idle += Math.max(0, this.context.concurrency - tasks.size);
    const text = this.idleWatch.observe(this.slice.now, this.planner.slots, idle);
    if (text) this.context.publish(subjects.events(this.context.run), { type: "notice", text });
  }

  private remove(worker: string): void {
    if (this.queue.setFinishing(worker, [])) this.listener.beforeRepeat();
    this.evaluators.delete(worker);
  }

  /** Gives idle evaluators copies of the tasks that are held up. The first answer stands. */
  private repeatStragglers(idle: Named[]): void {
    for (const copy of this.planner.copies(idle)) {
      if (this.slice.now - this.announcedRepeatAt < REPEAT_MS / 2) this.send(...copy);
      else {
        // The listener gets its turn first, as the journal may have the answer.
        this.announcedRepeatAt = this.slice.now;
        this.listener.beforeRepeat();
        this.context.wake();
        return;
      }
    }
  }

  private send(worker: string, evaluator: EvaluatorState, chunk: Chunk, slack = false): void {
    const id = ++this.lastId;
    chunk.copies++;
    chunk.sends++;
    evaluator.usedAt = this.slice.now;
    evaluator.tasks.set(id, { chunk, sentAt: this.slice.now, position: this.listener.position() });
    const keep = chunk.check === "probe" ? "nothing" : this.screen.active ? "scores" : "all";
    const head = { term: this.term, master: this.context.worker, id, ...(this.final && { final: true }) };
    const post = (): void => this.tell(worker, { type: "task", ...head, keep, ...chunk.content });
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
      this.remove(worker);
    }
    const home = parseWorkerId(this.context.worker).node;
    for (const [place, worker] of workers.entries()) {
      const distance = parseWorkerId(worker).node === home ? -1 : place;
      const usage = this.usages.get(worker) ?? { worker, calls: 0, fitnessMs: 0, searchMs: 0 };
      this.usages.set(worker, usage);
      if (!this.evaluators.has(worker))
        this.evaluators.set(worker, new EvaluatorState(usage, this.context.concurrency, distance));
    }
    this.screen.setNodes(new Set(workers.map((worker) => parseWorkerId(worker).node)));
  }

  onAnswer(answer: Answer): void {
    const evaluator = this.evaluators.get(answer.worker);
    const assignment = evaluator?.tasks.get(answer.id);
    if (!evaluator || !assignment) return;
    const { chunk, sentAt } = assignment;
    const { origin, evaluations } = answer;
    evaluator.nodeName = origin.node;
    evaluator.usage.calls += answer.calls;
    evaluator.usage.fitnessMs += answer.fitnessMs;
    // A failure can be far quicker than a score, and a node that only fails would seem the best.
    if (answer.calls > 0 && evaluations?.merits.some((merit) => merit > FAILED) !== false) {
      this.listener.onCost(answer.calls, origin.ms);
      this.planner.measure(evaluator, answer.fitnessMs / answer.calls);
    }
    const source = { node: evaluator.node, sentAt, origin };
    if (!chunk.over) this.screen.take(chunk, source, this.slice.now, () => chunk.enter(answer));
    this.release(evaluator, answer.id);
  }

  /** A task that the evaluator should have and does not was lost on the way there, or its answer on the way back. */
  onPollReply({ worker, upTo, held, finishing = [], journaled }: MessageOf<"pollReply">): void {
    const evaluator = this.evaluators.get(worker);
    if (!evaluator) return;
    if (!evaluator.ready) this.lastArrivalAt = this.slice.now;
    // The evaluator may have stored an evaluation of an earlier term since the journal was read.
    if (!evaluator.ready && journaled) this.listener.beforeRepeat();
    evaluator.ready = true;
    if (this.queue.setFinishing(worker, finishing)) this.listener.beforeRepeat();
    for (const id of evaluator.tasks.keys()) if (id <= upTo && !held.includes(id)) this.release(evaluator, id);
  }

  /** Frees the evaluator of a task, which goes back to the head of the queue unless it is over or has a copy. */
  private release(evaluator: EvaluatorState, id: number): void {
    const assignment = evaluator.tasks.get(id);
    if (!assignment) return;
    const { chunk } = assignment;
    evaluator.tasks.delete(id);
    if (--chunk.copies > 0 || chunk.over) return;
    if (chunk.check) chunk.cancel();
    this.repeat(chunk.check ? [] : [chunk], evaluator, assignment);
  }

  /** Queues these parts of a task again. The journal is read first, as the evaluator may have stored some of them. */
  private repeat(parts: Chunk[], { nodeName }: EvaluatorState, { chunk, position }: Assignment): void {
    this.queue.putBack(parts);
    this.listener.beforeRepeat(chunk.sends === 1 && nodeName !== null ? { node: nodeName, from: position } : undefined);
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
    for (const [id, assignment] of evaluator.tasks) {
      const { chunk, sentAt } = assignment;
      if (!chunk.over && (cause === "crash" || chunk === blamed)) {
        const singles = chunk.singles();
        const { now } = this.slice;
        const origin = { ...originOf(this.context, now - sentAt), node: nodeName, worker: parseWorkerId(worker).slot };
        const source = { node: evaluator.node, sentAt, origin };
        const late = cause === "timeout" ? singles[singles.length === 1 ? 0 : index] : undefined;
        if (late) this.screen.take(late, source, now, () => late.timeOut(this.plan));
        if (cause === "crash") for (const single of singles) single.suspect = true;
        if (cause === "crash" && alone) this.screen.take(chunk, source, now, () => chunk.countCrash(this.plan, how));
        if (singles.length > 1) this.repeat(singles, evaluator, assignment);
      }
      this.release(evaluator, id);
    }
    evaluator.ready = false;
    evaluator.polledAt = Number.NEGATIVE_INFINITY;
  }
}
