import { type MessageOf, PROTOCOL } from "../../../actors/messages/message.js";
import type { NodeInfo } from "../../../actors/messages/runs.js";
import { subjects, workerId } from "../../../actors/messages/subjects.js";
import { WorkerActor } from "../../../actors/worker.js";
import type { Plan } from "../../../src/problem/plan.js";
import type { Random } from "../../../src/random/random.js";
import type { Listener, Network } from "./network.js";

export const RUN = "simulated";

export interface World {
  network: Network;
  random: Random;
  plan: Plan;
  /** The most time that passes between two looks at a worker's clock. */
  stepMs: number;
}

/** Real worker actors, with what a node does for them: heartbeats, and word of a worker's death. */
export class SimulatedNode {
  readonly info: NodeInfo;
  alive = true;
  private state: MessageOf<"presence">["state"] = "here";
  private readonly workers: ReturnType<SimulatedNode["startWorker"]>[];
  private losses: MessageOf<"workerLost">[] = [];
  private term = 0;

  constructor(
    private readonly world: World,
    id: string,
  ) {
    const { network, random } = world;
    const publish = network.publisher(id);
    this.info = { id, name: id, workers: 1 + random.below(3) };
    const watchTerms: Listener = (_, message) => {
      if (message.type === "grant") this.term = Math.max(this.term, message.term);
    };
    network.listen(watchTerms, id, [subjects.allWorkers(RUN)]);
    this.workers = Array.from({ length: this.info.workers + 1 }, (_, slot) => this.startWorker(slot));
    network.every(1000, () => {
      if (!this.alive) return false;
      const about = { protocol: PROTOCOL, version: "", runs: [], load: 0 };
      publish(subjects.presence, { type: "presence", node: this.info, state: this.state, ...about });
      for (const loss of this.losses) publish(subjects.supervisor(RUN), loss);
      return true;
    });
  }

  kill(): void {
    this.alive = false;
    for (const worker of this.workers) worker.kill();
  }

  leave(): void {
    this.state = "leaving";
    this.world.network.after(this.world.random.uniform() * 4000, () => this.kill());
  }

  /** One of the workers that run the fitness dies, and a fresh one takes its place. */
  crashWorker(): void {
    const slot = this.world.random.below(this.info.workers);
    const { kill, seen } = this.workers[slot];
    if (!this.alive || !seen.worked) return;
    kill();
    const worker = workerId(this.info.id, slot);
    const loss = {
      type: "workerLost",
      worker,
      cause: "crash",
      how: "exited",
      term: Math.max(this.term, seen.term),
      task: seen.task,
      index: -1,
    } as const;
    this.losses.push(loss);
    this.world.network.publisher(this.info.id)(subjects.allWorkers(RUN), loss);
    this.workers[slot] = this.startWorker(slot);
  }

  private startWorker(slot: number) {
    const { network, random, plan, stepMs } = this.world;
    const { id } = this.info;
    const worker = workerId(id, slot);
    const seen = { worked: false, task: 0, term: 0 };
    let [time, scheduled, alive] = [network.now, false, true];
    const wake = (): boolean => {
      if (scheduled) return alive;
      scheduled = true;
      network.after(Math.max(0, time - network.now), () => {
        scheduled = false;
        if (alive && actor.work()) wake();
      });
      return alive;
    };
    const listener: Listener = (subject, message) => {
      if ("term" in message) seen.term = Math.max(seen.term, message.term);
      actor.receive(subject, message);
      wake();
    };
    const listen = (more: string[]): void =>
      network.listen(listener, id, [subjects.worker(RUN, worker), subjects.allWorkers(RUN), ...more]);
    const actor = new WorkerActor(plan, {
      run: RUN,
      worker,
      concurrency: 1,
      clock: () => (time = Math.max(time, network.now) + random.uniform() * stepMs),
      publish: network.publisher(id),
      announce: (task) => void Object.assign(seen, { worked: true, task: task || seen.task }),
      later: (ms, act) => network.after(ms, () => alive && act()),
      listen,
      wake,
    });
    listen([]);
    network.every(500, wake);
    const kill = (): void => {
      alive = false;
      network.leave(listener);
    };
    return { kill, seen };
  }
}
