import { expect, test, vi } from "vitest";
import { JournalRelay } from "../../../cluster/node/journal-relay.js";

test("workers that ask during one read share the next, and each gets what lies after its own position", async () => {
  const readJournal = vi.fn(async function* (_, from) {
    for (let at = from; at < 4; at++) yield { bytes: Uint8Array.of(at), before: at, after: at + 1 };
  });
  const relay = new JournalRelay({ store: { readJournal } }, { name: "r", createdAt: 0 }, expect.unreachable);
  const read = (from) =>
    new Promise((resolve) => {
      const got = [];
      relay.serve({ kind: "read", id: 1, from }, (reply) =>
        reply.kind === "entries" ? got.push(...reply.bytes) : resolve([got, reply.position]),
      );
    });
  expect(await Promise.all([3, 2, 1, 4].map(read))).toEqual([
    [[3], 4],
    [[2, 3], 4],
    [[1, 2, 3], 4],
    [[], 4],
  ]);
  expect(readJournal.mock.calls.map(([, from]) => from)).toEqual([3, 1]);
});
