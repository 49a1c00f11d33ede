import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import type { JournalEntry, ScoresEntry } from "../../../actors/journal-entry.js";
import { createRun } from "../../../cluster/client/create.js";
import { FileStore } from "../../../cluster/store/files.js";
import { packEntries, unpackEntries } from "../../../cluster/store/journal.js";
import { MemoryStore } from "../../../cluster/store/memory.js";
import { RunRepository } from "../../../cluster/store/runs.js";
import { type Store, StoreFull } from "../../../cluster/store/store.js";
import { connectToServer } from "../../../cluster/transport/connect.js";
import { type Link, NO_LOG } from "../../../cluster/transport/link.js";
import { type Cluster, fromRoot, startCluster } from "../../support/atoll.js";
import { outlineFor } from "../../support/journal.js";
import { scratchFolder } from "../../support/scratch.js";
import { ownServer } from "../../support/server.js";

function entry(id: number, genes = 2, island = 0): ScoresEntry {
  return {
    ...{ kind: "search", term: 1, island, generation: 1, node: "a", worker: 0, ms: 1.5, endedAt: 1.8e12 },
    ids: [id],
    genes: Float64Array.from({ length: genes }, (_, i) => id + i / 7),
    merits: Float64Array.of(-id),
    details: [],
  };
}

const packed = (id: number, genes?: number, island?: number) => packEntries([entry(id, genes, island)]);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

async function entriesIn(store: Store, from = 0, run = "r"): Promise<JournalEntry[]> {
  const entries: JournalEntry[] = [];
  for await (const { bytes } of store.readJournal(run, from)) entries.push(...unpackEntries(bytes));
  return entries;
}

const idsIn = async (store: Store, from = 0) => (await entriesIn(store, from)).map(({ ids }) => ids[0]);

async function storeAt(server: string): Promise<Store> {
  const link = await connectToServer({ server }, NO_LOG);
  onTestFinished(link.close);
  return link.repository.store;
}

let cluster: Cluster;
let link: Link;
beforeAll(async () => {
  cluster = await startCluster([]);
  link = await connectToServer({ server: cluster.server }, NO_LOG);
});
afterAll(async () => {
  await link.close();
  await cluster.stop();
});

test("entries come back exactly, with all their details but what was thrown", () => {
  const failure = { kind: "threw", cause: "threw «ü»" } as const;
  const details = [{ id: 0, merit: -Infinity, failure, outputs: { mesh: "fine" }, addedLater: [1] }];
  const scores = { ...entry(0), genes: Float64Array.of(-0, Number.NaN), merits: Float64Array.of(-Infinity), details };
  const { term, island, node, worker, ms, endedAt, genes } = scores;
  const call: JournalEntry = {
    ...{ kind: "call", name: "gradient", term, island, node, worker, ms, endedAt, genes },
    ids: [3],
    outcome: { numbers: [1, 2] },
  };
  const withThrown = { ...scores, details: [{ ...details[0], failure: { ...failure, thrown: Symbol() } }] };
  expect(unpackEntries(packEntries([withThrown, call]))).toEqual([scores, call]);
});

describe.each<[string, () => Store]>([
  ["memory", () => new MemoryStore()],
  ["files", () => new FileStore(scratchFolder())],
  ["JetStream", () => link.repository.store],
])("the journal in %s", (_, make) => {
  let store: Store;
  beforeEach(() => {
    store = make();
  });
  afterEach(() => store.remove("r"));

  test("is empty at first, and then has each append before the position that it gave", async () => {
    expect(await idsIn(store)).toEqual([]);
    const positions = [0];
    for (const id of upTo(160)) positions.push(await store.append("r", packed(id)));
    for (const id of [0, 150, 159, 160]) expect(await idsIn(store, positions[id])).toEqual(upTo(160).slice(id));
  });

  test("keeps appends that do not wait in their order, and commits them in groups", async () => {
    const positions = await Promise.all(upTo(1500).map((id) => store.append("r", packed(id))));
    expect(await idsIn(store)).toEqual(upTo(1500));
    expect(positions).toEqual(positions.toSorted((a, b) => a - b));
    expect(new Set(positions).size).toBeLessThan(10);
  });

  test("takes entries of any size, and can be read again from either side of each chunk", async () => {
    const sizes = [2, 300_000, 2, 20_000, 20_000, 2];
    await Promise.all(sizes.map((size, id) => store.append("r", packed(id, size))));
    expect((await entriesIn(store)).map(({ genes }) => genes.length)).toEqual(sizes);
    let seen = 0;
    for await (const { bytes, before, after } of store.readJournal("r", 0)) {
      expect(await idsIn(store, before)).toEqual(upTo(6).slice(seen));
      seen += unpackEntries(bytes).length;
      expect(await idsIn(store, after)).toEqual(upTo(6).slice(seen));
    }
    expect(seen).toBe(6);
  });

  test("outlasts a sweep, and goes with its run", async () => {
    const repository = new RunRepository(store);
    await store.append("r", packed(9));
    const prepared = { outline: outlineFor(), bundle: Uint8Array.of(1), generationsStated: false };
    const record = await createRun(repository, "r", "problem.js", prepared, {});
    await store.append("r", packed(0));
    await repository.sweep(record, await store.keys("r"));
    await expect(createRun(repository, "r", "problem.js", prepared, {})).rejects.toThrow("in use");
    expect(await idsIn(store)).toEqual([0]);
    await store.remove("r");
    expect(await idsIn(store)).toEqual([]);
  });
});

describe("a journal in a file", () => {
  const frames = upTo(3).map((id) => packed(id));
  const whole = Buffer.concat(frames);
  const frameAt = (at: number) => Math.floor(at / frames[0].length);

  function damaged(): (bytes: Uint8Array) => Store {
    const store = new FileStore(scratchFolder());
    mkdirSync(store.folderOf("r"));
    return (bytes) => {
      writeFileSync(join(store.folderOf("r"), "journal"), bytes);
      return store;
    };
  }

  test("that is cut at any byte loses only its last entry, also when more is appended", async () => {
    const holding = damaged();
    for (let at = frames[0].length; at < whole.length; at++) {
      const kept = upTo(frameAt(at));
      expect(await idsIn(holding(whole.subarray(0, at)))).toEqual(kept);
      expect(await idsIn(holding(Buffer.concat([whole.subarray(0, at), packed(7)])))).toEqual([...kept, 7]);
    }
  });

  test("gives a short entry that follows the stump of a long one", async () => {
    const store = damaged()(Buffer.concat([frames[0], packed(1, 100_000).subarray(0, 300_000)]));
    await store.append("r", packed(7));
    expect(await idsIn(store)).toEqual([0, 7]);
  });

  test("loses only the entry in which a byte is changed", async () => {
    const holding = damaged();
    for (let at = 0; at < whole.length; at++) {
      const store = holding(whole.map((byte, i) => (i === at ? byte ^ 0x41 : byte)));
      expect(await idsIn(store)).toEqual(upTo(3).filter((id) => id !== frameAt(at)));
    }
  });

  test("says so when it cannot grow, and keeps all that it acknowledged", async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "frame"), packed(5, 100));
    const script = `
      import { readFileSync } from "node:fs";
      const { FileStore } = await import(${JSON.stringify(fromRoot("cluster/store/files.ts"))});
      const [store, frame] = [new FileStore(process.argv[1]), readFileSync(process.argv[1] + "/frame")];
      let stored = 0;
      try { for (;; stored++) await store.append("r", frame); } catch (error) { console.log(stored, error.message); }`;
    const node = [process.execPath, "--import", "tsx", "--input-type=module", "-e", script, folder];
    const env = { ...process.env, TSX_DISABLE_CACHE: "1" };
    const said = execFileSync("sh", ["-c", 'ulimit -f 20; exec "$@"', "sh", ...node], { encoding: "utf8", env });
    expect(said).toMatch(/^[1-9]\d* the disk is full/);
    const stored = Number.parseInt(said, 10);
    expect(readFileSync(join(folder, "r/journal")).length).toBeGreaterThan(stored * packed(5, 100).length);
    const store = new FileStore(folder);
    await store.append("r", packed(7));
    expect(await idsIn(store)).toEqual([...Array(stored).fill(5), 7]);
  });
});

describe("a journal in JetStream", () => {
  test("keeps the large appends of several nodes whole, and apart from another run's", async () => {
    const { url } = await ownServer("max_payload: 4096");
    const stores = await Promise.all(upTo(3).map(() => storeAt(url)));
    const sizeOf = (id: number) => (id % 3 ? 2 : 1500);
    await Promise.all(
      stores.flatMap((store, node) =>
        upTo(30).flatMap((id) => ["r", "other"].map((run) => store.append(run, packed(id, sizeOf(id), node)))),
      ),
    );
    await stores[0].remove("other");
    const entries = await entriesIn(stores[0]);
    for (const node of upTo(3))
      expect(entries.filter(({ island }) => island === node)).toEqual(
        upTo(30).map((id) => entry(id, sizeOf(id), node)),
      );
    expect(await entriesIn(stores[0], 0, "other")).toEqual([]);
  });

  test("says so when the store is full, keeps all that it acknowledged, and has room once a run is removed", async () => {
    const store = await storeAt((await ownServer("", -1, "max_file_store: 300KB")).url);
    await store.append("old", packed(0, 20_000));
    let stored = 0;
    const fill = async () => {
      for (; ; stored++) await store.append("r", packed(stored, 2000));
    };
    await expect(fill()).rejects.toThrow(StoreFull);
    expect(stored).toBeGreaterThan(5);
    await store.remove("old");
    await store.append("r", packed(stored, 2000));
    expect([...new Set(await idsIn(store))]).toEqual(upTo(stored + 1));
  });
});

test("a filter gives the entries of an island or a node, whatever the size of its number or name", () => {
  const islands = [0, 1, 31, 32, 127, 128, 255, 256, 9999];
  const entries = islands.map((island) => ({ ...entry(0), island, node: `nœud ${"x".repeat(island % 200)}${island}` }));
  const bytes = packEntries(entries);
  for (const one of entries)
    for (const field of ["island", "node"])
      expect(unpackEntries(bytes, { field, values: [one[field]] })).toEqual([one]);
});
