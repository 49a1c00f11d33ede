import { vi } from "vitest";
import type { Message } from "../../actors/messages/message.js";
import { unpack } from "../../cluster/packing.js";
import type { Fleet } from "../../scripts/cluster/fleet/fleet.js";

/** Gives a list that fills with the messages of a fleet, as they are sent. */
export function overhear({ world: { clock, network } }: Fleet) {
  const sent: { at: number; subject: string; size: number; message: Message }[] = [];
  const { carry } = network;
  vi.spyOn(network, "carry").mockImplementation((from, packet) => {
    const { subject, bytes } = packet;
    sent.push({ at: clock.now, subject, size: bytes.length, message: unpack(bytes) as Message });
    carry.call(network, from, packet);
  });
  return sent;
}
