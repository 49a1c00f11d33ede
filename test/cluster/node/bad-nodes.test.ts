import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { repeatable } from "../../src/problems.js";
import { atoll, type Cluster, PATIENTLY, startAtoll, startCluster } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([2, 2, 2]);
});
afterAll(() => cluster.stop());

/** The simulator fails a fifth of all genomes. On a node that is broken it fails every one, in the same way, at once. */
function simulator(settings: object) {
  const cwd = scratchFolder();
  const script = `#!/bin/sh
node=\${TEST_NODE:-local}
if [ -e "${cwd}/broken.$node" ]; then exit 1; fi
echo >> "${cwd}/calls.$node"
sum=$(cksum | cut -d' ' -f1)
sleep 0.02
if [ $((sum % 5)) = 0 ]; then exit 1; fi
echo $((sum % 1000))
`;
  const genome = { type: "real", length: 3, lower: 0, upper: 1 };
  writeFileSync(join(cwd, "simulator"), script);
  chmodSync(join(cwd, "simulator"), 0o755);
  writeFileSync(
    join(cwd, "p.json"),
    JSON.stringify({ genome, command: ["./simulator"], settings: { seed: 1, ...settings } }),
  );
  const callsOn = (node) =>
    existsSync(join(cwd, `calls.${node}`)) ? readFileSync(join(cwd, `calls.${node}`)).length : 0;
  return {
    callsOn,
    breakNode: (node) => writeFileSync(join(cwd, `broken.${node}`), ""),
    mendNode: (node) => rmSync(join(cwd, `broken.${node}`)),
    start: (...flags) => startAtoll(["run", "p.json", "--json", "--server", cluster.server, ...flags], { cwd }),
    undisturbed: async () => JSON.parse((await atoll(["run", "p.json", "--json", "--workers", "6"], { cwd })).stdout),
  };
}

test("a node that always fails and one that begins to change nothing, for under 10% more calls", {
  timeout: 120_000,
}, async () => {
  const { callsOn, breakNode, start, undisturbed } = simulator({ population: 50, generations: 6 });
  breakNode("b");
  const running = start();
  await expect.poll(() => callsOn("c"), PATIENTLY).toBeGreaterThan(30);
  breakNode("c");
  const { stdout, stderr } = await running.ended;
  const [result, expected] = [JSON.parse(stdout), await undisturbed()];
  expect(repeatable(result)).toStrictEqual(repeatable(expected));
  expect(expected.failures / expected.evaluations).toBeGreaterThan(0.1);
  expect(callsOn("a") + callsOn("c")).toBeLessThan(1.1 * callsOn("local"));
  expect(stderr).toMatch(/Node b is left out until it works again: .*exited with status 1/);
  expect(result.cost.leftOut.map(({ node }) => node)).toEqual(["b", "c"]);
});

test("islands on a node that fails move away, and the node is taken back when it works again", {
  timeout: 120_000,
}, async () => {
  const { callsOn, breakNode, mendNode, start, undisturbed } = simulator({
    islands: 6,
    population: 60,
    generations: 3,
  });
  breakNode("b");
  const running = start("--mode", "islands");
  await running.says("Node b is left out");
  // With all nodes broken the run waits, so it cannot end before the node is back.
  for (const node of ["a", "c"]) breakNode(node);
  await running.says(/Node a is left out/);
  await running.says(/Node c is left out/);
  mendNode("b");
  const { stdout, stderr } = await running.ended;
  expect(stderr).toContain("Node b works again");
  expect(callsOn("b")).toBeGreaterThan(0);
  expect(repeatable(JSON.parse(stdout))).toStrictEqual(repeatable(await undisturbed()));
});

test("a program that fails on every node ends the run, and blames none of them", async () => {
  const { breakNode, start } = simulator({ population: 10 });
  for (const node of ["a", "b", "c"]) breakNode(node);
  const { status, stderr } = await start().ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining("the whole first population failed")]);
  expect(stderr).not.toContain("left out");
});

test("a program that is installed on one node of three runs there, and the run says so", async () => {
  const cwd = scratchFolder({
    "p.js": `export default () => ({
      genome: { type: "real", length: 1, lower: 0, upper: 1 },
      command: [process.env.TEST_NODE === "c" ? "echo" : "no-such-simulator", "1"],
      settings: { population: 4, generations: 1 },
    });`,
  });
  const { status, stdout, stderr } = await atoll(["run", "p.js", "--server", cluster.server], { cwd });
  expect(status, stderr).toBe(0);
  for (const node of ["a", "b"]) expect(stdout).toMatch(new RegExp(`left out +node ${node}: .*not on the PATH`));
});
