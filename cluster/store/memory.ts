import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeError } from "./files.js";
import { GroupCommit } from "./group-commit.js";
import { readFrames } from "./journal-file.js";
import { uniqueId } from "./record.js";
import type { JournalChunk, Store, StoredRecord } from "./store.js";

/** This store holds one run that need not outlive its process. Its journal can be large, so that is in a file with no name. */
export class MemoryStore implements Store {
  readonly place = "in memory";
  private record: StoredRecord | undefined = undefined;
  private readonly blobs = new Map<string, Uint8Array>();
  private journal: Promise<FileHandle> | undefined = undefined;
  private readonly appends = new GroupCommit((_run, bytes) => this.appendGroup(bytes));

  async runs(): Promise<string[]> {
    return [];
  }

  async read(): Promise<StoredRecord | undefined> {
    return this.record;
  }

  async write(_run: string, bytes: Uint8Array, revision: number): Promise<number | undefined> {
    if (revision !== (this.record?.revision ?? 0)) return undefined;
    this.record = { revision: revision + 1, versions: [bytes] };
    return revision + 1;
  }

  async keys(): Promise<string[]> {
    return [...this.blobs.keys()];
  }

  async put(_run: string, key: string, bytes: Uint8Array): Promise<void> {
    this.blobs.set(key, bytes);
  }

  async get(_run: string, key: string): Promise<Uint8Array | undefined> {
    return this.blobs.get(key);
  }

  async drop(_run: string, key: string): Promise<void> {
    this.blobs.delete(key);
  }

  append(run: string, bytes: Uint8Array): Promise<number> {
    return this.appends.append(run, bytes);
  }

  async *readJournal(_run: string, from: number): AsyncGenerator<JournalChunk> {
    const file = await this.journal?.catch(() => undefined);
    if (file) yield* readFrames(file, from);
  }

  async dropJournal(): Promise<void> {
    const { journal } = this;
    this.journal = undefined;
    await journal?.then((file) => file.close()).catch(() => {});
  }

  async remove(): Promise<void> {
    this.record = undefined;
    this.blobs.clear();
    await this.dropJournal();
  }

  close(): Promise<void> {
    return this.dropJournal();
  }

  private async appendGroup(bytes: Uint8Array): Promise<number> {
    try {
      this.journal ??= openUnlinked();
      const file = await this.journal;
      await file.appendFile(bytes);
      return (await file.stat()).size;
    } catch (cause) {
      throw writeError(tmpdir(), cause, "set TMPDIR to a folder that you can write to");
    }
  }
}

/** The system frees such a file when the process ends, however it ends. */
async function openUnlinked(): Promise<FileHandle> {
  const path = join(tmpdir(), `atoll-journal-${uniqueId()}`);
  const file = await open(path, "ax+", 0o600);
  await unlink(path);
  return file;
}
