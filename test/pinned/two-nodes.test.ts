import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { run } from "atoll-ga/cluster";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findOtherNode } from "../../scripts/other-node.js";
import { type Cluster, fromRoot, startCluster } from "../support/atoll.js";
import { commandLineOf } from "../support/processes.js";
import { CASES, pinOf } from "./cases.js";
import PINS from "./results.json" with { type: "json" };

const otherNode = findOtherNode();

const POWERS_IN_FITNESS = Object.keys(CASES).filter((name) => CASES[name].params.powers);
/** These cases have one island, which only the master-slave mode can spread over two nodes. */
const POWERS_IN_OPERATORS = ["ga real mutation non-uniform", "ga real mutation power"];
const SEVERAL_ISLANDS = [...POWERS_IN_FITNESS, "auto mixed islands", "auto permutation islands"];
const RUNS = [
  ...SEVERAL_ISLANDS.map((name) => [name, "islands"]),
  ...[POWERS_IN_FITNESS[0], ...POWERS_IN_OPERATORS].map((name) => [name, "master-slave"]),
];

describe.skipIf(!otherNode && !process.env.CI)("Node 20 and a newer Node", () => {
  let cluster: Cluster;

  beforeAll(async () => {
    if (!otherNode) throw new Error("the other Node is missing: `node scripts/setup.js --other-node` installs it");
    cluster = await startCluster([1]);
    const { pid } = await cluster.addNode(1, otherNode);
    expect(commandLineOf(pid)).toContain(otherNode);
  });
  afterAll(() => cluster?.stop());

  // pinned.test.ts checks the same of the Node that runs the tests.
  test("optimize gives every pinned result on the other Node", async () => {
    const { stdout } = await promisify(execFile)(otherNode, [fromRoot("test/pinned/print.js")]);
    expect(JSON.parse(stdout)).toEqual(PINS);
  });

  test.each(RUNS)("%s gives its pinned result in %s mode, with scores from both", async (name, mode) => {
    const { params, settings } = CASES[name];
    const placement = { server: cluster.server, minNodes: 2, mode };
    const result = await run(fromRoot("test/pinned/problem.js"), { ...settings, params, ...placement });
    expect(pinOf(result)).toBe(PINS[name]);
    expect(result.cost.mode).toBe(mode);
    const scorers = result.cost.workers.filter(({ calls }) => calls > 0).map(({ node }) => node);
    expect(scorers.sort()).toEqual(["a", "b"]);
  });
});
