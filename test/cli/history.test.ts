import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { atoll } from "../support/atoll.js";
import { madeUpRun, outlineFor, scores } from "../support/journal.js";

const cause = '=threw "no",\nat line 2\u001b[2J';

function awkwardRun() {
  const genome = { type: "real", lower: -10, upper: 10, names: ["id", "=größe"] };
  const outline = { ...outlineFor({ genome, goal: "minimize" }), objectives: { fitness: "minimize" as const } };
  const details = [
    { id: 0, merit: -0.1 - 0.2, outputs: { fitness: 0.1 + 0.2, "=größe": "007", note: "@home" } },
    { id: 1, merit: -Infinity, failure: { kind: "threw" as const, cause } },
    { id: 2, merit: 5e-324, outputs: { fitness: -5e-324, note: Infinity } },
  ];
  return madeUpRun(outline, [scores([0, 1, 2], { details })]);
}

test("the CSV has exact numbers, text that no spreadsheet runs, and a name of its own for each column", async () => {
  const { cwd } = await awkwardRun();
  expect((await atoll(["history", "r", "--out", "h.csv"], { cwd })).stderr).toBe("Wrote 3 rows to h.csv\n");
  const text = readFileSync(join(cwd, "h.csv"), "utf8");
  expect(text).toMatch(/^\ufeffid,.*\n.*,"007",/);
  expect(parse(text, { bom: true }).map((cells: string[]) => cells.slice(3, -4))).toEqual([
    ["fitness", "feasible", "gene.id", "'=größe", "output.fitness", "output.=größe", "note", "failure"],
    ["0.30000000000000004", "TRUE", "0", "1", "0.30000000000000004", "007", "'@home", ""],
    ["", "FALSE", "1", "1", "", "", "", `'${cause.replace("\u001b", "\\u001b")}`],
    ["-5e-324", "TRUE", "2", "1", "-5e-324", "", "Infinity", ""],
  ]);
});

test("--best and --failed choose rows, as JSON and as text that cannot control the terminal", async () => {
  const { cwd } = await awkwardRun();
  const [best, failed] = await Promise.all([
    atoll(["history", "r", "--best", "5", "--json"], { cwd }),
    atoll(["history", "r", "--failed"], { cwd }),
  ]);
  expect(JSON.parse(best.stdout)).toMatchObject([{ id: 2, outputs: { note: Infinity } }, { id: 0 }]);
  expect(failed.stdout).toMatch(/^id .* node\n 1 .* failed: =threw "no", at line 2\\u001b\[2J\n$/);
});

test("a program's failure is listed with the last line of its log", async () => {
  const cause = "program exited with status 1; its standard error ends:\n  Traceback:\n    solve()\n  Error: singular";
  const details = [{ id: 0, merit: -Infinity, failure: { kind: "threw" as const, cause } }];
  const outline = outlineFor({ genome: { type: "real", lower: -10, upper: 10, length: 2 } });
  const { cwd } = await madeUpRun(outline, [scores([0], { details })]);
  const { stdout } = await atoll(["history", "r", "--failed"], { cwd });
  expect(stdout).toMatch(/ failed: program exited with status 1: Error: singular\n$/);
});

test("a file that cannot be written is named with the cause", async () => {
  const { cwd } = await awkwardRun();
  expect(await atoll(["history", "r", "--out", "no/h.csv"], { cwd })).toMatchObject({
    status: 1,
    stderr: "atoll: no/h.csv cannot be written: its folder does not exist\n",
  });
});
