import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect } from "nats";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { type Cluster, ownCluster, startCluster } from "../../support/atoll.js";
import { callsIn, FORMATS, folderWith, readJson, STORED } from "./fixtures.js";

async function publishStored(server: string, folder: string): Promise<void> {
  const connection = await connect({ servers: server });
  const { streams } = await connection.jetstreamManager();
  for (const config of readJson(folder, "streams.json")) await streams.add(config);
  for (const subject of readdirSync(join(folder, "messages")))
    await connection.jetstream().publish(subject, readFileSync(join(folder, "messages", subject)));
  await connection.close();
}

describe.each(FORMATS)("runs stored in %s", (format) => {
  const root = join(STORED, format, "runs");
  const expected = readJson(root, "expected.json");
  let cluster: Cluster;
  let nodeCalls: string;
  beforeAll(async () => {
    nodeCalls = mkdtempSync(join(tmpdir(), "atoll-test-"));
    cluster = await startCluster([]);
    await publishStored(cluster.server, join(root, "jetstream"));
    vi.stubEnv("CALLS", nodeCalls);
    await cluster.addNode(1);
  });
  afterAll(async () => {
    await cluster.stop();
    rmSync(nodeCalls, { recursive: true });
  });

  describe.each(["files", "JetStream"])("in %s", (store) => {
    test.each(readdirSync(join(root, "files")))("%s opens, reports, and goes on from where it was", async (name) => {
      const [algorithm, state] = name.split("-");
      const local = store === "files";
      const killed = local ? "interrupted" : "waiting";
      const { cwd, json } = local
        ? folderWith({ [name]: `${format}/runs/files/${name}` })
        : folderWith({}, cluster.server);
      const before = await json(state === "finished" ? "result" : "status", name);
      if (state === "finished") expect(before).toMatchObject(expected[algorithm].finished);
      else expect(before).toMatchObject({ state: state === "killed" ? killed : state, settings: { algorithm } });
      // A report is the same from either store, so one algorithm stands for the others in the second.
      if (local || algorithm === "ga") {
        await json("report", name);
        const report = readFileSync(join(cwd, `${name}.html`), "utf8");
        expect(report).toContain(format === "format-1" ? `The run ${name} has no history` : name);
      }

      const after = await json("resume", name, "--generations", "50", "--workers", "1");
      // A later "auto" may search otherwise than the one that stored the run.
      if (algorithm !== "auto") expect(after).toMatchObject(expected[algorithm].resumed);
      expect(after.generations).toBe(50);
      if (state !== "killed") expect(after.best.fitness).toBeLessThanOrEqual(before.best.fitness);
      // Each checkpoint is at generation 8 or later. A run that started over would pay for those generations again.
      const paid = after.trace.filter((row) => row.generation === 6).reduce((sum, row) => sum + row.evaluations, 0);
      expect(paid).toBeGreaterThan(50);
      expect(callsIn(local ? cwd : nodeCalls, name)).toBeLessThanOrEqual(after.evaluations - paid);
    });
  });

  test("a paused run on a server can be stopped without a resume", async () => {
    const own = await ownCluster([]);
    await publishStored(own.server, join(root, "jetstream"));
    await own.addNode(1);
    expect(await folderWith({}, own.server).json("stop", "ga-paused")).toMatchObject({ stop: "stopped" });
  });
});

test.each(["finished", "paused", "killed"])("the long %s run of format 1 resumes to its known result", async (name) => {
  const { json } = folderWith({ [name]: `format-1/${name}` });
  const { resumed } = readJson(STORED, "format-1/expected.json");
  expect(await json("resume", name, "--generations", "400", "--workers", "1")).toMatchObject(resumed);
});
