import { randomUUID } from "node:crypto";
import { headers, type Msg, type NatsConnection } from "nats";
import { PART_BYTES, type SendWindow } from "../send-window.js";
import type { Bus, Receiver, Unsubscribe } from "./bus.js";

/** A message that is large goes in parts, each with this header: `<id> <part> <parts>`. */
const PART = "Atoll-Part";
const HEADER_ROOM = 256;
/** A message that has had no new part for this long has lost one, and is dropped. */
const PART_TIMEOUT_MS = 30_000;

interface Outgoing {
  bytes: Uint8Array;
  key: string | undefined;
}

/** A large message goes in parts, no faster than its receiver answers them. So it holds up only its own subject. */
export class NatsBus implements Bus {
  /** Each of these subjects has a large message under way, which is the first of its queue. */
  private readonly queues = new Map<string, Outgoing[]>();

  constructor(
    private readonly connection: NatsConnection,
    private readonly window: SendWindow,
  ) {}

  publish(subject: string, bytes: Uint8Array, key?: string): void {
    const queue = this.queues.get(subject);
    if (this.connection.isClosed() || (key !== undefined && queue?.some((other) => other.key === key))) return;
    if (queue) queue.push({ bytes, key });
    else if (bytes.length <= this.partBytes) this.connection.publish(subject, bytes);
    else void this.drain(subject, [{ bytes, key }]);
  }

  private get partBytes(): number {
    return Math.min(PART_BYTES, (this.connection.info?.max_payload ?? 2 ** 20) - HEADER_ROOM);
  }

  private async drain(subject: string, queue: Outgoing[]): Promise<void> {
    const { connection } = this;
    this.queues.set(subject, queue);
    for (; queue.length > 0 && !connection.isClosed(); queue.shift()) {
      const [{ bytes }] = queue;
      if (bytes.length <= this.partBytes) connection.publish(subject, bytes);
      // A message that no one takes is lost, as any message may be.
      else await this.sendParts(subject, bytes).catch(() => {});
    }
    this.queues.delete(subject);
  }

  private sendParts(subject: string, bytes: Uint8Array): Promise<void> {
    const { connection, window, partBytes } = this;
    const id = randomUUID();
    const parts = Math.ceil(bytes.length / partBytes);
    return window.each(parts, (part) => {
      const label = headers();
      label.set(PART, `${id} ${part} ${parts}`);
      const data = bytes.subarray(part * partBytes, (part + 1) * partBytes);
      return connection.request(subject, data, { headers: label, timeout: window.patienceMs });
    });
  }

  subscribe(subject: string, receive: Receiver): Unsubscribe {
    if (this.connection.isClosed()) return () => {};
    const reassembler = new Reassembler();
    const subscription = this.connection.subscribe(subject, {
      callback: (error, message) => {
        const bytes = error ? undefined : reassembler.add(message);
        if (bytes) receive(message.subject, bytes);
      },
    });
    return () => subscription.unsubscribe();
  }
}

/** Joins the parts of large messages. NATS keeps one sender's messages in order, so a gap means a loss. */
class Reassembler {
  private readonly unfinished = new Map<string, { parts: Uint8Array[]; grewAt: number }>();

  add(message: Msg): Uint8Array | undefined {
    const { data, headers: label } = message;
    if (!label?.has(PART)) return data;
    message.respond();
    const { unfinished } = this;
    const now = performance.now();
    for (const [other, { grewAt }] of unfinished) if (now - grewAt > PART_TIMEOUT_MS) unfinished.delete(other);
    const [id, part, count] = label.get(PART).split(" ");
    const parts = unfinished.get(id)?.parts ?? [];
    unfinished.delete(id);
    if (Number(part) !== parts.length) return undefined;
    parts.push(data);
    if (parts.length === Number(count)) return Buffer.concat(parts);
    unfinished.set(id, { parts, grewAt: now });
    return undefined;
  }
}
