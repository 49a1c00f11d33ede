import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { LEASE_MS } from "../../../cluster/store/record.js";
import { connectToServer } from "../../../cluster/transport/connect.js";
import { NO_LOG } from "../../../cluster/transport/link.js";
import { repeatable } from "../../src/problems.js";
import { atoll, fromRoot, ownCluster, PATIENTLY } from "../../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../../support/gated.js";
import { scratchFolder } from "../../support/scratch.js";

const SELDOM = { ...PATIENTLY, interval: 200 };

test("a large run's supervisor keeps its lease while it is busy, is handed over, and can fail without its node", async () => {
  const folder = scratchFolder();
  const at = (name) => join(folder, name);
  writeFileSync(at("gate"), "");
  vi.stubEnv("TEST_FOLDER", folder);
  vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(fromRoot("test/fixtures/busy-supervisor.cjs"))}`);
  const { server, nodes } = await ownCluster([1, 1]);
  const link = await connectToServer({ server }, NO_LOG);
  onTestFinished(link.close);
  const record = async () => (await link.repository.read("r"))?.record;
  const flags = ["--name", "r", "--islands", "500", "--generations", "4", "--server", server];
  const ended = atoll(["run", GATED, ...gateIn(folder).flags, ...flags]);

  await expect.poll(async () => (await record())?.status?.mode, SELDOM).toBeTruthy();
  writeFileSync(at("busy"), "");
  await expect.poll(() => existsSync(at("blocked")), PATIENTLY).toBe(true);
  const before = await record();
  await expect.poll(async () => (await record()).updatedAt, SELDOM).toBeGreaterThan(before.updatedAt + 2 * LEASE_MS);
  expect((await record()).fencingToken).toBe(before.fencingToken);
  rmSync(at("busy"));

  expect((await nodes[before.supervisor.node].kill("SIGTERM")).status).toBe(0);
  await nodes[before.supervisor.node === "a" ? "b" : "a"].says("supervising a run");
  writeFileSync(at("fault"), "");
  expect((await ended).stderr).toContain("the supervisor failed: a made-up fault");

  for (const name of ["fault", "gate"]) rmSync(at(name));
  const { stdout } = await atoll(["resume", "r", "--json", "--server", server]);
  expect(repeatable(JSON.parse(stdout))).toStrictEqual(await undisturbed({ islands: 500, generations: 4 }));
});
