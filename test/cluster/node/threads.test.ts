import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { getPriority } from "node:os";
import { join } from "node:path";
import { run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { warmUp } from "../../../cluster/worker/warm-up.js";
import { atoll, ownCluster, PATIENTLY } from "../../support/atoll.js";
import { problemFile, scratchFolder } from "../../support/scratch.js";

const GENOME = '{ type: "real", length: 1, lower: 0, upper: 1 }';
const onLinux = test.runIf(process.platform === "linux");
const threadsOf = (pid) => readdirSync(`/proc/${pid}/task`).map(Number);

test("the warm-up plays a run to its end in both modes", () => {
  const count = (type) => warmUp().filter((sent) => sent === type).length;
  expect([count("solutions"), count("answer")]).toEqual([2, 2]);
});

onLinux("a node has fresh threads ready for its first run, and again for the next", async () => {
  const { server, nodes } = await ownCluster([2]);
  // The score is the thread's id, and a thread that has seen another run would fail it.
  const file = problemFile(
    `{ genome: ${GENOME}, fitness: () => (used ? null : Number(readlinkSync("/proc/thread-self").split("/")[2])) }`,
    'import { readlinkSync } from "node:fs"; const used = globalThis.used; globalThis.used = true;',
  );
  let ready = threadsOf(nodes.a.pid);
  for (const last of [false, true]) {
    const { best, failures } = await run(file, { server, mode: "islands", islands: 2, generations: 1 });
    expect([ready.includes(best.fitness), failures]).toEqual([true, 0]);
    if (last) return;
    const newer = () => threadsOf(nodes.a.pid).filter((thread) => !ready.includes(thread));
    await expect.poll(() => newer().length, PATIENTLY).toBeGreaterThanOrEqual(2);
    ready = newer();
  }
});

onLinux(
  "a worker that keeps a core busy or has a child is given a lower priority in mid-evaluation, and a program from its start",
  async () => {
    const { server } = await ownCluster([1]);
    const [usual, lowered] = [getPriority(), Math.min(19, getPriority() + 12)];
    const once = { server, population: 2, generations: 1, maxEvaluations: 2 };
    const busy = problemFile(
      `{ genome: ${GENOME}, fitness() { while (getPriority() === atStart); return 100 * atStart + getPriority(); } }`,
      'import { getPriority } from "node:os"; const atStart = getPriority();',
    );
    expect((await run(busy, once)).best.fitness).toBe(100 * usual + lowered);
    const program = problemFile(JSON.stringify({ genome: { type: "binary", length: 4 }, command: ["nice"] }));
    expect((await run(program, once)).best.fitness).toBe(lowered);
    const script = `until [ $(nice) != ${usual} ]; do sleep 0.05; done; nice`;
    const parent = problemFile(
      `{ genome: ${GENOME}, goal: "minimize", fitness: () => Number(execSync("${script}")) }`,
      'import { execSync } from "node:child_process";',
    );
    expect((await run(parent, once)).best.fitness).toBe(lowered);
  },
);

test("saved code is used again, and replaced if it is damaged; a cache that cannot be written does no harm", async () => {
  const cache = scratchFolder({ file: "" });
  const file = problemFile(`{ genome: ${GENOME}, fitness: () => 7 }`);
  const runWith = async (XDG_CACHE_HOME) =>
    expect(await atoll(["run", file, "--workers", "1"], { env: { XDG_CACHE_HOME } })).toMatchObject({ status: 0 });
  await runWith(cache);
  const folder = join(cache, "atoll", `${process.platform}-${process.arch}`);
  const path = join(folder, readdirSync(folder).join());
  const first = statSync(path).mtimeMs;
  await runWith(cache);
  expect(statSync(path).mtimeMs).toBe(first);
  const damaged = readFileSync(path).fill(0, 5000, 50_000);
  writeFileSync(path, damaged);
  await Promise.all([runWith(cache), runWith(join(cache, "file"))]);
  expect(readFileSync(path).equals(damaged)).toBe(false);
});
