import type { MessagePort } from "node:worker_threads";
import { parseWorkerId, subjects, workerId } from "../../actors/subjects.js";
import { messageOf } from "../../src/errors.js";
import { LocalBus, type Unsubscribe } from "../bus.js";
import type { Link } from "../link.js";
import { shipmentKey } from "../store.js";
import type { Delivery } from "../thread/protocol.js";
import type { Thread } from "../thread/thread.js";
import { WorkerLink } from "./worker-link.js";

/** The worker threads that one node has for one run. Each starts when it is first spoken to. */
export class Crew {
  /** Of the node's heartbeats, since the supervisor last spoke. */
  silentBeats = 0;
  private readonly members = new Map<number, WorkerLink>();
  private readonly shipment: Promise<Uint8Array>;
  private readonly unsubscribe: Unsubscribe;

  /** `spare` is a thread that has the run's problem loaded already. */
  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly node: string,
    onEnd: () => void,
    private spare?: Thread,
  ) {
    this.shipment = link.store.get(shipmentKey(run)).then((bytes) => {
      if (!bytes) throw new Error("it is not in the store");
      // Threads share this memory, where they would each get a copy of any other.
      const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
      shared.set(bytes);
      return shared;
    });
    this.unsubscribe = link.bus.subscribe(subjects.allWorkers(run), (subject, bytes) => {
      const message = link.read(subject, bytes);
      this.silentBeats = 0;
      if (message?.type === "end") onEnd();
      else if (message) for (const { thread } of this.members.values()) thread.deliver({ subject, bytes });
    });
  }

  deliver(slot: number, delivery: Delivery): void {
    this.silentBeats = 0;
    this.threadAt(slot).deliver(delivery);
  }

  close(): void {
    this.unsubscribe();
    for (const member of this.members.values()) member.close();
    this.members.clear();
  }

  private threadAt(slot: number): Thread {
    return (this.members.get(slot) ?? this.hire(slot)).thread;
  }

  private hire(slot: number): WorkerLink {
    const { link, run } = this;
    const worker = workerId(this.node, slot);
    const onBroken = (reason: string): void => {
      if (this.members.get(slot) !== member) return;
      this.members.delete(slot);
      member.close();
      link.log.error({ run, worker: slot, reason }, "lost a worker");
      link.send(subjects.supervisor(run), { type: "broken", worker, reason });
    };
    const onShortcut = (to: string, port: MessagePort): void =>
      this.threadAt(parseWorkerId(to).slot).post({ kind: "shortcut", port }, [port]);
    const member = new WorkerLink(link, { onBroken, onShortcut }, this.spare);
    this.spare = undefined;
    this.members.set(slot, member);
    this.shipment.then(
      (shipment) => member.thread.post({ kind: "work", run, worker, shipment, local: link.bus instanceof LocalBus }),
      (error) => onBroken(`the problem could not be fetched: ${messageOf(error)}`),
    );
    return member;
  }
}
