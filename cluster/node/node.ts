import { setTimeout as sleep } from "node:timers/promises";
import { type Message, type MessageOf, PROTOCOL, REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo } from "../../actors/messages/runs.js";
import { NAME } from "../../actors/messages/values.js";
import { subjects } from "../../actors/subjects.js";
import type { Unsubscribe } from "../bus.js";
import { rollCall } from "../discover.js";
import type { Link } from "../link.js";
import type { Filed } from "../runs/archive.js";
import { Lease } from "../runs/lease.js";
import { uniqueId } from "../runs/record.js";
import { Reign } from "../runs/reign.js";
import type { Thread } from "../thread/thread.js";
import { VERSION } from "../version.js";
import { Crew } from "./crew.js";
import { Lookout } from "./lookout.js";

/** Workers whose supervisor has been silent for this many heartbeats are let go. */
const ORPHANED_BEATS = 30;
/** How long a node that is leaving waits for its islands to end their generation and be taken over. */
const HANDOVER_MS = 15_000;
const LOOK_MS = 500;

/** Lends a machine's threads to the runs on a bus, and supervises those that have no one else. */
export class ClusterNode {
  readonly info: NodeInfo;
  private readonly crews = new Map<string, Crew>();
  private readonly reigns = new Map<Reign, Promise<void>>();
  private readonly lookout: Lookout;
  private readonly subscriptions: Unsubscribe[];
  private readonly timers: NodeJS.Timeout[];
  private state: MessageOf<"presence">["state"] = "here";
  private cpu = { usage: process.cpuUsage(), at: performance.now(), load: 0 };

  /** A node that serves a single run can be given threads that have started already. */
  constructor(
    private readonly link: Link,
    name: string,
    workers: number,
    private readonly spares?: Thread[],
  ) {
    const id = uniqueId();
    this.info = { id, name, workers };
    this.lookout = new Lookout(link, (filed) => this.supervise(filed));
    this.subscriptions = [
      link.listen(subjects.allNodes, (message) => this.hear(message)),
      link.listen(subjects.claims, (message) => this.hear(message)),
      link.bus.subscribe(subjects.worker("*", `${id}.*`), (subject, bytes) => this.deliver(subject, bytes)),
    ];
    this.timers = [setInterval(() => this.beat(), REPEAT_MS)];
    // With no server, an interrupted run waits for its user to resume it.
    if (!link.local) this.timers.push(setInterval(() => this.lookout.look(), LOOK_MS));
    this.announce();
  }

  /** Takes the run's lease, unless another node is quicker. */
  async supervise(filed: Filed): Promise<void> {
    const { link, info } = this;
    const lease = this.state === "here" ? await Lease.take(link.archive, filed, info.name) : undefined;
    if (!lease) return;
    const reign = new Reign(link, lease);
    const served = reign.serve(async () => (link.local ? [info] : await rollCall(link)));
    this.reigns.set(
      reign,
      served.then(() => void this.reigns.delete(reign)),
    );
    if (this.state !== "here") reign.resign();
  }

  /** Hands its islands and its runs over to the other nodes, and goes. */
  async leave(): Promise<void> {
    this.state = "leaving";
    this.announce();
    const deadline = performance.now() + HANDOVER_MS;
    while ([...this.crews.values()].some((crew) => crew.holdsIslands) && performance.now() < deadline) await sleep(20);
    await this.close();
  }

  async close(): Promise<void> {
    this.state = "gone";
    for (const timer of this.timers) clearInterval(timer);
    for (const unsubscribe of this.subscriptions) unsubscribe();
    for (const run of this.crews.keys()) this.dismiss(run);
    this.announce();
    for (const reign of this.reigns.keys()) reign.resign();
    await Promise.all(this.reigns.values());
  }

  private hear(message: Message): void {
    if (message.type === "roll") this.announce();
    else if (message.type === "claim") this.lookout.hearClaim(message.run);
    else if (message.type === "nudge") {
      if ((message.node ?? this.info.id) === this.info.id) void this.lookout.lookAt(message.run);
      // The node that was asked gets the first chance.
      else this.lookout.hearClaim(message.run);
    }
  }

  private announce(): void {
    const { info: node, state, cpu, crews } = this;
    const about = { protocol: PROTOCOL, version: VERSION, runs: [...crews.keys()], load: cpu.load };
    this.link.send(subjects.presence, { type: "presence", node, state, ...about });
  }

  private beat(): void {
    const { user, system } = process.cpuUsage(this.cpu.usage);
    const at = performance.now();
    this.cpu = { usage: process.cpuUsage(), at, load: (user + system) / 1000 / (at - this.cpu.at) };
    this.announce();
    for (const [run, crew] of this.crews) if (crew.beat() > ORPHANED_BEATS && !this.link.local) this.dismiss(run);
  }

  private deliver(subject: string, bytes: Uint8Array): void {
    const [, run, , , slot] = subject.split(".");
    // One beyond the workers is the steward.
    if (!NAME.test(run) || !/^\d+$/.test(slot) || Number(slot) > this.info.workers) {
      this.link.noteMalformed(subject, "no such worker");
      return;
    }
    (this.crews.get(run) ?? this.enlist(run)).deliver(Number(slot), { subject, bytes });
  }

  private enlist(run: string): Crew {
    const onEnd = (): void => void (this.crews.get(run) === crew && this.dismiss(run));
    const crew: Crew = new Crew(this.link, run, this.info.id, onEnd, this.spares);
    this.crews.set(run, crew);
    this.link.log.info({ run }, "joined a run");
    return crew;
  }

  private dismiss(run: string): void {
    this.crews.get(run)?.close();
    if (this.crews.delete(run)) this.link.log.info({ run }, "left a run");
  }
}
