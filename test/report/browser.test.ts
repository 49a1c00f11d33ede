import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "csv-parse/sync";
import { buildSync } from "esbuild";
import { expect } from "vitest";
import { htmlOf } from "../../report/html.js";
import type { Page } from "../../report/page.js";
import { analyse } from "../../report/speedup/analysis.js";
import { speedupPage } from "../../report/speedup/page.js";
import { benchmarkPage } from "../../scripts/study/benchmark-page.js";
import { VARIANTS } from "../../scripts/study/benchmark-runs.js";
import { optimize, type Problem, type Result } from "../../src/index.js";
import { atoll, fromRoot } from "../support/atoll.js";
import { browserTest, card, downloadFrom, lineIn, openPage, rowsOf } from "../support/browser.js";
import { problemFile, scratchFolder } from "../support/scratch.js";

async function reportOf(file: string, flags: string[] = [], viewport = { width: 1200, height: 800 }) {
  const cwd = scratchFolder();
  const run = await atoll(["run", file, "--name", "r", "--seed", "1", "--workers", "1", "--json", ...flags], { cwd });
  expect(await atoll(["report", "r"], { cwd })).toMatchObject({ status: 0 });
  const path = join(cwd, "r.html");
  const opened = await openPage(pathToFileURL(path).href, { viewport, offline: true });
  return { ...opened, result: JSON.parse(run.stdout) as Result, bytes: statSync(path).size };
}

function open(page: Page) {
  return openPage(pathToFileURL(join(scratchFolder({ "page.html": htmlOf(page).html }), "page.html")).href);
}

const near = (points: (number | null)[][]) =>
  points.map((point) => point.map((value) => expect.closeTo(value as number, 1)));

browserTest("a report's charts and tables hold the run's data, and it loads nothing", async () => {
  const flags = ["--islands", "3", "--generations", "60"];
  const { page, result, faults, requests } = await reportOf(fromRoot("examples/change-point.ts"), flags);
  const rowsFor = (island: number) => result.trace.filter((row) => row.island === island);
  const rows = rowsFor(result.best.island);
  const trace = card(page, `Trace of island ${result.best.island}`);
  for (const name of ["best", "mean", "median"] as const) {
    expect(await lineIn(trace, name)).toEqual(near(rows.map((row) => [row.generation, row[name]])));
  }
  const searches = rows.filter(({ localSearches }) => localSearches > 0);
  expect(await trace.locator('[aria-description="local search"] path').count()).toBe(searches.length);

  const islands = card(page, "Best score of each island");
  for (const island of [0, 1, 2]) {
    expect((await lineIn(islands, `island ${island}`)).slice(-1)).toEqual(near([[60, rowsFor(island)[59].best]]));
  }
  const gains = result.trace.filter(({ migrantGain }) => migrantGain > 0);
  expect(gains.length).toBeGreaterThan(0);
  expect(await islands.locator('[aria-description^="a migrant"] path').count()).toBe(gains.length);

  const means = await lineIn(card(page, "The counts and the two fitted means"), "fitted mean");
  expect([means[0], means.at(-1)]).toEqual(
    near([
      [1851, 3.1],
      [1962, 0.9],
    ]),
  );
  expect((await rowsOf(card(page, "Best solution"))).map(([name]) => name)).toEqual(["th1", "th2", "tau"]);
  expect(await rowsOf(card(page, "What it means"))).toContainEqual(["changeAt", "1892"]);
  expect(parse(await downloadFrom(card(page, "Data"), "Trace"), { columns: true, cast: true })).toEqual(result.trace);
  expect(faults).toEqual([]);
  expect(requests.filter((url) => !url.startsWith("blob:"))).toEqual([page.url()]);
});

browserTest(
  "80 evaluations get a point each, and their table sorts, their lines can be picked, and all fits a phone",
  async () => {
    const file = problemFile(`{
    genome: { type: "mixed", fields: {
      size: { type: "real", lower: 1, upper: 9 }, kind: { type: "choice", values: ["a", "b"] },
      extra: { type: "integer", lower: 1, upper: 4, when: { kind: ["b"] } },
    } },
    fitness({ size, extra = 0 }) {
      if (size > 8) throw new Error("diverged at " + size);
      return { cost: Number((10 ** size - 50 + extra).toPrecision(6)), slack: 9 - size };
    },
    objectives: { cost: "minimize" }, subjectTo: { slack: { max: 7.7 } }, settings: { maxEvaluations: 80 },
  }`);
    const { page, result, faults } = await reportOf(file, [], { width: 360, height: 700 });
    const marks = (title: string, label: string) =>
      card(page, title).locator(`.canvas [aria-description="${label}"] > *`).count();
    const counts = await Promise.all(["evaluation", "infeasible", "failed"].map((label) => marks("Scores", label)));
    expect([counts[0] + counts[1] + counts[2], counts[2]]).toEqual([80, result.failures]);
    expect(Math.min(...counts)).toBeGreaterThan(0);
    expect(await rowsOf(card(page, "Failures"))).toMatchObject([{ 0: String(result.failures) }]);
    expect(await card(page, "Score against each gene").locator(".canvas > svg").count()).toBe(3);
    expect(
      await card(page, "Which genes matter").locator('[aria-label="y-axis tick label"] text').first().textContent(),
    ).toBe("size");
    expect(await card(page, "Trace").count()).toBe(0);

    const best = card(page, "Best evaluations");
    const heads = await best.locator("thead th").allTextContents();
    const column = async (name: string) => (await rowsOf(best)).map((cells) => Number(cells[heads.indexOf(name)]));
    expect((await column("cost"))[0]).toBe(result.best.fitness);
    const slacks = await column("slack");
    await best.getByRole("button", { name: "slack" }).click();
    expect(await column("slack")).toEqual(slacks.toSorted((a, b) => a - b));

    const lines = card(page, "Parallel coordinates").locator(".canvas svg");
    const width = await lines.evaluate((svg) => svg.clientWidth);
    await lines.dragTo(lines, { sourcePosition: { x: 2, y: 26 }, targetPosition: { x: width / 2, y: 26 } });
    const picked = await lines.locator('[aria-label="line"] path[opacity="1"]').count();
    expect(picked / counts[0]).toBeCloseTo(0.5, 0.8);
    expect(await lines.textContent()).toContain(`${picked} of ${counts[0]}`);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    expect(await page.getByText("cannot be drawn").count()).toBe(0);
    expect(faults).toEqual([]);
  },
);

browserTest("hostile names stay text in the page, in an SVG and in a CSV", async () => {
  const hostile = `=1+1</script><img src="data:," onerror="window.hit=1">&amp;'`;
  const file = problemFile(
    `{
      genome: { type: "real", lower: 0, upper: 1, names: [name, "bell\\u0007"] },
      fitness([a]) { if (a < 0.2) throw new Error(name); return a; },
      describe: () => ({ [name]: name }),
      charts: () => [{ title: name, xLabel: name, yLabel: name, marks: [{ kind: "bars", label: name, x: [name, "\\0"], y: [1, 2] }] }],
    }`,
    `const name = ${JSON.stringify(hostile)};\n`,
  );
  const { page, faults } = await reportOf(file, ["--generations", "5"]);
  expect((await rowsOf(card(page, "Best solution"))).map(([name]) => name)).toEqual([hostile, "bell\\u0007"]);
  expect(await rowsOf(card(page, "What it means"))).toEqual([[hostile, hostile]]);
  expect(await card(page, "Failures").textContent()).toContain(hostile);
  expect(await card(page, "Best evaluations").locator("thead th").allTextContents()).toContain(
    `${hostile.slice(0, 39)}…`,
  );
  expect(await downloadFrom(card(page, "Score against each gene"), "SVG")).toContain("=1+1&lt;/script&gt;");

  const svg = await downloadFrom(card(page, hostile), "SVG");
  expect(svg).not.toContain("var(--");
  const [head] = parse(await downloadFrom(card(page, "Data"), "Final populations"));
  expect(head[3]).toBe(`'${hostile}`);
  expect(await page.evaluate("[window.hit, document.images.length]")).toEqual([undefined, 0]);
  expect(faults).toEqual([]);

  const { page: picture } = await openPage(pathToFileURL(join(scratchFolder({ "c.svg": svg }), "c.svg")).href);
  expect(await picture.locator("parsererror, img, script").count()).toBe(0);
  expect(await picture.locator("text").first().textContent()).toBe(hostile);
});

browserTest("a thousand islands each get a line, on a phone and in under 2 MB", async () => {
  const flags = ["--islands", "1000", "--population", "4000", "--generations", "40", "--param", "genes=2"];
  const { page, bytes, faults } = await reportOf(fromRoot("examples/griewank.ts"), flags, { width: 360, height: 700 });
  expect(await card(page, "Best score of each island").locator('.canvas [aria-label="line"] path').count()).toBe(1000);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  expect(bytes).toBeLessThan(2_000_000);
  expect(faults).toEqual([]);
});

browserTest("scores that fall through many powers of ten to 0 get a log scale that shows the 0", async () => {
  const file = problemFile(`{
    genome: { type: "binary", length: 24 }, goal: "minimize", settings: { target: 0, population: 20, generations: 999 },
    fitness: (bits) => 10 ** bits.reduce((a, b) => a + b) - 1,
  }`);
  const { page, result, faults } = await reportOf(file);
  const trace = card(page, "Trace");
  expect(await trace.getByRole("button", { name: "Log scale", pressed: true }).count()).toBe(1);
  expect(await lineIn(trace, "best")).toHaveLength(result.generations);
  expect(await trace.locator('[aria-label="y-axis tick label"] text').first().textContent()).toBe("0");
  expect(faults).toEqual([]);
});

browserTest("a speedup study shows the ideal line, and Amdahl's curve with its ceiling", async () => {
  const [mode, workers] = ["master-slave" as const, [1, 2, 4]];
  const design = {
    problem: "p.ts",
    modes: [mode],
    pauses: [null],
    workers,
    repeats: 1,
    settings: {},
    params: {},
    place: "here",
    digest: null,
  };
  const alike = { mode, pause: null, repeat: 0, evaluations: 1, callSeconds: 1, rounds: 0, roundsUnlimited: 0 };
  const runs = workers.map((count) => ({ ...alike, workers: count, seconds: 1 + 9 / count }));
  const { page, faults } = await open(speedupPage(analyse({ format: 1, kind: "speedup", design, pilot: null, runs })));
  expect(await lineIn(card(page, `Time: ${mode}`), mode)).toEqual(
    near([
      [1, 10],
      [2, 5.5],
      [4, 3.25],
    ]),
  );
  expect(await lineIn(card(page, `Speedup: ${mode}`), "ideal")).toEqual(
    near([
      [1, 1],
      [4, 4],
    ]),
  );
  const amdahl = card(page, `Amdahl's law: ${mode}`);
  expect((await lineIn(amdahl, "fitted")).slice(-1)).toEqual(near([[4, 10 / 3.25]]));
  expect(await page.locator("main > :nth-child(2)").textContent()).toMatch(/^All 4 workers are worth having/);
  expect(await amdahl.textContent()).toContain("ceiling 1/f = 10.0");
  expect(faults).toEqual([]);
});

browserTest("the benchmark study shows a box for each variant", async () => {
  const scores = { GA: [1, 2, 3], islands: [2, 3, 4], hybrid: [0, 0, 1e-9], "hybrid islands": [0, 0.01, 0.1] };
  const griewank = { name: "Griewank", genes: 10, minimum: 0, scores };
  const { page, faults } = await open(
    benchmarkPage({ budget: 9, tolerance: 0.005, variants: VARIANTS, functions: [griewank], griewank }),
  );
  expect(await card(page, "Final scores on Griewank").locator('.canvas [aria-label="bar"] rect').count()).toBe(4);
  expect(faults).toEqual([]);
});

browserTest("optimize() runs in a page, and gives what it gives in Node", async () => {
  const folder = scratchFolder({ "index.html": '<!doctype html><script src="atoll.js"></script>' });
  buildSync({
    entryPoints: [fromRoot("dist/index.js")],
    bundle: true,
    globalName: "atoll",
    logLevel: "error",
    outfile: join(folder, "atoll.js"),
  });
  const { page, faults } = await openPage(pathToFileURL(join(folder, "index.html")).href);
  const fitness = (x: number[]): number => x.reduce((sum, gene, i) => sum + gene * (i % 3), 0);
  const problem: Problem = {
    genome: { type: "binary", length: 40 },
    settings: { seed: 3, islands: 2, generations: 30 },
  };
  const { cost, ...expected } = await optimize({ ...problem, fitness });
  expect(await page.evaluate(`atoll.optimize({ ...${JSON.stringify(problem)}, fitness: ${fitness} })`)).toMatchObject(
    expected,
  );
  expect(faults).toEqual([]);
});
