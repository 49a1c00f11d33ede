import { REPEAT_MS } from "../../../actors/messages/message.js";
import type { Mode, Outcome } from "../../../actors/messages/runs.js";
import { subjects } from "../../../actors/messages/subjects.js";
import { Supervisor } from "../../../actors/supervisor/supervisor.js";
import { encodeInSlices } from "../../../cluster/store/checkpoint-slices.js";
import { seal } from "../../../cluster/store/seal.js";
import { outlineOf, type Plan } from "../../../src/problem/plan.js";
import { Clock } from "./clock.js";
import { FleetJournal } from "./journal.js";
import { Network, Wire } from "./network.js";
import { FleetNode, RUN, type World } from "./node.js";
import { Load, SimulatedThread } from "./thread.js";

const TICK_MS = 25;

/** Runs the real actors on simulated nodes. The supervisor has a host of its own, and does what its runner does. */
export class Fleet {
  readonly world: World;
  readonly nodes: FleetNode[] = [];
  readonly supervisorLoad = new Load();
  /** The run has taken this much simulated time. */
  elapsedMs = 0;
  private supervisor: Supervisor | undefined;
  private storing: ReturnType<typeof encodeInSlices> | undefined;

  constructor(plan: Plan, mode: Mode, workers: number, workersANode: number) {
    const clock = new Clock();
    this.world = { clock, network: new Network(clock), journal: new FleetJournal(clock), plan, master: new Load() };
    for (let left = workers; left > 0; left -= workersANode) this.join(Math.min(left, workersANode));
    this.supervise(mode);
  }

  join(workers: number): void {
    this.nodes.push(new FleetNode(this.world, String(this.nodes.length).padStart(12, "0"), workers));
  }

  /** Gives undefined if the run has not ended by the simulated time `untilMs`. */
  run(untilMs: number): Outcome | undefined {
    const { clock } = this.world;
    while (!this.supervisor?.outcome && clock.now < untilMs) clock.step();
    this.elapsedMs = clock.now;
    // The last checkpoint is stored after the run has ended, and its time is the supervisor's too.
    while (this.supervisor?.outcome && this.storing) clock.step();
    return this.supervisor?.outcome;
  }

  forgetSupervisor(): void {
    this.supervisor = undefined;
  }

  private supervise(mode: Mode): void {
    const { clock, network, plan } = this.world;
    const host = { up: new Wire(), down: new Wire() };
    const load = this.supervisorLoad;
    const stored = new WeakSet<object>();
    const due = { tick: 0, status: 0 };
    const work = (): boolean => {
      const { supervisor } = this;
      const now = thread.now();
      if (!supervisor) return false;
      if (now >= due.tick) supervisor.tick(now);
      if (now >= due.tick) due.tick = now + TICK_MS;
      if (now >= due.status) supervisor.status();
      if (now >= due.status) due.status = now + REPEAT_MS;
      if (!this.storing && stored.has(supervisor.checkpoint)) return false;
      if (!this.storing) stored.add(supervisor.checkpoint);
      this.storing ??= encodeInSlices(supervisor.checkpoint);
      const slice = this.storing.next();
      if (slice.done) load.bytes += seal(slice.value).length;
      if (slice.done) this.storing = undefined;
      return true;
    };
    const thread: SimulatedThread = new SimulatedThread(clock, work, load);
    const spec = { run: RUN, outline: outlineOf(plan), mode, workers: null, history: "auto" } as const;
    const nodes = this.nodes.map(({ info }) => info);
    const init = { spec, fencingToken: 1, checkpoint: undefined, nodes };
    this.supervisor = new Supervisor(init, network.publisher(host, thread), 0);
    stored.add(this.supervisor.checkpoint);
    for (const subject of [subjects.supervisor(RUN), subjects.presence]) {
      network.listen(subject, host, (packet) =>
        thread.post(() => this.supervisor?.receive(packet.readOn(thread), thread.now())),
      );
    }
    const tick = (): boolean => {
      thread.wake();
      return true;
    };
    clock.every(TICK_MS, tick, 0);
  }
}
