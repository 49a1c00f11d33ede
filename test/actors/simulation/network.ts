import type { Message, Publish } from "../../../actors/messages/message.js";
import { pack, unpack } from "../../../cluster/packing.js";
import { decode } from "../../../cluster/transport/wire.js";
import type { Random } from "../../../src/random/random.js";

export type Listener = (subject: string, message: Message) => void;

/** Whoever gets one of these messages keeps parts of it, and changes them. */
const KEPT_AND_CHANGED = ["assign", "conclude"];

/** The network keeps a made-up clock. It loses, delays, repeats and reorders messages, and cuts nodes off. */
export class Network {
  now = 0;
  readonly cutOff = new Set<string>();
  private readonly events: { at: number; act: () => void }[] = [];
  private readonly listeners = new Map<Listener, { node: string; subjects: string[] }>();
  /** Packing and checking each message takes half of the time, so only some networks do. */
  private readonly checksSchemas: boolean;
  private readonly loss: number;
  private readonly longestDelay: number;

  constructor(private readonly random: Random) {
    this.checksSchemas = random.below(8) === 0;
    this.loss = [0, 0.01, 0.03, 0.12][random.below(4)];
    this.longestDelay = [1, 40, 400][random.below(3)];
  }

  after(ms: number, act: () => void): void {
    const at = this.now + ms;
    this.events.splice(this.events.findLastIndex((event) => event.at <= at) + 1, 0, { at, act });
  }

  /** Repeats `act` for as long as it returns true. */
  every(ms: number, act: () => boolean): void {
    this.after(ms, () => act() && this.every(ms, act));
  }

  step(): void {
    const event = this.events.shift();
    if (!event) throw new Error("nothing is left to happen");
    this.now = event.at;
    event.act();
  }

  listen(listener: Listener, node: string, subjects: string[]): void {
    this.listeners.set(listener, { node, subjects });
  }

  leave(listener: Listener): void {
    this.listeners.delete(listener);
  }

  private carry(message: Message): Message {
    if (this.checksSchemas) return read(pack(message));
    return KEPT_AND_CHANGED.includes(message.type) ? (unpack(pack(message)) as Message) : message;
  }

  publisher(from: string): Publish {
    const { random, listeners, cutOff } = this;
    return (subject, message) => {
      let copy: Message | undefined;
      for (const [listener, { node, subjects }] of listeners) {
        if (!subjects.includes(subject) || cutOff.has(from) || cutOff.has(node) || random.uniform() < this.loss)
          continue;
        copy ??= this.carry(message);
        const delivered = copy;
        for (let copies = random.uniform() < 0.1 ? 2 : 1; copies > 0; copies--) {
          this.after(
            random.uniform() ** 3 * this.longestDelay,
            () => listeners.has(listener) && listener(subject, delivered),
          );
        }
      }
    };
  }
}

function read(bytes: Uint8Array): Message {
  return decode(bytes, (reason) => {
    throw new Error(`an actor sent a malformed message: ${reason}`);
  })?.message as Message;
}
