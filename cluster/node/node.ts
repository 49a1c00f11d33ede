import { setTimeout as sleep } from "node:timers/promises";
import { type Message, type MessageOf, PROTOCOL, REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo } from "../../actors/messages/runs.js";
import { subjects } from "../../actors/messages/subjects.js";
import { NAME } from "../../actors/messages/values.js";
import { useUsualPowers } from "../../src/run/native-power.js";
import { Lease } from "../store/lease.js";
import { uniqueId } from "../store/record.js";
import type { VersionedRecord } from "../store/runs.js";
import type { Unsubscribe } from "../transport/bus.js";
import type { ServerOptions } from "../transport/connect.js";
import { rollCall } from "../transport/discover.js";
import type { Link } from "../transport/link.js";
import { VERSION } from "../version.js";
import { type SlotConfig, slotsFor } from "../worker/node-slots.js";
import { NodeChecks } from "./checks.js";
import type { JournalRelay } from "./journal-relay.js";
import { LeaseMonitor } from "./lease-monitor.js";
import { SpareThreads } from "./spare-threads.js";
import { SupervisorRunner } from "./supervisor-runner.js";
import { needsOwnThread, SupervisorThread } from "./supervisor-thread.js";
import { WorkerPool } from "./worker-pool.js";

/** Workers whose supervisor has been silent for this many heartbeats are let go. */
const ORPHANED_BEATS = 30;
/** Workers that are evaluating get this many heartbeats instead, since the journal will keep what they find. */
const BUSY_ORPHANED_BEATS = 3600;
/** A node that is leaving waits at least this long for its islands to be taken over. */
const LEAST_HANDOVER_MS = 2000;
/** A node that is closing waits this long for the store to take the last entries. */
const FLUSH_MS = 2000;
/**
 * A node is idle once it has seemed so this many times in a row, since a task ends a moment before its journal entry
 * comes.
 */
const IDLE_LOOKS = 3;
const IDLE_LOOK_MS = 20;
const LOOK_MS = 500;
/** A node starts threads for its next run after this many heartbeats with none, so that they slow no run down. */
const RESTED_BEATS = 3;

export interface NodeOptions {
  name: string;
  workers: number;
  /** A run that requires labels uses only the nodes that have them all. */
  labels?: string[];
  /** The slots get these devices in turn, as CUDA_VISIBLE_DEVICES. */
  gpus?: string[];
  /** The supervisor of a large run makes a connection of its own to this server. */
  server?: ServerOptions;
}

/** Lends a machine's threads to the runs on a bus, and supervises those that have no one else. */
export class ClusterNode {
  readonly info: NodeInfo;
  readonly slots: SlotConfig;
  private readonly pools = new Map<string, WorkerPool>();
  /** These relays have outlived their pools, and still have entries for a store that is away. */
  private relays: JournalRelay[] = [];
  private readonly runners = new Map<SupervisorRunner | SupervisorThread, Promise<void>>();
  private readonly server: ServerOptions | undefined;
  private readonly leaseMonitor: LeaseMonitor;
  private readonly checks: NodeChecks;
  private readonly subscriptions: Unsubscribe[];
  private readonly timers: NodeJS.Timeout[];
  private state: MessageOf<"presence">["state"] = "here";
  private cpu = { usage: process.cpuUsage(), at: performance.now(), load: 0 };
  private restedBeats = 0;

  /** A node that serves a single run can be given threads that have started already. */
  constructor(
    private readonly link: Link,
    { name, workers, labels = [], gpus = [], server }: NodeOptions,
    private readonly spares = new SpareThreads(),
  ) {
    const id = uniqueId();
    // The engine's setting holds for the whole process, so the workers' powers are the same as this thread's.
    this.info = {
      id,
      name,
      workers,
      ...(labels.length > 0 && { labels }),
      ...(!useUsualPowers() && { unusualPowers: true }),
    };
    this.server = server;
    this.slots = slotsFor(workers, gpus);
    this.leaseMonitor = new LeaseMonitor(link, (versioned) => this.supervise(versioned));
    this.checks = new NodeChecks(link, id, this.slots);
    this.subscriptions = [
      link.listen(subjects.allNodes, (message) => this.hear(message)),
      link.listen(subjects.demands, (message) => this.hear(message)),
      link.bus.subscribe(subjects.worker("*", `${id}.*`), (subject, bytes) => this.deliver(subject, bytes)),
    ];
    this.timers = [setInterval(() => this.beat(), REPEAT_MS)];
    // With no server, an interrupted run waits for its user to resume it.
    if (!link.local) this.timers.push(setInterval(() => this.leaseMonitor.look(), LOOK_MS));
    this.announce();
  }

  /** Starts a thread for each worker ahead of the next run, and resolves when they have loaded. */
  startThreads(): Promise<void> {
    return this.spares.fill(this.info.workers);
  }

  /** Takes the run's lease, unless another node is quicker. */
  async supervise(versioned: VersionedRecord): Promise<void> {
    const { link, info, server } = this;
    // The runner reads the outline again, and says so if it cannot.
    const isLarge = server && (await link.repository.outline(versioned.record).then(needsOwnThread, () => false));
    const lease = this.state === "here" ? await Lease.take(link.repository, versioned, info.name) : undefined;
    if (!lease) return;
    const runner = isLarge ? new SupervisorThread(link, lease, server) : new SupervisorRunner(link, lease);
    const served = runner.serve(async () => (link.local ? [info] : await rollCall(link)));
    this.runners.set(
      runner,
      served.then(() => void this.runners.delete(runner)),
    );
    if (this.state !== "here") runner.resign();
  }

  /**
   * Gives the node's evaluations `graceSeconds` to end, hands its islands and its runs over to the other nodes, and
   * closes.
   */
  async leave(graceSeconds: number): Promise<void> {
    this.state = "leaving";
    this.announce();
    const pools = (): WorkerPool[] => [...this.pools.values()];
    const evaluations = pools().reduce((sum, pool) => sum + pool.evaluating, 0);
    if (evaluations > 0) this.link.log.info({ evaluations, graceSeconds }, "waiting for the evaluations in flight");
    const began = performance.now();
    const isBusy = (pool: WorkerPool, waited: number): boolean =>
      waited < 1000 * graceSeconds
        ? pool.evaluating > 0 || pool.holdsIslands
        : waited < LEAST_HANDOVER_MS && pool.holdsIslands;
    for (let idle = 0; idle < IDLE_LOOKS; await sleep(IDLE_LOOK_MS))
      idle = pools().some((pool) => isBusy(pool, performance.now() - began)) ? 0 : idle + 1;
    await this.close();
  }

  async close(): Promise<void> {
    this.state = "gone";
    for (const timer of this.timers) clearInterval(timer);
    this.checks.close();
    this.spares.close();
    for (const unsubscribe of this.subscriptions) unsubscribe();
    for (const run of this.pools.keys()) this.closePool(run);
    this.announce();
    for (const runner of this.runners.keys()) runner.resign();
    await Promise.all(this.runners.values());
    const deadline = performance.now() + FLUSH_MS;
    while (this.relays.some(({ pending }) => pending) && performance.now() < deadline) await sleep(2);
    for (const relay of this.relays) relay.close();
  }

  private hear(message: Message): void {
    if (message.type === "roll") this.announce();
    else if (message.type === "check") this.checks.hear(message.key);
    else if (message.type === "demand") this.leaseMonitor.hearDemand(message.run);
    else if (message.type === "nudge") {
      if ((message.node ?? this.info.id) === this.info.id) void this.leaseMonitor.lookAt(message.run);
      // The node that was asked gets the first chance.
      else this.leaseMonitor.hearDemand(message.run);
    }
  }

  private announce(): void {
    const { info: node, state, cpu, pools } = this;
    const about = { protocol: PROTOCOL, version: VERSION, runs: [...pools.keys()], load: cpu.load };
    this.link.send(subjects.presence, { type: "presence", node, state, ...about });
  }

  private beat(): void {
    const { user, system } = process.cpuUsage(this.cpu.usage);
    const at = performance.now();
    this.cpu = { usage: process.cpuUsage(), at, load: (user + system) / 1000 / (at - this.cpu.at) };
    this.announce();
    this.checks.beat();
    for (const [run, pool] of this.pools) {
      const orphaned = pool.beat() > (pool.evaluating > 0 ? BUSY_ORPHANED_BEATS : ORPHANED_BEATS);
      if (orphaned && !this.link.local) this.closePool(run);
    }
    this.restedBeats = this.pools.size > 0 ? 0 : this.restedBeats + 1;
    if (this.restedBeats === RESTED_BEATS && this.state === "here" && !this.link.local) void this.startThreads();
  }

  private deliver(subject: string, bytes: Uint8Array): void {
    const [, run, , , place] = subject.split(".");
    // The place after the last worker's is the master's.
    if (!NAME.test(run) || !/^\d+$/.test(place) || Number(place) > this.info.workers) {
      this.link.noteMalformed(subject, "no such worker");
      return;
    }
    (this.pools.get(run) ?? this.openPool(run)).deliver(Number(place), { subject, bytes });
  }

  private openPool(run: string): WorkerPool {
    const onEnd = (): void => void (this.pools.get(run) === pool && this.closePool(run));
    const pool: WorkerPool = new WorkerPool(this.link, run, this, onEnd, this.spares);
    this.pools.set(run, pool);
    this.restedBeats = 0;
    this.link.log.info({ run }, "joined a run");
    return pool;
  }

  private closePool(run: string): void {
    const pool = this.pools.get(run);
    pool?.close();
    this.relays = [...this.relays, ...(pool?.journal ? [pool.journal] : [])].filter(({ pending }) => pending);
    if (this.pools.delete(run)) this.link.log.info({ run }, "left a run");
  }
}
