import { chmodSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { run } from "atoll-ga/cluster";
import { expect, onTestFinished, test, vi } from "vitest";
import { problemFile } from "../../support/scratch.js";
import { fitnessOf, GENE, GENOME, shellProblem } from "./programs.js";

const SMALL = { seed: 1, population: 6, generations: 2 };

test("a program gives the result that the same function does, with its seed from the same stream", async () => {
  const script = `read line; ${GENE}; echo working; echo $((x * ATOLL_SEED)); echo`;
  const file = problemFile(JSON.stringify({ genome: GENOME, command: ["sh", "-c", script] }));
  const { best, trace } = await optimize(
    { genome: GENOME, fitness: ([x], { random }) => x * (1 + Math.floor(random() * (2 ** 31 - 1))) },
    SMALL,
  );
  expect(await run(file, { ...SMALL, workers: 2 })).toMatchObject({ best, trace });
});

test.each([
  ["echo 1; seq 5000 >&2; exit 3", /^program exited with status 3; its standard error ends:\n {2}4989\n.*5000$/s],
  ["echo 3,5; echo why >&2", /printed "3,5" where its score should be.*why/s],
  ["true", /printed no score/],
  ["kill -9 $$", /was killed by SIGKILL/],
  ["yes", /printed more than 64 MB/],
])("`%s` is a failed score", async (script, message) => {
  const fitness = await fitnessOf(shellProblem(script).file);
  await expect(fitness(1)).rejects.toMatchObject({ message: expect.stringMatching(message), fatal: false });
});

test("a program finds its files, its input and none of the cluster's secrets", async () => {
  vi.stubEnv("ATOLL_TOKEN", "made-up");
  vi.stubEnv("ATOLL_SERVER", "made-up");
  onTestFinished(() => void vi.unstubAllEnvs());
  const script = `#!/bin/sh
    [ -d out ] && [ ! -e problem.json ] && [ -z "$ATOLL_TOKEN$ATOLL_SERVER" ] && [ "$(cat /dev/stdin)" = "[4]" ] &&
    cat "data/deep/a b"`;
  const fields = { command: ["./score.sh"], files: ["data/", "out"] };
  const { file, folder } = shellProblem(script, fields, { "data/deep/a b": "42" });
  chmodSync(join(folder, "score.sh"), 0o755);
  mkdirSync(join(folder, "out"));
  expect(await (await fitnessOf(file))(4)).toBe(42);
});

test("evaluations in flight together have their own folders, and no more are made", async () => {
  const { file, notes } = shellProblem('pwd >>"$1"; echo 1');
  const fitness = await fitnessOf(file);
  for (const _round of [1, 2]) await Promise.all([1, 2, 3].map((gene) => fitness(gene)));
  expect(new Set(notes()).size).toBe(3);
});

test.each([false, true])("a program's line of JSON is its outputs (persistent: %s)", async (persistent) => {
  const rules = { objectives: { mass: "minimize" }, subjectTo: { load: { min: 8 } } } as const;
  const script = `while read line; do ${GENE}; echo '{"mass": '$x', "load": '$((2 * x))', "mesh": "fine"}'; done`;
  const fitness = ([x]: number[]) => ({ mass: x, load: 2 * x, mesh: "fine" });
  const { best, trace } = await optimize({ genome: GENOME, ...rules, fitness }, SMALL);
  const { file } = shellProblem(script, { ...rules, persistent });
  expect(await run(file, { ...SMALL, workers: 2 })).toMatchObject({ ...rules, best, trace });
});
