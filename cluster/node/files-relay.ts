import { messageOf } from "../../src/errors.js";
import { MemoryStore } from "../store/memory.js";
import { seal } from "../store/seal.js";
import type { Link } from "../transport/link.js";
import type { FilesReply, FilesRequest } from "../worker/protocol.js";
import type { JournalRelay } from "./journal-relay.js";

/**
 * Stores the files of an evaluation for a worker, and tells it what the store holds. Like the journal's entries, they wait
 * while the store is away. Any other fault costs only the files.
 */
export async function relayFiles(
  { repository: { store }, log }: Link,
  run: string,
  journal: JournalRelay,
  { id, blob }: FilesRequest,
): Promise<FilesReply> {
  // Nobody can fetch files from a run that has no name.
  if (store instanceof MemoryStore) return { kind: "files", id };
  try {
    const keys = await journal.persist(async () => {
      for (let tries = 0; ; tries++) {
        if (blob) await store.put(run, blob.key, seal(blob.bytes));
        const listed = await store.keys(run);
        // The blob is written again if it is missing, since a sweep can mistake a half-written one for the remains of a
        // crash.
        if (!blob || listed.includes(blob.key) || tries > 2) return listed;
      }
    });
    return { kind: "files", id, keys };
  } catch (error) {
    log.warn({ run, reason: messageOf(error) }, "the files of an evaluation could not be kept");
    if (blob) await store.drop(run, blob.key).catch(() => {});
    return { kind: "files", id, keys: await store.keys(run).catch(() => []) };
  }
}
