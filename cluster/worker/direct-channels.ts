import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { Delivery, DirectDelivery, PostToNode } from "./protocol.js";

/**
 * Carries messages straight between the workers of one node. By way of the main thread they would wait for a core,
 * since the workers keep all cores busy.
 */
export class DirectChannels {
  private readonly ports = new Map<string, MessagePort>();

  constructor(private readonly post: PostToNode) {}

  send(worker: string, delivery: Delivery | DirectDelivery): void {
    (this.ports.get(worker) ?? this.open(worker)).postMessage(delivery);
  }

  private open(worker: string): MessagePort {
    const { port1, port2 } = new MessageChannel();
    // The channel closes when the other worker dies. The next message then opens one to its replacement.
    port1.on("close", () => this.ports.delete(worker));
    this.ports.set(worker, port1);
    this.post({ kind: "shortcut", worker, port: port2 }, [port2]);
    return port1;
  }
}
