import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Digest } from "../../report/history/digest.js";
import { frontOf } from "../../report/run/front.js";
import { optimize } from "../../src/index.js";
import { outlineOf, planRun } from "../../src/problem/plan.js";
import { atoll, fromRoot } from "../support/atoll.js";
import { browserTest, card, downloadFrom, lineIn, openPage, rowsOf } from "../support/browser.js";
import { scratchFolder } from "../support/scratch.js";

browserTest("a report draws the front, a click shows a member, and the CSV holds them all", async () => {
  const cwd = scratchFolder();
  const flags = ["--name", "r", "--seed", "1", "--workers", "2", "--max-evaluations", "600", "--json"];
  const { front, best } = JSON.parse(
    (await atoll(["run", fromRoot("examples/welded-beam.ts"), ...flags], { cwd })).stdout,
  );
  expect(await atoll(["report", "r", "--out", "r.html", "--front", "front.csv"], { cwd })).toMatchObject({ status: 0 });
  const csv = readFileSync(join(cwd, "front.csv"), "utf8");
  expect(parse(csv, { columns: true, cast: true })).toEqual(
    front.map(({ genes: [weld, overlap, height, width], outputs }) => ({ weld, overlap, height, width, ...outputs })),
  );

  const { page, faults } = await openPage(pathToFileURL(join(cwd, "r.html")).href);
  const panel = card(page, "Front");
  const shownCost = async () => Number(new Map((await rowsOf(panel)) as [string, string][]).get("→ cost"));
  const dots = panel.locator('.canvas [aria-description="front"] > *');
  expect(await dots.count()).toBe(front.length);
  expect(await shownCost()).toBeCloseTo(best.outputs.cost, 3);
  await dots.first().click({ force: true });
  expect(await shownCost()).toBeCloseTo(front[0].outputs.cost, 1);
  const growth = await lineIn(card(page, "Hypervolume"), "hypervolume");
  expect(growth.at(-1)?.[0]).toBeCloseTo(600, 0);
  expect(growth.at(-1)?.[1]).toBeGreaterThan(growth[0][1]);
  expect(await downloadFrom(card(page, "Data"), "Front (CSV)")).toBe(csv);
  expect(faults).toEqual([]);
});

test("before there is a result, the history gives the same front", async () => {
  const problem = {
    genome: { type: "real", length: 2, lower: 0, upper: 1 },
    fitness: ([x, y]) => ({ a: x, b: y, c: x * x + y }),
    objectives: { a: "minimize", b: "minimize", c: "maximize" },
    settings: { seed: 1, algorithm: "nsga2", maxEvaluations: 250 },
  } as const;
  const status = outlineOf(planRun(problem, {}));
  const digest = new Digest(status);
  const { front } = await optimize(problem, { onEvaluation: (row) => digest.add(row) });
  expect(frontOf({ status, history: { digest } } as never)).toMatchObject(front ?? []);
});
