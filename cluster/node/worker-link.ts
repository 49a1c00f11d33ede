import type { MessagePort } from "node:worker_threads";
import type { Message, MessageOf } from "../../actors/messages/message.js";
import type { Unsubscribe } from "../transport/bus.js";
import type { Link } from "../transport/link.js";
import { newSlotOwner } from "../worker/node-slots.js";
import { PriorityWatch } from "../worker/priority.js";
import type { Delivery, FilesRequest, FromThread, JournalRequest } from "../worker/protocol.js";
import { WatchCell } from "../worker/watch-cell.js";
import { Thread, type ThreadOwner } from "./thread.js";
import { WorkerProcess } from "./worker-process.js";

export interface WorkerOwner {
  onLost(cause: MessageOf<"workerLost">["cause"], how: string): void;
  /** The worker must go on in a process. `early` has what was sent to it, unless it had begun to work. */
  onNative(early: Delivery[] | undefined): void;
  onShortcut(worker: string, port: MessagePort): void;
  onListen(subjects: string[]): void;
  onPublish(delivery: Delivery): void;
  onJournal(request: JournalRequest): void;
  onFiles(request: FilesRequest): void;
}

/** Joins one worker thread to the bus. Messages pass through as bytes, so that the main thread need not decode them. */
export class WorkerLink implements ThreadOwner {
  readonly thread: Thread | WorkerProcess;
  readonly cell: WatchCell;
  readonly slotOwner = newSlotOwner();
  /** A cluster's node watches each thread that has loaded the problem. */
  priority: PriorityWatch | undefined = undefined;
  /** These messages have been sent to the worker while it was loading the problem. */
  private early: Delivery[] | undefined = [];
  private subscriptions: Unsubscribe[] = [];
  /** The worker has been given a grant of this term. */
  private grantedTerm = 0;

  constructor(
    private readonly link: Link,
    private readonly owner: WorkerOwner,
    start: Thread | "process" | undefined,
  ) {
    this.thread = start === "process" ? new WorkerProcess(this) : start?.alive ? start : new Thread(this);
    this.cell = this.thread instanceof WorkerProcess ? this.thread.cell : new WatchCell();
    if (this.thread instanceof Thread) this.thread.owner = this;
  }

  deliver(delivery: Delivery): void {
    this.early?.push(delivery);
    this.thread.deliver(delivery);
  }

  get holdsIslands(): boolean {
    return this.subscriptions.length > 0;
  }

  /** Says whether to pass on a message for all workers. All that an evaluator learns from a grant is its term. */
  needs(message: Message): boolean {
    if (message.type !== "grant" || this.holdsIslands) return true;
    const isNews = message.term > this.grantedTerm;
    this.grantedTerm = Math.max(this.grantedTerm, message.term);
    return isNews;
  }

  onMessage(message: FromThread): void {
    if (message.kind === "publish") for (const delivery of message.deliveries) this.owner.onPublish(delivery);
    else if (message.kind === "append" || message.kind === "read") this.owner.onJournal(message);
    else if (message.kind === "files") this.owner.onFiles(message);
    else if (message.kind === "listen") this.listen(message.subjects);
    else if (message.kind === "shortcut") this.owner.onShortcut(message.worker, message.port);
    else if (message.kind === "malformed") this.link.noteMalformed(message.subject, message.reason);
    else if (message.kind === "loaded") this.onLoaded();
    else if (message.kind === "native") this.owner.onNative(this.early);
    else if (message.kind === "refused") this.owner.onLost("refusal", message.reason);
  }

  onDeath(how: string): void {
    if (!this.early) this.owner.onLost("crash", how);
    else this.owner.onLost("refusal", `the problem file ${how} while it was being loaded`);
  }

  endIfOverdue(): void {
    if (this.cell.overdue) this.owner.onLost("timeout", "was ended at the timeout");
  }

  close(): void {
    this.listen([]);
    this.thread.end();
  }

  private onLoaded(): void {
    const { thread, link } = this;
    this.early = undefined;
    if (!link.local && thread instanceof Thread && thread.task) this.priority = new PriorityWatch(thread.task);
  }

  private listen(subjects: string[]): void {
    const { link, thread } = this;
    this.owner.onListen(subjects);
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.subscriptions = subjects.map((name) =>
      link.bus.subscribe(name, (subject, bytes) => thread.deliver({ subject, bytes })),
    );
  }
}
