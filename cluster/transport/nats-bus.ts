import { randomUUID } from "node:crypto";
import { headers, type Msg, type NatsConnection } from "nats";
import type { Bus, Receiver, Unsubscribe } from "./bus.js";

/** A message that is too large for the server goes in parts, each with this header: `<id> <part> <parts>`. */
const PART = "Atoll-Part";
const HEADER_ROOM = 256;
/** A message that has had no new part for this long has lost one, and is dropped. */
const PART_TIMEOUT_MS = 30_000;

export class NatsBus implements Bus {
  constructor(private readonly connection: NatsConnection) {}

  publish(subject: string, bytes: Uint8Array): void {
    const { connection } = this;
    if (connection.isClosed()) return;
    const size = (connection.info?.max_payload ?? 2 ** 20) - HEADER_ROOM;
    if (bytes.length <= size) {
      connection.publish(subject, bytes);
      return;
    }
    const id = randomUUID();
    const parts = Math.ceil(bytes.length / size);
    for (let part = 0; part < parts; part++) {
      const label = headers();
      label.set(PART, `${id} ${part} ${parts}`);
      connection.publish(subject, bytes.subarray(part * size, (part + 1) * size), { headers: label });
    }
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

  add({ data, headers: label }: Msg): Uint8Array | undefined {
    if (!label?.has(PART)) return data;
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
