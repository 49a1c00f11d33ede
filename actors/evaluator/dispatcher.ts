import { Call } from "../../src/call.js";
import type { Plan } from "../../src/problem.js";
import type { Request } from "../../src/request.js";
import type { Pacer } from "../../src/scoring/pacer.js";
import type { Berth } from "../berth.js";
import type { Answer } from "../messages/evaluators.js";
import type { Effort } from "../messages/islands.js";
import { type Message, type MessageOf, REPEAT_MS } from "../messages/message.js";
import { parseWorkerId, subjects } from "../subjects.js";
import { Cost } from "./cost.js";
import { Hand, worthUsing } from "./hand.js";
import { Piece } from "./piece.js";

const MOST_GENES_A_TASK = 100_000;
const HEAD_START_MS = 3;

/** The run's queue of fitness work, which lives with the islands on their steward. Free evaluators pull from it. */
export class Dispatcher {
  /** Of every evaluator that it has had. */
  readonly efforts = new Map<string, Effort>();
  private readonly hands = new Map<string, Hand>();
  private readonly cost = new Cost();
  private queue: Piece[] = [];
  private readonly term: number;
  private readonly eager: boolean;
  private lastId = 0;
  private staffVersion = -1;
  private lastArrivalAt: number | undefined = undefined;

  constructor(
    private readonly plan: Plan,
    private readonly berth: Berth,
    { term, eager }: MessageOf<"assign">,
    private readonly pacer: Pacer,
  ) {
    this.term = term;
    // A batch fitness would get the whole first population in one call.
    this.eager = eager && !plan.problem.fitnessBatch;
  }

  /** The evaluators have loaded the problem, or some have and the rest are taking their time. */
  get staffed(): boolean {
    if (this.lastArrivalAt === undefined) return false;
    return (
      this.eager ||
      this.pacer.now - this.lastArrivalAt > REPEAT_MS ||
      [...this.hands.values()].every(({ ready }) => ready)
    );
  }

  enqueue(request: Request): void {
    if (request instanceof Call ? request.started : request.started === request.count) return;
    if (request instanceof Call) request.started = true;
    else request.started = request.count;
    this.queue.push(new Piece(request));
  }

  abort(): void {
    this.queue = [];
    for (const [worker, hand] of this.hands) {
      for (const { piece } of hand.tasks.values()) piece.over = true;
      if (hand.tasks.size > 0) this.hail(worker, hand, true);
    }
  }

  receive(message: Message): void {
    if (message.type === "staff") this.restaff(message);
    const hand = "worker" in message ? this.hands.get(message.worker) : undefined;
    if (!hand) return;
    if (message.type === "answer") this.takeAnswer(hand, message);
    else if (message.type === "pull") this.takePull(hand, message);
    else if (message.type === "broken") this.bury(hand, message);
  }

  /** Gives work to whoever is free. */
  dispatch(): void {
    const { now } = this.pacer;
    const free: [string, Hand][] = [];
    for (const [worker, hand] of this.hands) {
      const oldest = hand.tasks.values().next().value?.sentAt ?? now;
      if (now - hand.hailedAt >= REPEAT_MS && (!hand.ready || now - oldest >= REPEAT_MS))
        this.hail(worker, hand, false);
      if (hand.room > 0) free.push([worker, hand]);
      if (hand.retired && hand.tasks.size === 0) this.hands.delete(worker);
    }
    free.sort(([, a], [, b]) => a.cost.meanMs - b.cost.meanMs);
    if (this.queue.length > 0) this.shareOut(free);
    for (const [worker, hand] of free) if (hand.tasks.size === 0 && !hand.retired) this.repeatStraggler(worker, hand);
  }

  private shareOut(idle: [string, Hand][]): void {
    if (idle.length === 0) return;
    const { problem, space } = this.plan;
    this.queue = this.queue.filter(({ over }) => !over);
    let waiting = this.queue.reduce((sum, { size }) => sum + size, 0);
    const useful = worthUsing([...this.hands.values()], waiting, this.pacer.now);
    const free = idle.filter(([, hand]) => useful.has(hand));
    let room = free.reduce((sum, [, hand]) => sum + hand.room, 0);
    const fits = Math.ceil(MOST_GENES_A_TASK / space.length);
    // A batch fitness wants as many genomes a call as it can get.
    const chunk = problem.fitnessBatch ? waiting : Math.min(fits, this.cost.chunk([...useful].map(({ cost }) => cost)));
    const most = Math.min(chunk, Math.ceil(waiting / useful.size / this.berth.concurrency));
    const least = Math.min(fits, this.cost.leastChunk);
    const even = chunk > 1 && this.cost.meanMs >= 2 * HEAD_START_MS;
    // Among equals, the nearest get the longest tasks, so that few messages lie on the path that decides the time.
    if (even) free.sort(([, a], [, b]) => a.distance - b.distance);
    for (let sent = true; sent; ) {
      sent = false;
      for (const [worker, hand] of free) {
        const [next] = this.queue;
        if (!next || hand.room === 0 || (next.suspect && hand.tasks.size > 0)) continue;
        const size = Math.max(least, Math.min(most, Math.ceil(waiting / room--)));
        const piece = size < next.size && next.copies === 0 ? next.split(size) : (this.queue.shift() as Piece);
        waiting -= piece.size;
        this.send(worker, hand, piece, even && piece.size < most);
        sent = true;
      }
    }
  }

  private repeatStraggler(worker: string, idle: Hand): void {
    for (const hand of this.hands.values()) {
      for (const assignment of hand.tasks.values()) {
        const { piece } = assignment;
        if (piece.over || piece.copies > 1 || piece.suspect || piece.request instanceof Call) continue;
        if (!hand.isOutrunBy(idle, assignment, this.cost, this.pacer.now)) continue;
        this.send(worker, idle, piece);
        return;
      }
    }
  }

  /** A task with `slack` is a whole evaluation shorter than others, and lets those go first. */
  private send(worker: string, hand: Hand, piece: Piece, slack = false): void {
    const id = ++this.lastId;
    piece.copies++;
    hand.usedAt = this.pacer.now;
    hand.tasks.set(id, { piece, sentAt: this.pacer.now });
    const post = (): void =>
      this.tell(worker, { type: "task", term: this.term, steward: this.berth.worker, id, ...piece.content });
    if (slack) this.berth.later(HEAD_START_MS, post);
    else post();
  }

  private hail(worker: string, hand: Hand, cancel: boolean): void {
    hand.hailedAt = this.pacer.now;
    this.tell(worker, { type: "hail", term: this.term, steward: this.berth.worker, upTo: this.lastId, cancel });
  }

  private tell(worker: string, message: Message): void {
    this.berth.publish(subjects.worker(this.berth.run, worker), message, worker);
  }

  private restaff({ version, evaluators, nodes }: MessageOf<"staff">): void {
    if (version <= this.staffVersion) return;
    this.staffVersion = version;
    const staying = new Set(evaluators);
    const alive = new Set(nodes);
    for (const [worker, hand] of this.hands) {
      hand.retired = !staying.has(worker);
      if (!hand.retired || (hand.tasks.size > 0 && alive.has(parseWorkerId(worker).node))) continue;
      if (hand.tasks.size > 0) this.hail(worker, hand, true);
      for (const id of hand.tasks.keys()) this.release(hand, id);
      this.hands.delete(worker);
    }
    const home = parseWorkerId(this.berth.worker).node;
    for (const [place, worker] of evaluators.entries()) {
      const distance = parseWorkerId(worker).node === home ? -1 : place;
      const effort = this.efforts.get(worker) ?? { worker, calls: 0, fitnessMs: 0, searchMs: 0 };
      this.efforts.set(worker, effort);
      if (!this.hands.has(worker)) this.hands.set(worker, new Hand(effort, this.berth.concurrency, distance));
    }
  }

  private takeAnswer(hand: Hand, answer: Answer): void {
    const piece = hand.tasks.get(answer.id)?.piece;
    if (!piece) return;
    hand.effort.calls += answer.calls;
    hand.effort.fitnessMs += answer.fitnessMs;
    if (answer.calls > 0) {
      hand.cost.add(answer.fitnessMs / answer.calls);
      // A slow evaluator's times say nothing of how even the genomes are.
      if (!this.isOutlier(hand)) this.cost.add(answer.fitnessMs / answer.calls);
    }
    if (!piece.over) piece.enter(answer);
    this.release(hand, answer.id);
  }

  /** It lags behind, and some other does not. */
  private isOutlier(hand: Hand): boolean {
    const { meanMs } = this.cost;
    if (!hand.lagsBehind(meanMs)) return false;
    for (const other of this.hands.values()) if (other.cost.samples > 0 && !other.lagsBehind(meanMs)) return true;
    return false;
  }

  /** A task that the evaluator should have and does not was lost on the way there, or its answer on the way back. */
  private takePull(hand: Hand, { upTo, held }: MessageOf<"pull">): void {
    if (!hand.ready) this.lastArrivalAt = this.pacer.now;
    hand.ready = true;
    for (const id of hand.tasks.keys()) if (id <= upTo && !held.includes(id)) this.release(hand, id);
  }

  /** Frees the evaluator of a task, which goes back to the head of the queue unless it is over or in other hands. */
  private release(hand: Hand, id: number): void {
    const { piece } = hand.tasks.get(id) ?? {};
    hand.tasks.delete(id);
    if (piece && --piece.copies === 0 && !piece.over) this.queue.unshift(piece);
  }

  private bury(hand: Hand, { cause, how, task, index }: MessageOf<"broken">): void {
    const blamed = hand.tasks.get(task)?.piece;
    if (!blamed) return;
    const alone = hand.tasks.size === 1 && blamed.size === 1;
    for (const [id, { piece }] of hand.tasks) {
      if (!piece.over && (cause === "crash" || piece === blamed)) {
        const singles = piece.singles();
        if (cause === "timeout") singles[singles.length === 1 ? 0 : index]?.timeOut(this.plan);
        else for (const single of singles) single.suspect = true;
        if (cause === "crash" && alone) piece.strike(this.plan, how);
        if (singles.length > 1) this.queue = [...singles, ...this.queue];
      }
      this.release(hand, id);
    }
    hand.ready = false;
    hand.hailedAt = Number.NEGATIVE_INFINITY;
  }
}
