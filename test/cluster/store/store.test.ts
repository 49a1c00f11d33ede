import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { FileStore } from "../../../cluster/store/files.js";
import { MemoryStore } from "../../../cluster/store/memory.js";
import { seal, unseal } from "../../../cluster/store/seal.js";
import type { Store } from "../../../cluster/store/store.js";
import { connectToServer } from "../../../cluster/transport/connect.js";
import { type Link, NO_LOG } from "../../../cluster/transport/link.js";
import { type Cluster, startCluster } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";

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

const bytes = (text: string): Uint8Array => Buffer.from(text);
const text = (data: Uint8Array | undefined): string | undefined => data && Buffer.from(data).toString();

describe.each<[string, () => Store]>([
  ["memory", () => new MemoryStore()],
  ["files", () => new FileStore(scratchFolder())],
  ["JetStream", () => link.repository.store],
])("the store in %s", (_, make) => {
  let store: Store;
  beforeEach(() => {
    store = make();
  });
  afterEach(() => store.remove("r"));

  test("lets exactly one of many writers replace a revision", async () => {
    let revision = 0;
    for (let round = 0; round < 5; round++) {
      const outcomes = await Promise.all(
        [0, 1, 2, 3].map((writer) => store.write("r", bytes(`${round} ${writer}`), revision)),
      );
      expect(outcomes.filter(Boolean)).toHaveLength(1);
      const stored = await store.read("r");
      expect(text(stored?.versions[0])).toBe(`${round} ${outcomes.findIndex(Boolean)}`);
      revision = stored?.revision ?? 0;
    }
    expect(await store.write("r", bytes("stale"), 1)).toBeUndefined();
  });

  test("keeps blobs of any size until they are dropped, and nothing of a run that is removed", async () => {
    const large = "0123456789".repeat(300_001);
    const revision = (await store.write("r", bytes("record"), 0)) as number;
    await store.put("r", "large", bytes(large));
    await store.put("r", "small", bytes("x"));
    expect(text(await store.get("r", "large")) === large).toBe(true);
    await store.drop("r", "large");
    expect([await store.keys("r"), await store.get("r", "large")]).toEqual([["small"], undefined]);
    await store.remove("r");
    expect(await store.write("r", bytes("late"), revision)).toBeUndefined();
    expect([await store.read("r"), await store.keys("r"), await store.runs()]).toEqual([undefined, [], []]);
  });
});

test("any changed byte, and any cut, shows as damage", () => {
  const sealed = seal(bytes("content"));
  expect(text(unseal(sealed)?.content)).toBe("content");
  for (let at = 0; at < sealed.length; at++) {
    expect(unseal(sealed.map((byte, i) => (i === at ? byte ^ 2 : byte)))).toBeUndefined();
    expect(unseal(sealed.subarray(0, at))).toBeUndefined();
  }
});
