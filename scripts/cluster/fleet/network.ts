import type { Message, Publish } from "../../../actors/messages/message.js";
import { decode, encode } from "../../../cluster/transport/wire.js";
import type { Clock } from "./clock.js";
import type { SimulatedThread } from "./thread.js";

export const LATENCY_MS = 0.5;
const ATTEMPT = "0123456789ab";
/** A node's link carries 1 Gbit/s each way. */
const BYTES_A_MS = 125_000;

/** One direction of a node's link carries one thing at a time. */
export class Wire {
  private freeAt = 0;

  /** Gives the time at which bytes that are handed over `now` have passed. */
  pass(now: number, bytes: number): number {
    this.freeAt = Math.max(this.freeAt, now) + bytes / BYTES_A_MS;
    return this.freeAt;
  }
}

export interface Host {
  up: Wire;
  down: Wire;
}

/** A message travels as its real bytes. */
export class Packet {
  private shared: Message | undefined = undefined;

  constructor(
    readonly subject: string,
    readonly bytes: Uint8Array,
  ) {}

  /** A measured thread decodes and checks a copy of its own, as a real one does. The others share one. */
  readOn({ load }: SimulatedThread): Message {
    if (!load) {
      this.shared ??= this.decode();
      return this.shared;
    }
    load.messages++;
    load.bytes += this.bytes.length;
    return this.decode();
  }

  private decode(): Message {
    return decode(this.bytes, (reason) => {
      throw new Error(`an actor sent a malformed message: ${reason}`);
    })?.message as Message;
  }
}

/** Carries messages between hosts, with a delay and a limit on each host's bandwidth. It loses none. */
export class Network {
  private readonly listeners = new Map<string, Map<(packet: Packet) => void, Host>>();

  constructor(private readonly clock: Clock) {}

  listen(subject: string, host: Host, receive: (packet: Packet) => void): () => void {
    const listeners = this.listeners.get(subject) ?? new Map();
    this.listeners.set(subject, listeners.set(receive, host));
    return () => void listeners.delete(receive);
  }

  send(from: Host, subject: string, message: Message): void {
    this.carry(from, new Packet(subject, encode(message, ATTEMPT)));
  }

  /** The thread pays for encoding its messages, which leave at the end of its turn. */
  publisher(from: Host, thread: SimulatedThread): Publish {
    const { load } = thread;
    return (subject, message) => {
      const bytes = encode(message, ATTEMPT);
      if (load) load.messages++;
      if (load) load.bytes += bytes.length;
      thread.afterTurn(() => this.carry(from, new Packet(subject, bytes)));
    };
  }

  private carry(from: Host, packet: Packet): void {
    const { clock } = this;
    const { length } = packet.bytes;
    clock.at(from.up.pass(clock.now, length) + LATENCY_MS, () => {
      for (const [receive, host] of this.listeners.get(packet.subject) ?? [])
        clock.at(host.down.pass(clock.now, length), () => receive(packet));
    });
  }
}
