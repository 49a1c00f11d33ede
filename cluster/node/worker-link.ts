import type { Unsubscribe } from "../bus.js";
import type { Link } from "../link.js";
import type { Delivery, FromThread, WorkJob } from "../thread/protocol.js";
import { Thread } from "../thread/thread.js";

/** Joins one worker thread to the bus. Messages pass through as bytes, and only the worker reads them. */
export class WorkerLink {
  private readonly thread: Thread;
  /** What came before the job, which the thread must get first. */
  private early: Delivery[] | undefined = [];
  private subscriptions: Unsubscribe[] = [];

  constructor(
    private readonly link: Link,
    private readonly onBroken: (reason: string) => void,
  ) {
    this.thread = new Thread(
      (message) => this.obey(message),
      (how) => onBroken(`a worker ${how}`),
    );
  }

  begin(job: WorkJob): void {
    this.thread.begin(job);
    for (const delivery of this.early ?? []) this.thread.deliver(delivery);
    this.early = undefined;
  }

  deliver(delivery: Delivery): void {
    if (this.early) this.early.push(delivery);
    else this.thread.deliver(delivery);
  }

  close(): void {
    this.listen([]);
    this.thread.end();
  }

  private obey(message: FromThread): void {
    if (message.kind === "publish") this.link.bus.publish(message.subject, message.bytes);
    else if (message.kind === "listen") this.listen(message.subjects);
    else if (message.kind === "malformed") this.link.noteMalformed(message.subject, message.reason);
    else if (message.kind === "refused") this.onBroken(message.reason);
  }

  private listen(subjects: string[]): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.subscriptions = subjects.map((name) =>
      this.link.bus.subscribe(name, (subject, bytes) => this.deliver({ subject, bytes })),
    );
  }
}
