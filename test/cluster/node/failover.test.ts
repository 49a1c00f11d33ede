import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "vitest";
import { statusOf } from "../../../cluster/client/status.js";
import { connectToServer } from "../../../cluster/transport/connect.js";
import { NO_LOG } from "../../../cluster/transport/link.js";
import { repeatable } from "../../src/problems.js";
import { PATIENTLY, spawnAtoll, startCluster } from "../../support/atoll.js";
import { GATED, gateIn, undisturbed } from "../../support/gated.js";

// Each look costs the broker and this process a few milliseconds.
const SELDOM = { ...PATIENTLY, interval: 200 };

test.concurrent.for(["islands", "master-slave"])(
  "a run in %s mode that suffers every death in turn gives the result of optimize",
  { timeout: 240_000 },
  async (mode, { expect, onTestFinished }) => {
    const folder = mkdtempSync(join(tmpdir(), "atoll-test-"));
    writeFileSync(join(folder, "gate"), "");
    const gate = gateIn(folder);
    const cluster = await startCluster([1, 1, 1, 1]);
    const { server, nodes } = cluster;
    const link = await connectToServer({ server }, NO_LOG);
    const client = spawnAtoll(
      ["run", GATED, ...gate.flags, "--name", "r", "--generations", "1200", "--mode", mode, "--server", server],
      {
        cwd: folder,
      },
    );
    const commands = [client];
    onTestFinished(async () => {
      await Promise.all([...commands.map((command) => command.kill()), link.close(), cluster.stop()]);
      rmSync(folder, { recursive: true });
    });

    const look = async () => statusOf(link, (await link.repository.find("r")).record);
    /** Waits until every island has got further than it is now, with none of these nodes in any role. */
    const goesOnWithout = async (...gone: (string | null)[]) => {
      const without = (status: Awaited<ReturnType<typeof look>>): boolean =>
        [status.supervisor, ...status.islands.map(({ node }) => node)].every((node) => node && !gone.includes(node));
      await expect.poll(async () => without(await look()), SELDOM).toBe(true);
      const { generation } = await look();
      await expect.poll(async () => (await look()).generation, SELDOM).toBeGreaterThan(generation);
      return await look();
    };

    let status = await goesOnWithout();
    await client.kill();
    const watcher = spawnAtoll(["watch", "r", "--json", "--server", server], { cwd: folder });
    commands.push(watcher);

    const holder = status.islands.map(({ node }) => node).find((node) => node !== status.supervisor);
    const victim = holder ?? (Object.keys(nodes).find((node) => node !== status.supervisor) as string);
    await nodes[victim].kill();
    status = await goesOnWithout(victim);

    const killed = status.supervisor as string;
    await nodes[killed].kill();
    status = await goesOnWithout(killed);

    const frozen = status.supervisor as string;
    process.kill(nodes[frozen].pid, "SIGSTOP");
    await goesOnWithout(frozen);
    process.kill(nodes[frozen].pid, "SIGCONT");
    await nodes[frozen].says("no longer supervising");

    await cluster.killBroker();
    await watcher.says("The server does not answer");
    await cluster.restartBroker();
    status = await goesOnWithout();

    const leaver = status.supervisor as string;
    expect((await nodes[leaver].kill("SIGTERM")).status).toBe(0);
    await goesOnWithout(leaver);

    await Promise.all(Object.values(nodes).map((node) => node.kill()));
    await watcher.says("No node is left");
    if (mode === "islands") {
      await cluster.killBroker();
      await watcher.says(/No node is left.*The server does not answer/s);
      await cluster.restartBroker();
      await watcher.says(/No node is left.*The server does not answer.*No node is left/s);
    }
    gate.open();
    await cluster.addNode(2);

    const { stdout, stderr } = await watcher.ended;
    expect(stdout, stderr).not.toBe("");
    expect(repeatable(JSON.parse(stdout))).toStrictEqual(await undisturbed({ generations: 1200 }));
    const kinds = (await link.repository.store.keys("r")).map((key) => key.split("-")[0]);
    expect(kinds.sort()).toEqual(["checkpoint", "outline", "problem", "result"]);
  },
);
