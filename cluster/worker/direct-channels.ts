import { MessageChannel, type MessagePort } from "node:worker_threads";
import type { Delivery, Tell } from "./protocol.js";

/**
 * Carries messages straight between the workers of a run with no server. By way of the main thread they would wait
 * for a core, since the workers have them all.
 */
export class DirectChannels {
  private readonly ports = new Map<string, MessagePort>();

  constructor(private readonly tell: Tell) {}

  send(worker: string, subject: string, bytes: Uint8Array<ArrayBuffer>): void {
    (this.ports.get(worker) ?? this.open(worker)).postMessage({ subject, bytes } satisfies Delivery, [bytes.buffer]);
  }

  private open(worker: string): MessagePort {
    const { port1, port2 } = new MessageChannel();
    // It closes when that worker dies. The next message then opens one to its successor.
    port1.on("close", () => this.ports.delete(worker));
    this.ports.set(worker, port1);
    this.tell({ kind: "shortcut", worker, port: port2 }, [port2]);
    return port1;
  }
}
