import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { run } from "atoll-ga/cluster";
import { afterAll, beforeAll, expect, test } from "vitest";
import { fairShare } from "../../../actors/supervisor/fair-share.js";
import { parseHosts } from "../../../cluster/launch/hosts.js";
import { hasProgram } from "../../../scripts/debian.js";
import { atoll, type Cluster, fromRoot, startCluster } from "../../support/atoll.js";
import { problemFile, scratchFolder } from "../../support/scratch.js";

const GENOME = { type: "real", length: 1, lower: 0, upper: 1 } as const;
const SMALL = { seed: 1, population: 12, generations: 1 };

let cluster: Cluster;
beforeAll(async () => {
  cluster = await startCluster([1]);
  await cluster.addNode(2, undefined, ["--label", "gpu", "--label", "big", "--gpus", "5,7"]);
});
afterAll(() => cluster.stop());

/** The program fails if its slot is in use, and otherwise logs its node, its slot and its GPU. */
function slotProgram(folder: string): string {
  const lock = `"${folder}/$TEST_NODE.$ATOLL_SLOT"`;
  const log = `echo "$TEST_NODE $ATOLL_SLOT $CUDA_VISIBLE_DEVICES" >> ${folder}/log`;
  const command = ["sh", "-c", `mkdir ${lock} && ${log} && sleep 0.03 && rmdir ${lock} && echo 1`];
  return problemFile(JSON.stringify({ genome: GENOME, command, settings: SMALL }));
}
const linesIn = (folder) => [...new Set(readFileSync(join(folder, "log"), "utf8").trim().split("\n"))].sort();

test("a run keeps to the nodes with its label, where each slot has its own GPU", async () => {
  const folder = scratchFolder();
  const result = await run(slotProgram(folder), { server: cluster.server, require: "gpu" });
  expect([result.failures, linesIn(folder)]).toEqual([0, ["b 0 5", "b 1 7"]]);
  const refused = run(slotProgram(folder), { server: cluster.server, require: ["gpu", "licence"] });
  await expect(refused).rejects.toThrow("no node has the labels gpu and licence");
});

test("no two evaluations on a node have the same slot, across its runs", async () => {
  const file = slotProgram(scratchFolder());
  const results = await Promise.all([1, 2, 3].map(() => run(file, { server: cluster.server, concurrency: 2 })));
  expect(results.map(({ failures, cost }) => [failures, cost.leftOut])).toEqual(Array(3).fill([0, undefined]));
});

test("with no server, --gpus gives a worker for each device, and a JavaScript fitness its slot's", async () => {
  const folder = scratchFolder();
  const log = `appendFileSync("${folder}/log", slot + " " + process.env.CUDA_VISIBLE_DEVICES + "\\n")`;
  const fitness = `(x, { slot }) => (${log}, new Promise((done) => setTimeout(done, 100, 1)))`;
  const file = problemFile(
    `{ genome: ${JSON.stringify(GENOME)}, fitness: ${fitness} }`,
    'import { appendFileSync } from "node:fs";',
  );
  await run(file, { ...SMALL, population: 30, gpus: [3, 4] });
  expect(linesIn(folder)).toEqual(["0 3", "1 4"]);
});

test("optimize numbers its evaluations in flight too", async () => {
  const busy = new Set();
  const seen = new Set();
  const fitness = async (_, { slot }) => {
    if (busy.has(slot)) throw new Error("the slot is in use");
    seen.add(slot);
    busy.add(slot);
    await new Promise(setImmediate);
    busy.delete(slot);
    return 1;
  };
  const { failures } = await optimize({ genome: GENOME, fitness }, { ...SMALL, concurrency: 3 });
  expect([failures, [...seen]]).toEqual([0, [0, 1, 2]]);
});

test("a run with labels takes its nodes first, and the others share the rest", () => {
  const nodes = [
    { id: "a", workers: 4 },
    { id: "g", workers: 2, labels: ["gpu"] },
  ];
  const demands = [
    { run: "x", workers: 99 },
    { run: "y", workers: 99 },
    { run: "z", workers: 99, require: ["gpu"] },
  ];
  const shares = demands.map((own) =>
    fairShare(
      nodes,
      own,
      demands.filter((other) => other !== own),
    ),
  );
  expect(shares).toEqual([
    ["a.0", "a.1"],
    ["a.0", "a.1"],
    ["g.0", "g.1"],
  ]);
});

test("a hosts file gives labels and GPUs", () => {
  expect(parseHosts("a labels=gpu,big gpus=0,1, b workers=2 label=x\nb label=y", "hosts")).toMatchObject([
    { label: "a", labels: ["big", "gpu"], gpus: ["0", "1"] },
    { label: "b", workers: 2, labels: ["x", "y"] },
  ]);
});

test.skipIf(!hasProgram("cc")).for([
  ["an add-on that is loaded with the problem", "const crash = load();", "crash()", false],
  ["an add-on that is loaded late, on a cluster", "", "load()()", true],
  ["a signal to its own process", "", 'process.kill(process.pid, "SIGSEGV")', false],
])("a fitness that crashes by %s costs that score, and no node", async ([, top, crash, remote]) => {
  const addon = join(scratchFolder(), "crash.node");
  execFileSync("cc", ["-shared", "-fPIC", "-o", addon, fromRoot("test/fixtures/crashing-addon.c")]);
  const load = `const load = () => { const module = { exports: {} }; process.dlopen(module, ${JSON.stringify(addon)}); return module.exports; };`;
  const settings = { ...SMALL, suggestions: [[0.5]] };
  const problem = `{ genome: ${JSON.stringify(GENOME)}, fitness: ([x]) => (x === 0.5 ? ${crash} : x), settings: ${JSON.stringify(settings)} }`;
  const where = remote ? ["--server", cluster.server] : ["--workers", "2"];
  const { status, stdout, stderr } = await atoll([
    "run",
    problemFile(problem, `${load}\n${top}\n`),
    "--json",
    ...where,
  ]);
  expect(status, stderr).toBe(0);
  const result = JSON.parse(stdout);
  const expected = await optimize({ genome: GENOME, fitness: ([x]) => (x === 0.5 ? null : x) }, settings);
  expect(result).toMatchObject({
    failures: 1,
    best: expected.best,
    cost: { firstFailure: { cause: expect.stringContaining("SIGSEGV") } },
  });
  expect(JSON.parse((await atoll(["nodes", "--json", "--server", cluster.server])).stdout)).toHaveLength(2);
});
