import type { JournalPort } from "../../../actors/journal-entry.js";
import type { Message, MessageOf } from "../../../actors/messages/message.js";
import { subjects } from "../../../actors/messages/subjects.js";
import { WorkerActor } from "../../../actors/worker.js";
import type { Plan } from "../../../src/problem/plan.js";
import type { Random } from "../../../src/random/random.js";
import type { Network } from "./network.js";
import type { SimulatedStore } from "./simulated-store.js";

export const RUN = "simulated";
/** A node ends a worker this long after an evaluation's deadline. */
const GRACE_MS = 200;

export interface World {
  network: Network;
  random: Random;
  plan: Plan;
  /** At most this much time passes between two looks at a worker's clock. */
  stepMs: number;
  /** An evaluation takes at most this long. */
  evaluationMs?: number;
  /** Without a store, the run has no journal. */
  store?: SimulatedStore;
}

export type Loss = Pick<MessageOf<"workerLost">, "cause" | "how" | "task" | "index">;
export type Moment = "now" | "evaluating" | "confirmed";

/** A worker reaches the world only through its node. */
export interface WorkerOwner {
  onPublish(subject: string, message: Message): void;
  onListen(subjects: string[]): void;
  onLost(loss: Loss): void;
}

/** Runs a real worker actor, in place of a thread. A thread that has hung or died has no effect on anything. */
export class SimulatedWorker {
  /** A fitness that hangs finds its worker here. */
  static running: SimulatedWorker | undefined;
  private state: "loading" | "running" | "stopped" = "loading";
  private readonly actor: WorkerActor;
  private readonly early: [string, Message][] = [];
  private watched = { task: 0, index: -1, deadline: Number.POSITIVE_INFINITY };
  private crashesWhen: Moment | undefined;
  private time = 0;
  private scheduled = false;

  constructor(
    private readonly world: World,
    worker: string,
    private readonly owner: WorkerOwner,
    loadError: string | undefined,
    journal: JournalPort | undefined,
  ) {
    const { network, random, plan, stepMs } = world;
    const running = () => this.state === "running";
    const whileRunning =
      (act) =>
      (...values) =>
        running() && act(...values);
    let confirming = false;
    this.actor = new WorkerActor(plan, {
      run: RUN,
      worker,
      nodeName: worker,
      journal: journal && {
        mode: journal.mode,
        append: (entries, onStored) => running() && journal.append(entries, whileRunning(onStored)),
        read: (from, onEntry, onEnd, filter) => journal.read(from, whileRunning(onEntry), whileRunning(onEnd), filter),
      },
      concurrency: 1,
      wallClock: () => this.time,
      clock: () => (this.time = Math.max(this.time, network.now) + random.uniform() * stepMs),
      publish: (subject, message) => {
        if (running()) owner.onPublish(subject, message);
        if (subject !== subjects.supervisor(RUN)) return;
        if (confirming && this.crashesWhen === "confirmed") this.crash("now");
        confirming = false;
      },
      announce: (task, index, deadline) => {
        if (running()) this.watched = { task, index, deadline };
        if (task > 0 && this.crashesWhen === "evaluating") this.crash("now");
      },
      later: (ms, act) => network.after(ms, () => running() && act()),
      listen: (names) => {
        confirming = names.length > 0;
        if (running()) owner.onListen(names);
      },
      wake: () => this.wake(),
    });
    // The scorer makes a genome just before it calls the fitness on it.
    const { scorer } = this.actor;
    const { genome } = scorer;
    scorer.genome = (batch, index) => {
      // A probe repeats a stored evaluation on purpose, to check its node.
      const probing = this.actor.evaluator.tasks.get(batch)?.task.keep === "nothing";
      const term = Math.max(this.actor.term, this.actor.assigned);
      if (running() && !probing) world.store?.journal.onCall(batch, index, term, network.now);
      if (world.evaluationMs) this.time += random.uniform() * world.evaluationMs;
      return genome.call(scorer, batch, index);
    };
    network.after(random.uniform() * 60, () => {
      if (this.state !== "loading") return;
      if (loadError) return this.lose("refusal", loadError, 0);
      this.state = "running";
      for (const [subject, message] of this.early.splice(0)) this.deliver(subject, message);
      network.every(500, () => (this.actor.watchesClock ? this.wake() : running()));
    });
  }

  deliver(subject: string, message: Message): void {
    if (this.state === "loading") this.early.push([subject, message]);
    if (this.state !== "running") return;
    this.run(() => this.actor.receive(subject, message));
    this.wake();
  }

  crash(when: Moment): void {
    this.crashesWhen = when;
    if (when === "now" && this.state === "running") this.lose("crash", "exited", 0);
  }

  /** Blocks the thread in its evaluation, until the node ends it. */
  hang(): void {
    if (this.state !== "running") return;
    this.lose("timeout", "was ended at the timeout", this.watched.deadline + GRACE_MS - this.world.network.now);
  }

  end(): void {
    this.state = "stopped";
  }

  private lose(cause: Loss["cause"], how: string, afterMs: number): void {
    const { task, index } = this.watched;
    this.end();
    this.world.network.after(afterMs, () => this.owner.onLost({ cause, how, task, index }));
  }

  private run<T>(act: () => T): T {
    SimulatedWorker.running = this;
    try {
      return act();
    } finally {
      SimulatedWorker.running = undefined;
    }
  }

  private wake(): boolean {
    const { network } = this.world;
    if (this.state !== "running") return false;
    if (this.scheduled) return true;
    this.scheduled = true;
    network.after(Math.max(0, this.time - network.now), () => {
      this.scheduled = false;
      if (this.state === "running" && this.run(() => this.actor.work())) this.wake();
    });
    return true;
  }
}
