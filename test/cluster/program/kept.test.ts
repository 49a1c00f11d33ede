import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { KeptEvaluations } from "../../../cluster/history/kept.js";
import { History } from "../../../cluster/history/read.js";
import { FileStore } from "../../../cluster/store/files.js";
import { RunRepository } from "../../../cluster/store/runs.js";
import type { Table } from "../../../report/page.js";
import { readLogEnds } from "../../../report/run/log-ends.js";
import { logCards } from "../../../report/run/panels/logs.js";
import type { RunView } from "../../../report/run/view.js";
import { atoll, PATIENTLY, startAtoll } from "../../support/atoll.js";
import { shellProblem } from "./programs.js";

const FIELDS = {
  genome: { type: "integer", lower: 0, upper: 9999, names: ["a"] },
  templates: { "in.dat": "deck.tpl" },
  keep: ["**/*.vtk"],
};
const FILES = { "deck.tpl": "{{a}}" };
const MODEL = 'a=$(cat in.dat); mkdir out; echo "mesh $a" >out/a.vtk; echo other >other';

async function opened(folder: string) {
  const repository = new RunRepository(new FileStore(join(folder, ".atoll/runs")));
  const { record } = await repository.find("r");
  return {
    repository,
    kept: await KeptEvaluations.open(repository, record),
    history: await History.open(repository, record),
  };
}

const textOf = (bytes: Uint8Array = Uint8Array.of()): string => Buffer.from(bytes).toString();

test("each crash has its own logs, the best has its files, and both go with the run", async () => {
  const crash = 'seq 99999; echo "diverged at $a"; echo "warned at $a" >&2; exit 1';
  const script = `${MODEL}; [ $((a % 2)) = 0 ] && { ${crash}; }; truncate -s 40M huge.vtk; ln -s /etc/passwd l.vtk; echo $a`;
  const { file, folder: cwd } = shellProblem(script, FIELDS, FILES);
  const settings = ["--seed", "1", "--population", "12", "--generations", "2", "--workers", "2", "--cache"];
  const { best } = JSON.parse((await atoll(["run", file, "--name", "r", "--json", ...settings], { cwd })).stdout);
  const { kept, history, repository } = await opened(cwd);
  let crashes = 0;
  for await (const row of history) {
    if (row.failure === null) continue;
    const { stdout, stderr } = (await kept.ofRow(row)) ?? {};
    expect(textOf(stdout?.end)).toMatch(new RegExp(`99999\ndiverged at ${row.genes}\n$`));
    expect(stdout?.end).toHaveLength(2 ** 16);
    expect(textOf(stderr?.end)).toBe(`warned at ${row.genes}\n`);
    crashes++;
  }
  expect(crashes).toBeGreaterThanOrEqual(8);
  const logs = await readLogEnds(repository, history.record);
  const [{ rows }] = logCards({ logs, record: history.record } as RunView) as Table[];
  expect(rows[0].slice(2, 4)).toEqual(["The best", String(best.fitness)]);
  expect(rows[1][3]).toMatch(/^…\n99991\n.*diverged at \d+$/s);
  await expect(kept.find(999)).rejects.toThrow("has no evaluation 999");

  const { stdout } = await atoll(["files", "r", "best", "--out", "got"], { cwd });
  expect(stdout).toContain("There was no room for huge.vtk");
  const got = (name: string) => readFileSync(join(cwd, "got", name), "utf8");
  expect(readdirSync(join(cwd, "got")).sort()).toEqual(["in.dat", "out", "stderr.log", "stdout.log"]);
  expect([got("in.dat"), got("out/a.vtk")]).toEqual([`${best.fitness}`, `mesh ${best.fitness}\n`]);
  expect(await atoll(["files", "r", "best", "--out", "got"], { cwd })).toMatchObject({ status: 2 });
  await atoll(["remove", "r"], { cwd });
  expect(readdirSync(join(cwd, ".atoll/runs"))).toEqual([]);
});

test("the best's files outlive a kill and a resume, and those of many earlier bests do not pile up", async () => {
  const rising = Array.from({ length: 24 }, (_, a) => [9976 + a]);
  const gate = '[ $a = 1 ] && [ ! -e "$1" ] && echo waiting >"$1" && sleep 60';
  const settings = {
    seed: 1,
    population: 25,
    generations: 2,
    suggestions: [...rising, [1]],
  };
  const { file, folder: cwd, notes } = shellProblem(`${MODEL}; ${gate}; echo $a`, { ...FIELDS, settings }, FILES);
  const first = startAtoll(["run", file, "--name", "r", "--workers", "1"], { cwd });
  await vi.waitUntil(() => notes().length > 0, PATIENTLY);
  await first.kill();
  expect(await atoll(["resume", "r", "--workers", "1"], { cwd })).toMatchObject({ status: 0 });
  const { kept } = await opened(cwd);
  expect(textOf((await kept.find("best")).files[0].bytes)).toBe("9999");
  expect(new Set(kept.entries.map(({ genome }) => genome)).size).toBe(10);
});

test("a program that times out keeps its logs, with what it printed as it was ended", async () => {
  const script = `${MODEL}; [ $a = 2 ] && echo 2 && exit; trap 'echo gave up; exit' TERM; echo began; sleep 60`;
  const settings = { population: 2, generations: 1, elitism: 0, timeout: 1, suggestions: [[1], [2]] };
  const { file, folder: cwd } = shellProblem(script, { ...FIELDS, settings }, FILES);
  await atoll(["run", file, "--name", "r", "--workers", "2", "--history", "off"], { cwd });
  const { failure, stdout } = await (await opened(cwd)).kept.find(0);
  expect([failure, textOf(stdout.end)]).toEqual(["took longer than the timeout of 1 s", "began\ngave up\n"]);
});
