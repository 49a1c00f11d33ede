import type { Message } from "../actors/messages/message.js";
import type { Bus, Unsubscribe } from "./bus.js";
import type { Store } from "./store.js";
import { decode, pack } from "./wire.js";

/** The part of pino's logger that is used. */
export type Log = Record<"info" | "warn" | "error", (fields: object, message: string) => void>;

export const NO_LOG: Log = { info() {}, warn() {}, error() {} };

/** A process's way to the rest of the cluster. */
export class Link {
  constructor(
    readonly bus: Bus,
    readonly store: Store,
    readonly log: Log,
    /** Sends what is still waiting, and lets the process end. */
    readonly close: () => Promise<void>,
  ) {}

  send(subject: string, message: Message): void {
    this.bus.publish(subject, pack(message));
  }

  listen(subject: string, receive: (message: Message) => void): Unsubscribe {
    return this.bus.subscribe(subject, (actual, bytes) => {
      const message = this.read(actual, bytes);
      if (message) receive(message);
    });
  }

  read(subject: string, bytes: Uint8Array): Message | undefined {
    return decode(bytes, (reason) => this.noteMalformed(subject, reason));
  }

  noteMalformed(subject: string, reason: string): void {
    this.log.warn({ subject, reason }, "dropped a malformed message");
  }
}
