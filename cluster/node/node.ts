import { randomBytes } from "node:crypto";
import { type MessageOf, REPEAT_MS } from "../../actors/messages/message.js";
import type { NodeInfo } from "../../actors/messages/runs.js";
import { NAME } from "../../actors/messages/values.js";
import { subjects } from "../../actors/subjects.js";
import type { Unsubscribe } from "../bus.js";
import type { Link } from "../link.js";
import type { Thread } from "../thread/thread.js";
import { Crew } from "./crew.js";
import { supervise } from "./supervision.js";

/** Workers whose supervisor has been silent for this many heartbeats are let go. */
const ORPHANED_BEATS = 30;

/** Lends a machine's threads to the runs on a bus, and supervises those that it is asked to. */
export class ClusterNode {
  readonly info: NodeInfo;
  private readonly crews = new Map<string, Crew>();
  private readonly supervisions = new Map<string, () => void>();
  private readonly subscriptions: Unsubscribe[];
  private readonly heartbeat: NodeJS.Timeout;

  /** A node that serves a single run can be given the thread that surveyed its problem. */
  constructor(
    private readonly link: Link,
    name: string,
    workers: number,
    private readonly spare?: Thread,
  ) {
    const id = randomBytes(6).toString("hex");
    this.info = { id, name, workers };
    this.subscriptions = [
      link.listen(subjects.allNodes, ({ type }) => type === "roll" && this.announce(false)),
      link.listen(subjects.node(id), (message) => message.type === "supervise" && this.supervise(message)),
      link.bus.subscribe(subjects.worker("*", `${id}.*`), (subject, bytes) => this.deliver(subject, bytes)),
    ];
    this.heartbeat = setInterval(() => this.beat(), REPEAT_MS);
    this.announce(false);
  }

  close(): void {
    clearInterval(this.heartbeat);
    for (const unsubscribe of this.subscriptions) unsubscribe();
    for (const close of this.supervisions.values()) close();
    for (const run of this.crews.keys()) this.dismiss(run);
    this.announce(true);
  }

  private announce(leaving: boolean): void {
    this.link.send(subjects.presence, { type: "presence", node: this.info, leaving });
  }

  private beat(): void {
    this.announce(false);
    for (const [run, crew] of this.crews) if (++crew.silentBeats > ORPHANED_BEATS) this.dismiss(run);
  }

  private supervise(message: MessageOf<"supervise">): void {
    const { run } = message.brief;
    if (this.supervisions.has(run)) return;
    this.supervisions.set(
      run,
      supervise(this.link, message, () => this.supervisions.delete(run)),
    );
  }

  private deliver(subject: string, bytes: Uint8Array): void {
    const [, run, , , slot] = subject.split(".");
    if (!NAME.test(run) || !/^\d+$/.test(slot) || Number(slot) >= this.info.workers) {
      this.link.noteMalformed(subject, "no such worker");
      return;
    }
    (this.crews.get(run) ?? this.enlist(run)).deliver(Number(slot), { subject, bytes });
  }

  private enlist(run: string): Crew {
    const crew = new Crew(this.link, run, this.info.id, () => this.dismiss(run), this.spare);
    this.crews.set(run, crew);
    this.link.log.info({ run }, "joined a run");
    return crew;
  }

  private dismiss(run: string): void {
    this.crews.get(run)?.close();
    if (this.crews.delete(run)) this.link.log.info({ run }, "left a run");
  }
}
