import { subjects, workerId } from "../../actors/subjects.js";
import { messageOf } from "../../src/errors.js";
import type { Unsubscribe } from "../bus.js";
import type { Link } from "../link.js";
import { shipmentKey } from "../store.js";
import type { Delivery } from "../thread/protocol.js";
import { WorkerLink } from "./worker-link.js";

/** The worker threads that one node has for one run. Each starts when it is first spoken to. */
export class Crew {
  /** Of the node's heartbeats, since the supervisor last spoke. */
  silentBeats = 0;
  private readonly members = new Map<number, WorkerLink>();
  private readonly shipment: Promise<Uint8Array>;
  private readonly unsubscribe: Unsubscribe;

  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly node: string,
    onEnd: () => void,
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
      else if (message) for (const member of this.members.values()) member.deliver({ subject, bytes });
    });
  }

  deliver(slot: number, delivery: Delivery): void {
    this.silentBeats = 0;
    (this.members.get(slot) ?? this.hire(slot)).deliver(delivery);
  }

  close(): void {
    this.unsubscribe();
    for (const member of this.members.values()) member.close();
    this.members.clear();
  }

  private hire(slot: number): WorkerLink {
    const { link, run } = this;
    const worker = workerId(this.node, slot);
    const giveUp = (reason: string): void => {
      if (this.members.get(slot) !== member) return;
      this.members.delete(slot);
      member.close();
      link.log.error({ run, worker: slot, reason }, "lost a worker");
      link.send(subjects.supervisor(run), { type: "broken", worker, reason });
    };
    const member = new WorkerLink(link, giveUp);
    this.members.set(slot, member);
    this.shipment.then(
      (shipment) => member.begin({ kind: "work", run, worker, shipment }),
      (error) => giveUp(`the problem could not be fetched: ${messageOf(error)}`),
    );
    return member;
  }
}
