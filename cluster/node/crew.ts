import type { MessagePort } from "node:worker_threads";
import type { MessageOf } from "../../actors/messages/message.js";
import { parseWorkerId, subjects, workerId } from "../../actors/subjects.js";
import { messageOf } from "../../src/errors.js";
import type { Unsubscribe } from "../bus.js";
import type { Link } from "../link.js";
import { StoreUnavailable } from "../store/store.js";
import type { Delivery, WorkJob } from "../thread/protocol.js";
import type { Thread } from "../thread/thread.js";
import { type Crewmates, WorkerLink } from "./worker-link.js";

const WATCH_MS = 50;

type Papers = Pick<WorkJob, "launch" | "limits" | "shipment">;

/** The worker threads that one node has for one run. Each starts when it is spoken to, and so does its successor. */
export class Crew {
  private readonly members = new Map<number, WorkerLink>();
  /** Undefined if the crew has no business being here. */
  private readonly papers: Promise<Papers | undefined>;
  private readonly unsubscribe: Unsubscribe;
  private readonly watch: NodeJS.Timeout;
  /** The last word on each worker that broke in this term, which the supervisor must not miss. */
  private readonly losses = new Map<number, MessageOf<"broken">>();
  private launch: string | undefined = undefined;
  private term = 0;
  private silentBeats = 0;

  /** `spares` are threads that have started already, and are used first. */
  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly node: string,
    private readonly onEnd: () => void,
    private readonly spares: Thread[] = [],
  ) {
    this.papers = this.fetch();
    this.unsubscribe = link.bus.subscribe(subjects.allWorkers(run), (subject, bytes) =>
      this.broadcast({ subject, bytes }),
    );
    this.watch = setInterval(() => {
      for (const member of this.members.values()) member.endIfOverdue();
    }, WATCH_MS);
  }

  get holdsIslands(): boolean {
    return [...this.members.values()].some(({ holdsIslands }) => holdsIslands);
  }

  deliver(slot: number, delivery: Delivery): void {
    this.threadAt(slot).deliver(delivery);
  }

  /** Says for how many heartbeats the supervisor has been silent. */
  beat(): number {
    for (const loss of this.losses.values()) this.link.send(subjects.supervisor(this.run), loss, this.launch);
    return ++this.silentBeats;
  }

  close(): void {
    this.unsubscribe();
    clearInterval(this.watch);
    for (const member of this.members.values()) member.close();
    this.members.clear();
  }

  private async fetch(): Promise<Papers | undefined> {
    const { archive } = this.link;
    try {
      const { record } = (await archive.read(this.run)) ?? {};
      if (record?.state === "running") {
        this.launch = record.launch;
        const bytes = await archive.shipment(record);
        // Threads share this memory, where they would each get a copy of any other.
        const shipment = new Uint8Array(new SharedArrayBuffer(bytes.length));
        shipment.set(bytes);
        return { launch: record.launch, limits: record.limits, shipment };
      }
    } catch (error) {
      if (!(error instanceof StoreUnavailable)) throw error;
    }
    // Whoever wants a worker asks again.
    this.onEnd();
    return undefined;
  }

  private broadcast(delivery: Delivery): void {
    const { message, launch } = this.link.read(delivery.subject, delivery.bytes) ?? {};
    if (!message) return;
    const ours = this.launch === undefined || launch === this.launch;
    if (message.type === (ours ? "end" : "grant")) this.onEnd();
    else if (ours) for (const { thread } of this.members.values()) thread.deliver(delivery);
    if (message.type !== "grant") return;
    this.silentBeats = 0;
    if (message.term > this.term) this.losses.clear();
    this.term = Math.max(this.term, message.term);
  }

  private threadAt(slot: number): Thread {
    return (this.members.get(slot) ?? this.hire(slot)).thread;
  }

  private hire(slot: number): WorkerLink {
    const { link, run } = this;
    const worker = workerId(this.node, slot);
    const onBroken: Crewmates["onBroken"] = (cause, how) => {
      if (this.members.get(slot) !== member) return;
      const loss = { type: "broken", worker, cause, how, term: this.term, ...member.cell.culprit } as const;
      this.members.delete(slot);
      this.losses.set(slot, loss);
      member.close();
      link.log.warn({ run, worker: slot, cause, how }, "lost a worker");
      for (const subject of [subjects.supervisor(run), subjects.allWorkers(run)]) link.send(subject, loss, this.launch);
    };
    const onShortcut = (to: string, port: MessagePort): void =>
      this.threadAt(parseWorkerId(to).slot).post({ kind: "shortcut", port }, [port]);
    const member = new WorkerLink(link, { onBroken, onShortcut }, this.spares.shift());
    this.members.set(slot, member);
    this.papers.then(
      (papers) =>
        papers &&
        member.thread.post({ kind: "work", run, worker, local: link.local, cell: member.cell.memory, ...papers }),
      (error) => onBroken("refusal", messageOf(error)),
    );
    return member;
  }
}
