import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { expect, test, vi } from "vitest";
import { atoll, fromRoot, ownCluster, PATIENTLY, startAtoll } from "../../support/atoll.js";
import { isAlive } from "../../support/processes.js";
import { scratchFolder } from "../../support/scratch.js";
import { fitnessOf, GENE, shellProblem } from "./programs.js";

const OWN_SESSION = spawnSync("setsid", ["true"]).status === 0 ? "setsid" : "";
/** This script never answers, and notes three processes: itself, a child, and a child in a session of its own. */
const HANG = `sleep 60 & a=$!; ${OWN_SESSION} sleep 60 & echo $$ $a $! >>"$1"; wait`;

const started = (notes: () => string[]) => vi.waitUntil(() => notes().length >= 3, PATIENTLY);
const gone = (notes: () => string[]) => expect.poll(() => notes().map(Number).filter(isAlive), PATIENTLY).toEqual([]);

test.each([false, true])("an abort ends the whole tree, and the lane goes on (persistent: %s)", async (persistent) => {
  const { file, notes } = shellProblem(`read line; ${GENE}; [ $x = 2 ] && echo 2 && exit; ${HANG}`, { persistent });
  const fitness = await fitnessOf(file);
  const controller = new AbortController();
  const hung = fitness(1, controller.signal).catch(() => "aborted");
  await started(notes);
  controller.abort();
  expect(await Promise.all([hung, fitness(2)])).toEqual(["aborted", 2]);
  await gone(notes);
});

test("a timeout fails one score, and the run goes on", async () => {
  const { file, notes } = shellProblem(`read line; ${GENE}; [ $x != 1 ] && echo $x && exit; ${HANG}`);
  const suggestions = [[1], [7], [8], [9]];
  const result = await run(file, {
    seed: 1,
    population: 4,
    generations: 1,
    timeout: 1,
    suggestions,
  });
  expect(result).toMatchObject({ failures: 1, best: { fitness: 9 } });
  await gone(notes);
});

test("what a program leaves running ends with it", async () => {
  const { file, notes } = shellProblem('sleep 60 & echo $! >>"$1"; echo 1');
  expect(await (await fitnessOf(file))(1)).toBe(1);
  await gone(notes);
});

test.each([
  ["SIGINT", false],
  ["SIGKILL", false],
  ["SIGKILL", true],
] as const)("%s leaves no process and no folder (persistent: %s)", async (signal, persistent) => {
  const { file, notes } = shellProblem(HANG, { persistent });
  const TMPDIR = scratchFolder();
  const command = startAtoll(["run", file, "--workers", "1"], { env: { TMPDIR } });
  await started(notes);
  await command.kill(signal);
  await gone(notes);
  await expect.poll(() => readdirSync(TMPDIR), PATIENTLY).toEqual([]);
});

test("an idle program does not keep a script from ending", async () => {
  const { file, notes } = shellProblem('echo $$ >>"$1"; while read line; do echo 1; done', { persistent: true });
  const script = `import { optimize } from "atoll-ga"; import { loadProblem } from "atoll-ga/cluster";
    console.log((await optimize(await loadProblem(process.argv[1]), { generations: 2 })).best.fitness);`;
  const options = { cwd: fromRoot(""), encoding: "utf8", timeout: PATIENTLY.timeout } as const;
  const ended = spawnSync(process.execPath, ["--input-type=module", "-e", script, file], options);
  expect(ended).toMatchObject({ status: 0, stdout: "1\n" });
  await gone(notes);
});

test("a node gets the files, ends the program with the run, and names a program that it lacks", async () => {
  const { server } = await ownCluster([1]);
  const script = 'echo $$ >>"$1"; while read line; do cat data/score; done';
  const { file, folder, notes } = shellProblem(script, { persistent: true, files: ["data"] }, { "data/score": "8\n" });
  const onStart = () => rmSync(folder, { recursive: true });
  expect((await run(file, { server, population: 4, generations: 2, onStart })).best.fitness).toBe(8);
  await gone(notes);

  const missing = shellProblem("", { command: ["no-such-simulator"] }).file;
  const { status, stderr } = await atoll(["run", missing, "--server", server]);
  expect(stderr).toContain('on node a, the program "no-such-simulator" is not on the PATH');
  expect(status).toBe(1);
});

/** This wrapper holds a licence while its child runs. It prints as it gives the licence back, which takes a moment. */
const LICENSED = `trap 'echo bye >&2; sleep 0.1 && echo returned >>"$1"; exit 1' TERM; echo taken >>"$1"; sleep 60`;

test.each([false, true])(
  "at a timeout a licence is back before the next is taken (persistent: %s)",
  async (persistent) => {
    const script = `read line; ${GENE}; [ $x != 1 ] && echo next >>"$1" && echo $x && exit; ${LICENSED}`;
    const { file, notes } = shellProblem(script, { persistent });
    const settings = { seed: 1, population: 2, generations: 1, elitism: 0, timeout: 1, suggestions: [[1], [7]] };
    expect(await optimize(await loadProblem(file), settings)).toMatchObject({ failures: 1, best: { fitness: 7 } });
    expect(notes().slice(0, 3)).toEqual(["taken", "returned", "next"]);
  },
);

test.each([false, true])("a licence is given back when atoll is killed (persistent: %s)", async (persistent) => {
  const { file, notes } = shellProblem(LICENSED, { persistent });
  const command = startAtoll(["run", file, "--workers", "1"]);
  await vi.waitUntil(() => notes().length > 0, PATIENTLY);
  await command.kill();
  await expect.poll(notes, PATIENTLY).toEqual(["taken", "returned"]);
});

test("a program that ignores SIGTERM is killed, and its grace is not counted against the next genome", async () => {
  const { file, notes } = shellProblem(`read line; ${GENE}; [ $x != 1 ] && echo $x && exit; trap '' TERM; ${HANG}`);
  const settings = { seed: 1, population: 2, generations: 1, elitism: 0, timeout: 1, suggestions: [[1], [7]] };
  const result = await run(file, { ...settings, workers: 1 });
  expect(result).toMatchObject({ failures: 1, best: { fitness: 7 } });
  expect(result.cost.firstFailure?.cause).toBe("took longer than the timeout of 1 s");
  await gone(notes);
});

test("a program that is ended from outside is run again, with its seed and in a clean folder", async () => {
  const script = `read line; [ -e "$1" ] && [ ! -e mark ] && echo 1$ATOLL_SEED && exit; touch mark; echo $$ 1$ATOLL_SEED >"$1"; sleep 60`;
  const scoreAfterSignal = async (persistent: boolean) => {
    const { file, notes } = shellProblem(script, { persistent });
    const score = (await fitnessOf(file))(1);
    await vi.waitUntil(() => notes().length > 0, PATIENTLY);
    process.kill(Number(notes()[0]), "SIGTERM");
    expect(await score).toBe(Number(notes()[1]));
  };
  await Promise.all([false, true].map(scoreAfterSignal));
});
