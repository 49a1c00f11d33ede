import type { JournalPort } from "../../../actors/journal-entry.js";
import { type MessageOf, PROTOCOL, type Publish, REPEAT_MS } from "../../../actors/messages/message.js";
import type { NodeInfo } from "../../../actors/messages/runs.js";
import { subjects, workerId } from "../../../actors/messages/subjects.js";
import { LossTracker } from "../../../cluster/node/loss-tracker.js";
import type { Listener } from "./network.js";
import { type Moment, RUN, SimulatedWorker, type World } from "./simulated-worker.js";

/**
 * Does for its workers what a real node does, and knows no more than one. It starts a worker when a message comes for
 * it, sends heartbeats, and tells of lost workers through the real `LossTracker`.
 */
export class SimulatedNode {
  readonly info: NodeInfo;
  alive = true;
  private state: MessageOf<"presence">["state"] = "here";
  private readonly workers = new Map<number, SimulatedWorker>();
  private readonly losses = new LossTracker();
  private readonly publish: Publish;
  private readonly journal: JournalPort | undefined;
  /** The next worker to start in one of these slots crashes at that moment. */
  private readonly doomed = new Map<number, Moment>();

  /** With a `loadError`, none of the node's workers can load the problem. */
  constructor(
    private readonly world: World,
    id: string,
    public loadError?: string,
  ) {
    const { network, random } = world;
    this.publish = network.publisher(id);
    this.info = { id, name: id, workers: 1 + random.below(3) };
    const { store } = world;
    const longestDelay = [1, 30, 300][random.below(3)];
    const delay = () => random.uniform() ** 3 * longestDelay;
    this.journal = store?.journal.portOf(
      network,
      id,
      () => this.alive,
      delay,
      () => store.full,
    );
    const broadcast: Listener = (subject, message) => {
      // A real node listens to a run only once it has had a message for one of its workers.
      if (!joined || !this.alive) return;
      for (const worker of this.workers.values()) worker.deliver(subject, message);
      if (message.type === "grant") this.losses.onGrant(message.term);
    };
    let joined = false;
    network.listen(broadcast, id, [subjects.allWorkers(RUN)]);
    for (let slot = 0; slot <= this.info.workers; slot++) {
      const deliver: Listener = (subject, message) => {
        joined = true;
        if (this.alive) (this.workers.get(slot) ?? this.spawn(slot)).deliver(subject, message);
      };
      network.listen(deliver, id, [subjects.worker(RUN, workerId(id, slot))]);
    }
    network.every(REPEAT_MS, () => {
      if (!this.alive) return false;
      const about = { protocol: PROTOCOL, version: "", runs: [], load: 0 };
      this.publish(subjects.presence, { type: "presence", node: this.info, state: this.state, ...about });
      for (const loss of this.losses.pending) this.publish(subjects.supervisor(RUN), loss);
      if (store?.full) this.publish(subjects.supervisor(RUN), { type: "journalFailed", reason: "the store is full" });
      return true;
    });
  }

  kill(): void {
    this.alive = false;
    for (const worker of this.workers.values()) worker.end();
  }

  leave(): void {
    this.state = "leaving";
    this.world.network.after(this.world.random.uniform() * 4000, () => this.kill());
  }

  /** Makes one worker crash, which may be the master. */
  crashWorker(when: Moment, slot = this.world.random.below(this.info.workers + 1)): void {
    const worker = this.workers.get(slot);
    if (worker) worker.crash(when);
    else this.doomed.set(slot, when);
  }

  private spawn(slot: number): SimulatedWorker {
    const { world, losses, publish } = this;
    const id = workerId(this.info.id, slot);
    const ring: Listener = (subject, message) => worker.deliver(subject, message);
    const worker: SimulatedWorker = new SimulatedWorker(
      world,
      id,
      {
        onPublish: (subject, message) => {
          if (subject === subjects.supervisor(RUN)) losses.onMessageToSupervisor(id, () => message);
          publish(subject, message);
        },
        onListen: (names) => {
          losses.onListen(id, names);
          world.network.listen(ring, this.info.id, names);
        },
        onLost: (what) => {
          if (!this.alive) return;
          const loss = losses.record({ worker: id, nodeName: this.info.name, ...what });
          this.workers.delete(slot);
          world.network.leave(ring);
          for (const subject of [subjects.supervisor(RUN), subjects.allWorkers(RUN)]) publish(subject, loss);
        },
      },
      this.loadError,
      this.journal,
    );
    const when = this.doomed.get(slot);
    if (when) worker.crash(when);
    this.doomed.delete(slot);
    this.workers.set(slot, worker);
    return worker;
  }
}
