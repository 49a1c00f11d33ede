import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import type { Page } from "../../report/page.js";
import { atoll, fromRoot } from "../support/atoll.js";
import { scratchFolder } from "../support/scratch.js";

const PROBLEM = `export default (input) => {
  const shift = input.text("shift", "none.txt").length + input.param("word", "").length;
  return {
    genome: { type: "real", lower: -5, upper: 5, names: ["a", "b"] }, goal: "minimize",
    fitness: ([a, b]) => a * a + b * b + shift, settings: { localSearch: true, stall: 3 },
  };
};`;

async function pageIn(cwd: string): Promise<Page> {
  expect(await atoll(["report", "r", "--out", "out/r.html", "--json"], { cwd })).toMatchObject({
    stdout: '{"out":"out/r.html"}\n',
  });
  return JSON.parse(/id="page">(.*)<\/script>/.exec(readFileSync(join(cwd, "out/r.html"), "utf8"))?.[1] ?? "");
}

test("the report's command repeats a resumed run, and its CSV holds the final populations", async () => {
  const cwd = scratchFolder({ "it's.ts": PROBLEM, "my data.txt": "abc" });
  const inputs = ["--data", "shift=my data.txt", "--param", 'word=$HOME "x"'];
  const settings = [
    "--no-local-search",
    "--stall",
    "off",
    "--islands",
    "2",
    "--selection",
    '{"name":"tournament","k":5}',
  ];
  await atoll(["run", "it's.ts", "--name", "r", "--generations", "10", "--token", "hush", ...inputs, ...settings], {
    cwd,
  });
  const { cost, ...result } = JSON.parse(
    (await atoll(["resume", "r", "--generations", "20", "--json"], { cwd })).stdout,
  );
  const page = await pageIn(cwd);
  expect(JSON.stringify(page)).not.toContain("hush");
  const script = `atoll() { "$NODE" "$ATOLL" "$@" --json; }; ${page.blocks.find((block) => block.kind === "code")?.text}`;
  const env = { NODE: process.execPath, ATOLL: fromRoot("bin/atoll.js") };
  expect(
    JSON.parse(execFileSync("/bin/sh", ["-c", script], { cwd, env, encoding: "utf8", stdio: "pipe" })),
  ).toMatchObject(result);

  await atoll(["report", "r", "--populations", "p.csv"], { cwd });
  const rows: Record<string, number>[] = parse(readFileSync(join(cwd, "p.csv")), { columns: true, cast: true });
  const { island, fitness, genes } = result.best;
  expect(rows).toHaveLength(50);
  expect(rows).toContainEqual({ island, generation: 20, fitness, a: genes[0], b: genes[1] });
});

test("the summary and the report say which search found what", async () => {
  const cwd = scratchFolder();
  const flags = ["--name", "r", "--algorithm", "auto", "--seed", "1", "--max-evaluations", "500", "--workers", "1"];
  const { stdout } = await atoll(["run", fromRoot("examples/griewank.ts"), ...flags], { cwd });
  expect(stdout).toMatch(/found +in generation \d+.*, by [a-z]+\n/);
  expect(stdout).toMatch(/Searches\n +search +its best +evaluations +new bests\n(.+\n)* +sampling +[\d.]+ +\d+ +\d+\n/);
  expect(JSON.stringify(await pageIn(cwd))).toMatch(/"Searches".*"new bests"/);
});

test("a failed run's report says why it has no result, and bad input is refused", async () => {
  const cwd = scratchFolder({
    "p.ts": 'export default { genome: { type: "binary", length: 3 }, fitness() { throw new Error("no licence"); } };',
  });
  await atoll(["run", "p.ts", "--name", "r", "--workers", "1"], { cwd });
  const notices = (await pageIn(cwd)).blocks.flatMap((block) => (block.kind === "notice" ? block.text : []));
  expect(notices).toEqual([expect.stringContaining("no licence"), expect.stringContaining("has no result")]);
  expect(await atoll(["report", "other"], { cwd })).toMatchObject({ status: 2 });
  expect(await atoll(["report", "r", "--out", "out"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot be written"),
  });
});

test("a million generations make a report of under 2 MB", async () => {
  const cwd = scratchFolder();
  const flags = [
    "--islands",
    "1",
    "--population",
    "2",
    "--generations",
    "1000000",
    "--param",
    "genes=1",
    "--workers",
    "1",
  ];
  await atoll(["run", fromRoot("examples/griewank.ts"), "--name", "r", ...flags], { cwd });
  expect(JSON.stringify(await pageIn(cwd))).toContain("1,000,000");
  expect(readFileSync(join(cwd, "out/r.html")).length).toBeLessThan(2_000_000);
});

test.each([
  [0.5, "yes"],
  [2, "no"],
])("a mixed genome is shown by its fields, and a rate of at least %d is feasible: %s", async (least, feasible) => {
  const cwd = scratchFolder({
    "p.ts": `export default {
      genome: { type: "mixed", fields: { rate: { type: "real", lower: 0.01, upper: 1, log: true }, kernel: { type: "choice", values: ["=rbf"] } } },
      fitness: ({ rate }) => -rate, constraints: ({ rate }) => [${least} - rate],
    };`,
  });
  await atoll(["run", "p.ts", "--name", "r", "--workers", "1", "--generations", "1", "--seed", "1"], { cwd });
  const { blocks } = await pageIn(cwd);
  expect(blocks.find((block) => block.kind === "headline")?.figures).toContainEqual(["Feasible", feasible]);
  expect(blocks.find((block) => block.kind === "table")?.rows).toContainEqual(["kernel", "=rbf"]);
  expect(blocks.some(({ kind }) => kind === "figure")).toBe(feasible === "yes");
  await atoll(["report", "r", "--populations", "p.csv"], { cwd });
  const rows: Record<string, number>[] = parse(readFileSync(join(cwd, "p.csv")), { columns: true, cast: true });
  for (const { rate, ...row } of rows) {
    const violation = expect.closeTo(Math.max(0, least - rate), 9);
    expect(row).toMatchObject({ kernel: "'=rbf", fitness: rate < least ? "" : -rate, violation });
  }
});
