import type { MessagePort } from "node:worker_threads";
import type { NodeInfo } from "../../actors/messages/runs.js";
import { parseWorkerId, subjects, workerId } from "../../actors/messages/subjects.js";
import { messageOf } from "../../src/errors.js";
import { unpackBundle } from "../problem/bundle-format.js";
import { reasonOfStoreError, StoreUnavailable } from "../store/store.js";
import type { Unsubscribe } from "../transport/bus.js";
import type { Link } from "../transport/link.js";
import { freeSlots, reserveSlots, type SlotConfig } from "../worker/node-slots.js";
import type { Delivery, FilesRequest, JournalRequest, WorkJob } from "../worker/protocol.js";
import { relayFiles } from "./files-relay.js";
import { JournalRelay } from "./journal-relay.js";
import { type Loss, LossTracker } from "./loss-tracker.js";
import type { SpareThreads } from "./spare-threads.js";
import { WorkerLink } from "./worker-link.js";
import { WorkerProcess } from "./worker-process.js";

const WATCH_MS = 50;

type WorkerConfig = Pick<WorkJob, "attempt" | "limits" | "bundle" | "history">;

/** Holds one node's worker threads for one run. A worker starts, or is replaced, when a message comes for it. */
export class WorkerPool {
  private readonly members = new Map<number, WorkerLink>();
  /** The config is undefined if the run is not running, or the store cannot be reached. */
  private readonly config: Promise<WorkerConfig | undefined>;
  private readonly unsubscribe: Unsubscribe;
  private readonly watch: NodeJS.Timeout;
  private readonly losses = new LossTracker();
  /** The relay is there once the config is, and so before any worker has started. */
  journal: JournalRelay | undefined = undefined;
  private journalError: string | undefined = undefined;
  private attempt: string | undefined = undefined;
  private silentBeats = 0;
  /** The problem has native code, so each new worker is a process. */
  private inProcesses = false;
  private concurrency: number | undefined = undefined;

  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly node: { info: NodeInfo; slots: SlotConfig },
    private readonly onEnd: () => void,
    private readonly spares: SpareThreads,
  ) {
    this.config = this.fetch();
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

  /** This many evaluators are working on a task. */
  get evaluating(): number {
    return [...this.members.values()].filter(({ cell }) => cell.culprit.task > 0).length;
  }

  deliver(place: number, delivery: Delivery): void {
    this.memberAt(place).deliver(delivery);
  }

  /** Repeats the losses of workers, and says for how many heartbeats the supervisor has been silent. */
  beat(): number {
    for (const loss of this.losses.pending) this.link.send(subjects.supervisor(this.run), loss, this.attempt);
    for (const { priority } of this.members.values()) priority?.look();
    this.tellJournalError();
    return ++this.silentBeats;
  }

  close(): void {
    this.unsubscribe();
    clearInterval(this.watch);
    for (const place of this.members.keys()) this.remove(place);
  }

  private async fetch(): Promise<WorkerConfig | undefined> {
    const { repository } = this.link;
    try {
      const { record } = (await repository.read(this.run)) ?? {};
      if (record?.state === "running") {
        this.attempt = record.attempt;
        const bytes = await repository.bundle(record);
        // The threads share this memory. Each would get its own copy of an ordinary buffer.
        const bundle = new Uint8Array(new SharedArrayBuffer(bytes.length));
        bundle.set(bytes);
        this.journal = new JournalRelay(repository, record, (error) => {
          this.journalError = reasonOfStoreError(error, this.run);
          this.link.log.error({ run: this.run, reason: this.journalError }, "the journal cannot be used");
          this.tellJournalError();
        });
        return { attempt: record.attempt, limits: record.limits, bundle, history: record.history ?? "auto" };
      }
    } catch (error) {
      if (!(error instanceof StoreUnavailable)) throw error;
    }
    // The pool can close, since the next message for one of its workers opens another.
    this.onEnd();
    return undefined;
  }

  private tellJournalError(): void {
    const { journalError: reason, run, attempt } = this;
    if (reason) this.link.send(subjects.supervisor(run), { type: "journalFailed", reason }, attempt);
  }

  private broadcast(delivery: Delivery): void {
    const { message, attempt } = this.link.read(delivery.subject, delivery.bytes) ?? {};
    if (!message) return;
    const ours = this.attempt === undefined || attempt === this.attempt;
    if (message.type === (ours ? "end" : "grant")) this.onEnd();
    else if (ours) for (const member of this.members.values()) if (member.needs(message)) member.deliver(delivery);
    if (message.type !== "grant") return;
    this.silentBeats = 0;
    if (ours) this.losses.onGrant(message.term);
  }

  private memberAt(place: number): WorkerLink {
    return this.members.get(place) ?? this.spawn(place);
  }

  private remove(place: number): void {
    const member = this.members.get(place);
    this.members.delete(place);
    member?.close();
    if (member) freeSlots(this.node.slots, member.slotOwner);
  }

  private slotsFor({ thread, slotOwner }: WorkerLink, place: number, { bundle }: WorkerConfig): SlotConfig {
    const { info, slots } = this.node;
    if (!(thread instanceof WorkerProcess)) return slots;
    this.concurrency ??= unpackBundle(bundle).concurrency;
    return reserveSlots(slots, slotOwner, place < info.workers ? this.concurrency : 0);
  }

  private spawn(place: number): WorkerLink {
    const { link, run } = this;
    const { info } = this.node;
    const nodeName = info.name;
    const worker = workerId(info.id, place);
    const onLost = (cause: Loss["cause"], how: string, culprit = member.cell.culprit): void => {
      if (this.members.get(place) !== member) return;
      const loss = this.losses.record({ worker, nodeName, cause, how, ...culprit });
      this.remove(place);
      link.log.warn({ run, worker: place, cause, how }, "lost a worker");
      for (const subject of [subjects.supervisor(run), subjects.allWorkers(run)])
        link.send(subject, loss, this.attempt);
    };
    const onNative = (early: Delivery[] | undefined): void => {
      this.inProcesses = true;
      // No genome is to blame.
      if (!early) onLost("crash", "has native code, and goes on in a process of its own", { task: 0, index: -1 });
      else this.remove(place);
      for (const delivery of early ?? []) this.deliver(place, delivery);
    };
    const onShortcut = (to: string, port: MessagePort): void =>
      this.memberAt(parseWorkerId(to).slot).thread.post({ kind: "shortcut", port }, [port]);
    const onListen = (names: string[]): void => this.losses.onListen(worker, names);
    const toSupervisor = subjects.supervisor(run);
    const onPublish = ({ subject, bytes, key }: Delivery): void => {
      if (subject === toSupervisor) this.losses.onMessageToSupervisor(worker, () => link.read(subject, bytes)?.message);
      link.bus.publish(subject, bytes, key);
    };
    const onJournal = (request: JournalRequest): void =>
      this.journal?.serve(request, (reply) => member.thread.post(reply));
    const onFiles = (request: FilesRequest): void =>
      void (this.journal && relayFiles(link, run, this.journal, request).then((reply) => member.thread.post(reply)));
    const member: WorkerLink = new WorkerLink(
      link,
      { onLost, onNative, onShortcut, onListen, onPublish, onJournal, onFiles },
      this.inProcesses ? "process" : this.spares.take(),
    );
    this.members.set(place, member);
    this.config.then(
      (config) =>
        config &&
        this.members.get(place) === member &&
        member.thread.post({
          kind: "work",
          run,
          worker,
          nodeName,
          local: link.local,
          cell: member.cell.memory,
          slots: this.slotsFor(member, place, config),
          slotOwner: member.slotOwner,
          ...config,
        }),
      (error) => onLost("refusal", messageOf(error)),
    );
    return member;
  }
}
