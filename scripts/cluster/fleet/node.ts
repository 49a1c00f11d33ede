import { PROTOCOL, REPEAT_MS } from "../../../actors/messages/message.js";
import type { NodeInfo } from "../../../actors/messages/runs.js";
import { subjects, workerId } from "../../../actors/messages/subjects.js";
import { WorkerActor } from "../../../actors/worker.js";
import type { Plan } from "../../../src/problem/plan.js";
import type { Clock } from "./clock.js";
import type { FleetJournal } from "./journal.js";
import { type Host, type Network, type Packet, Wire } from "./network.js";
import { type Load, SimulatedThread } from "./thread.js";

export const RUN = "fleet";
/** A worker takes this long to start and to load the problem. */
const LOAD_MS = 200;
const TICK_MS = 100;
/** Workers that are not measured look at the clock less often than real ones, which saves the simulator most events. */
const SLOW_TICK_MS = 1000;

export interface World {
  clock: Clock;
  network: Network;
  journal: FleetJournal;
  plan: Plan;
  /** Every master is measured into this. */
  master: Load;
}

interface Worker {
  thread: SimulatedThread;
  deliver(packet: Packet): void;
  /** Lets go of the actor, so that its memory can be collected. */
  forget(): void;
}

/** Sends heartbeats, and starts a real worker actor when a message comes for it. */
export class FleetNode implements Host {
  readonly up = new Wire();
  readonly down = new Wire();
  readonly info: NodeInfo;
  private readonly workers = new Map<number, Worker>();
  private alive = true;

  constructor(
    private readonly world: World,
    id: string,
    workers: number,
  ) {
    const { clock, network } = world;
    this.info = { id, name: id, workers };
    network.listen(subjects.allWorkers(RUN), this, (packet) => {
      for (const worker of this.workers.values()) worker.deliver(packet);
    });
    for (let slot = 0; slot <= workers; slot++) {
      network.listen(subjects.worker(RUN, workerId(id, slot)), this, (packet) => {
        if (this.alive) (this.workers.get(slot) ?? this.spawn(slot)).deliver(packet);
      });
    }
    const about = { node: this.info, state: "here" as const, protocol: PROTOCOL, version: "", runs: [RUN], load: 0 };
    const beat = (): boolean => {
      if (this.alive) network.send(this, subjects.presence, { type: "presence", ...about });
      return this.alive;
    };
    clock.every(REPEAT_MS, beat, clock.now);
  }

  kill(): void {
    this.alive = false;
    for (const { thread } of this.workers.values()) thread.stopped = true;
  }

  forgetMaster(): void {
    this.workers.get(this.info.workers)?.forget();
  }

  private spawn(slot: number): Worker {
    const { clock, network, journal, plan, master } = this.world;
    const isMaster = slot === this.info.workers;
    const thread = new SimulatedThread(clock, () => actor?.work() ?? false, isMaster ? master : undefined);
    const deliver = (packet: Packet): void => thread.post(() => actor?.receive(packet.subject, packet.readOn(thread)));
    let rings: { island: number; leave(): void }[] = [];
    let actor: WorkerActor | undefined = new WorkerActor(plan, {
      run: RUN,
      worker: workerId(this.info.id, slot),
      nodeName: this.info.name,
      journal: journal.portOf(this, thread, () => rings.map(({ island }) => island)),
      concurrency: 1,
      clock: thread.now,
      wallClock: thread.now,
      publish: network.publisher(this, thread),
      later: (ms, act) => clock.at(thread.now() + ms, () => thread.post(act)),
      listen: (names) => {
        for (const { leave } of rings) leave();
        rings = names.map((name) => ({
          island: Number(name.split(".").at(-1)),
          leave: network.listen(name, this, deliver),
        }));
      },
      wake: thread.wake,
      announce() {},
    });
    thread.spend(clock.now + LOAD_MS);
    clock.every(isMaster ? TICK_MS : SLOW_TICK_MS, () => {
      thread.wake();
      return !thread.stopped;
    });
    const forget = (): void => {
      actor = undefined;
    };
    this.workers.set(slot, { thread, deliver, forget });
    return { thread, deliver, forget };
  }
}
