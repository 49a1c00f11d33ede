import { expect, test, vi } from "vitest";
import { firstCheckpoint } from "../../../actors/checkpoint/resume.js";
import { FormatMismatch } from "../../../cluster/store/formats.js";
import { MemoryStore } from "../../../cluster/store/memory.js";
import { RunRepository } from "../../../cluster/store/runs.js";

function checkpointOf(count) {
  const islands = firstCheckpoint(count).islands.map((snapshot) => {
    const genes = Float64Array.of(snapshot.island, -0);
    const migrants = { type: "migrants", from: snapshot.island, epoch: 3, last: false, genes, merits: genes };
    return { ...snapshot, outbox: [migrants] };
  });
  return { committedEpoch: 3, islands, usage: { seconds: 1.5, workers: [], migrantWaitMs: 2, queueWaitMs: 0 } };
}

test("the thread does other work while it encodes many islands, and they are read back as they were", async () => {
  const store = new MemoryStore();
  const repository = new RunRepository(store);
  const put = vi.spyOn(store, "put");
  const storing = repository.putCheckpoint("r", checkpointOf(250));
  await new Promise(setImmediate);
  expect(put).not.toHaveBeenCalled();
  expect(await repository.checkpoint("r", [await storing], expect.unreachable)).toEqual(checkpointOf(250));
});

test("a checkpoint whose last island could not be read back is refused", async () => {
  const checkpoint = checkpointOf(250);
  checkpoint.islands[249].island = -1;
  await expect(new RunRepository(new MemoryStore()).putCheckpoint("r", checkpoint)).rejects.toThrow(FormatMismatch);
});
