import { randomBytes } from "node:crypto";
import { link, mkdir, open, readdir, readFile, rename, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { NAME } from "../../actors/messages/values.js";
import { messageOf, RunError } from "../../src/errors.js";
import { GroupCommit } from "./group-commit.js";
import { readFrames } from "./journal-file.js";
import { type JournalChunk, type Store, type StoredRecord, StoreFull } from "./store.js";

export const RUNS_FOLDER = ".atoll/runs";

const RECORD = /^record\.(\d+)$/;
const JOURNAL = "journal";

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** This store has a folder for each run. A file is written beside its place and then moved there, so it is whole or absent. */
export class FileStore implements Store {
  readonly place = `in ${RUNS_FOLDER} of this folder`;
  private readonly appends = new GroupCommit((run, bytes) => this.appendGroup(run, bytes));

  constructor(private readonly root = resolve(RUNS_FOLDER)) {}

  folderOf(run: string): string {
    return join(this.root, run);
  }

  async runs(): Promise<string[]> {
    return (await list(this.root)).filter((name) => NAME.test(name));
  }

  async read(run: string): Promise<StoredRecord | undefined> {
    for (;;) {
      const revisions = await this.revisions(run);
      if (revisions.length === 0) return undefined;
      const versions = await Promise.all(revisions.slice(0, 2).map((revision) => this.get(run, `record.${revision}`)));
      // The newest revision is gone only if two more have been written since the folder was listed.
      if (versions[0]) return { revision: revisions[0], versions: versions.filter((bytes) => bytes !== undefined) };
    }
  }

  /** Each revision is a file of its own, and of two processes that make the same one, one fails. */
  async write(run: string, bytes: Uint8Array, revision: number): Promise<number | undefined> {
    if (((await this.revisions(run))[0] ?? 0) !== revision) return undefined;
    const name = `record.${revision + 1}`;
    if (!(await this.create(run, name, bytes, linkOrRename))) return undefined;
    const [newest, ...older] = await this.revisions(run);
    // If this process was suspended, it may have made a revision that others had already made and dropped.
    if (newest > revision + 2) {
      await this.drop(run, name);
      return undefined;
    }
    await Promise.all(older.slice(1).map((old) => this.drop(run, `record.${old}`)));
    return revision + 1;
  }

  async keys(run: string): Promise<string[]> {
    return (await list(this.folderOf(run))).filter((name) => !RECORD.test(name) && name !== JOURNAL);
  }

  async put(run: string, key: string, bytes: Uint8Array): Promise<void> {
    await this.create(run, key, bytes, rename);
  }

  async get(run: string, key: string): Promise<Uint8Array | undefined> {
    return await readFile(join(this.folderOf(run), key)).catch(unlessAbsent(run, key));
  }

  async drop(run: string, key: string): Promise<void> {
    await rm(join(this.folderOf(run), key), { force: true });
  }

  append(run: string, bytes: Uint8Array): Promise<number> {
    return this.appends.append(run, bytes);
  }

  async *readJournal(run: string, from: number): AsyncGenerator<JournalChunk> {
    const file = await open(join(this.folderOf(run), JOURNAL)).catch(unlessAbsent(run, JOURNAL));
    if (!file) return;
    try {
      yield* readFrames(file, from);
    } finally {
      await file.close();
    }
  }

  dropJournal(run: string): Promise<void> {
    return this.drop(run, JOURNAL);
  }

  async remove(run: string): Promise<void> {
    await rm(this.folderOf(run), { recursive: true, force: true, maxRetries: 3 });
  }

  /** Lists the revisions, the newest first. */
  private async revisions(run: string): Promise<number[]> {
    const names = await list(this.folderOf(run));
    return names.flatMap((name) => RECORD.exec(name)?.slice(1).map(Number) ?? []).sort((a, b) => b - a);
  }

  /** A write that fails halfway leaves a torn frame, which readers pass over. */
  private async appendGroup(run: string, bytes: Uint8Array): Promise<number> {
    const path = join(this.folderOf(run), JOURNAL);
    try {
      const file = await open(path, "a").catch(() =>
        mkdir(this.folderOf(run), { recursive: true }).then(() => open(path, "a")),
      );
      try {
        await file.appendFile(bytes);
        const [{ size }] = await Promise.all([file.stat(), file.datasync()]);
        return size;
      } finally {
        await file.close();
      }
    } catch (cause) {
      throw writeError(join(RUNS_FOLDER, run), cause);
    }
  }

  /** Gives false if `place` finds the name taken. */
  private async create(run: string, name: string, bytes: Uint8Array, place: typeof rename): Promise<boolean> {
    const folder = this.folderOf(run);
    const draft = join(folder, `draft-${randomBytes(6).toString("hex")}`);
    try {
      await mkdir(folder, { recursive: true });
      const file = await open(draft, "wx");
      await file
        .writeFile(bytes)
        .then(() => file.datasync())
        .finally(() => file.close());
      return await place(draft, join(folder, name)).then(
        () => true,
        // Whoever has taken over the run clears away drafts too.
        (error) => (["EEXIST", "ENOENT"].includes(codeOf(error)) ? false : Promise.reject(error)),
      );
    } catch (cause) {
      throw writeError(join(RUNS_FOLDER, run), cause);
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  }
}

export function writeError(
  where: string,
  cause: unknown,
  advice = "run atoll in a folder that you can write to",
): RunError {
  return ["ENOSPC", "EDQUOT", "EFBIG"].includes(codeOf(cause))
    ? new StoreFull(`the disk is full, so nothing more can be stored in ${where}`, { cause })
    : new RunError(`${where} cannot be written (${codeOf(cause)}): ${advice}`, { cause });
}

const unlessAbsent =
  (run: string, key: string) =>
  (error: unknown): undefined => {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new RunError(`${join(RUNS_FOLDER, run, key)} cannot be read: ${messageOf(error)}`, { cause: error });
  };

/** Some file systems have no hard links. There the check before it is all that guards a revision. */
const linkOrRename: typeof rename = (from, to) =>
  link(from, to).catch((error) =>
    ["EPERM", "ENOTSUP", "ENOSYS"].includes(codeOf(error)) ? rename(from, to) : Promise.reject(error),
  );

async function list(folder: string): Promise<string[]> {
  return await readdir(folder).catch((error) => {
    if (["ENOENT", "ENOTDIR"].includes(codeOf(error))) return [];
    throw new RunError(`${folder} cannot be read: ${messageOf(error)}`, { cause: error });
  });
}
