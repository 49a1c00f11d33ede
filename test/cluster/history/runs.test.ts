import { rmSync } from "node:fs";
import { join } from "node:path";
import { type HistoryRow, optimize } from "atoll-ga";
import { history, loadProblem, resume, run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { repeatable } from "../../src/problems.js";
import { atoll, ownCluster } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";
import { folderWith } from "../store/fixtures.js";

const PROBLEM = `export default {
  genome: { type: "real", lower: -5, upper: 5, names: ["a", "b"] },
  fitness: ([a, b]) => (a > 4 ? null : { cost: Number((a * a + b * b).toPrecision(6)), sum: a + b, side: a > 0 ? "+" : "-" }),
  objectives: { cost: "minimize" },
  subjectTo: { sum: { min: 1 } },
};`;
const SETTINGS = { seed: 1, algorithm: "ga", islands: 3, population: 30, migrationInterval: 2 } as const;

const fixed = (rows: HistoryRow[]) => rows.map(({ node, worker, seconds, endedAt, ...row }) => row);

async function rowsOf(act: (options: { onEvaluation(row: HistoryRow): void }) => Promise<unknown>) {
  const rows: HistoryRow[] = [];
  await act({ onEvaluation: (row) => rows.push(row) });
  return fixed(rows);
}

async function inOneThread(file: string, settings: object) {
  const problem = await loadProblem(file);
  return await rowsOf((events) => optimize(problem, { ...settings, ...events }));
}

test("islands that run ahead of a stop rule give the rows of optimize, with the last local search at the end", async () => {
  const file = join(scratchFolder({ "p.ts": PROBLEM }), "p.ts");
  const settings = { ...SETTINGS, stall: 4, localSearch: { method: "nelder-mead", probability: 0 } } as const;
  const rows = await rowsOf((events) => run(file, { ...settings, ...events, workers: 2, mode: "islands" }));
  expect(rows).toEqual(await inOneThread(file, settings));
});

test("on a cluster, a run with a raised budget has the history of one that had it from the start, and warms another", async () => {
  const file = join(scratchFolder({ "p.ts": PROBLEM }), "p.ts");
  const { server } = await ownCluster([2]);
  const settings = { ...SETTINGS, localSearch: { method: "nelder-mead", probability: 0 } } as const;
  await run(file, { ...settings, maxEvaluations: 200, server, name: "r" });
  const expected = await inOneThread(file, { ...settings, maxEvaluations: 300 });
  expect(await rowsOf((events) => resume("r", { maxEvaluations: 300, server, ...events }))).toEqual(expected);
  const stored: HistoryRow[] = [];
  for await (const row of history("r", { server })) stored.push(row);
  expect(fixed(stored)).toEqual(expected);

  const next = { ...SETTINGS, generations: 5 };
  const warmed = await run(file, { ...next, server, warmStart: "r" });
  expect(repeatable(warmed)).toEqual(
    repeatable(await optimize(await loadProblem(file), { ...next, warmStart: stored })),
  );
});

test("a run that started from a table goes on without the file, and hands its rows to the next", async () => {
  const cwd = scratchFolder({ "p.ts": PROBLEM, "t.csv": "a,b,cost,sum\n0.5,0.5,0.25,1\n9,0,0,9\n" });
  const flags = ["--algorithm", "ga", "--workers", "1", "--json", "--generations"];
  const first = await atoll(["run", "p.ts", "--name", "r", "--warm-start", "t.csv", ...flags, "1"], { cwd });
  expect(first.stderr).toContain("Warm start took 1 scored. It left out 1 outside the bounds.");
  rmSync(join(cwd, "t.csv"));
  const later = await Promise.all([
    atoll(["resume", "r", ...flags.slice(2), "2"], { cwd }),
    atoll(["run", "p.ts", "--warm-start", "r", ...flags, "1"], { cwd }),
  ]);
  // No genome has so low a cost, so only the table can have given it.
  for (const { stdout } of later) expect(JSON.parse(stdout).best).toMatchObject({ fitness: 0.25, outputs: { sum: 1 } });
});

test("a run of the first release says that it has no history", async () => {
  const { cwd } = folderWith({ old: "format-1/runs/files/ga-finished" });
  expect(await atoll(["history", "old"], { cwd })).toEqual({
    status: 1,
    stdout: "",
    stderr: "atoll: run old has no history, because an earlier release of atoll made it\n",
  });
});
