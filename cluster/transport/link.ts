import type { Message } from "../../actors/messages/message.js";
import { RunRepository } from "../store/runs.js";
import type { Store } from "../store/store.js";
import { type Bus, LocalBus, type Unsubscribe } from "./bus.js";
import { decode, type Envelope, encode, repeatKey } from "./wire.js";

/** A log needs only these methods of pino's logger. */
export type Log = Record<"info" | "warn" | "error", (fields: object, message: string) => void>;

export const NO_LOG: Log = { info() {}, warn() {}, error() {} };

/** A link gives a process the bus, for messages, and the repository of stored runs. */
export class Link {
  readonly repository: RunRepository;

  constructor(
    readonly bus: Bus,
    store: Store,
    readonly log: Log = NO_LOG,
    /** Closing sends the messages that are still queued, and lets the process end. */
    readonly close: () => Promise<void> = async () => {},
  ) {
    this.repository = new RunRepository(store);
  }

  /** A local link has no server, so it reaches other processes only through the store. */
  get local(): boolean {
    return this.bus instanceof LocalBus;
  }

  send(subject: string, message: Message, attempt?: string): void {
    this.bus.publish(subject, encode(message, attempt), repeatKey(message));
  }

  listen(subject: string, receive: (message: Message, attempt: unknown) => void): Unsubscribe {
    return this.bus.subscribe(subject, (actual, bytes) => {
      const envelope = this.read(actual, bytes);
      if (envelope) receive(envelope.message, envelope.attempt);
    });
  }

  read(subject: string, bytes: Uint8Array): Envelope | undefined {
    return decode(bytes, (reason) => this.noteMalformed(subject, reason));
  }

  noteMalformed(subject: string, reason: string): void {
    this.log.warn({ subject, reason }, "dropped a malformed message");
  }
}
