import { expect, test, vi } from "vitest";
import { Digest } from "../../report/history/digest.js";
import { HistoryFollower } from "../../report/history/reader.js";
import { htmlOf } from "../../report/html.js";
import type { Block } from "../../report/page.js";
import { searchBlocks } from "../../report/run/page.js";
import type { RunView } from "../../report/run/view.js";
import { optimize, type Problem } from "../../src/index.js";
import type { Outline } from "../../src/problem/plan.js";
import { Random } from "../../src/random/random.js";
import type { HistoryRow } from "../../src/result/history.js";
import { madeUpRun, outlineFor, scores } from "../support/journal.js";

function row(id: number, fields: Partial<HistoryRow>): HistoryRow {
  const { genes = [id, 0], fitness = 0, feasible = true, failure = null, endedAt = 1.8e12 + 1000 * (id >> 1) } = fields;
  return {
    id,
    island: 0,
    generation: 1,
    genes,
    fitness,
    feasible,
    outputs: null,
    failure,
    node: "a",
    worker: id % 2,
    seconds: 1,
    endedAt,
  };
}

function blocksOf(outline: Outline, rows: Iterable<HistoryRow>) {
  const digest = new Digest(outline);
  for (const each of rows) digest.add(each);
  const status = { ...outline, islands: [], best: null, failures: 0 };
  const blocks = searchBlocks({ status, traces: [], record: { name: "r" }, history: { digest } } as unknown as RunView);
  const titled = <Kind extends Block["kind"]>(title: string, _: Kind) =>
    blocks.find((block) => "title" in block && block.title === title) as Block & { kind: Kind; note: string };
  return { blocks, titled, titles: blocks.flatMap((block) => ("title" in block ? block.title : [])) };
}

test("a million rows make a page of under 3 MB, which has every improvement, the worst score and a rare failure", () => {
  const random = Random.of(1);
  const improvements: number[] = [];
  function* rows() {
    for (let id = 0, best = Number.NEGATIVE_INFINITY; id < 1_000_000; id++) {
      const genes = [20 * random.uniform() - 10, 20 * random.uniform() - 10];
      const fitness = id === 654_321 ? -1e5 : genes[0] + id / 1000;
      const fails = id === 777_777;
      yield row(id, fails ? { genes, fitness: null, feasible: false, failure: "returned NaN" } : { genes, fitness });
      if (fails || fitness <= best) continue;
      improvements.push(id + 1);
      best = fitness;
    }
  }
  const { blocks, titled } = blocksOf(outlineFor(), rows());
  const { layers, note } = titled("Scores", "figure");
  const layer = (label: string) => layers.find((each) => each.label === label);
  expect(improvements.length).toBeGreaterThan(5000);
  expect(layer("best so far")?.x?.slice(0, improvements.length)).toEqual(improvements);
  expect(layer("evaluation")?.y).toContain(-1e5);
  expect(layer("failed")?.x).toEqual([777_778]);
  expect(note).toMatch(/^Thinned to a random 4,001 of 1,000,000 evaluations.*all [\d,]+ improvements/);
  expect(htmlOf({ title: "", kind: "report", blocks }).html.length).toBeLessThan(3_000_000);
});

test("where every row is an improvement, the line is thinned too, keeps its ends, and says so", () => {
  const rows = Array.from({ length: 70_000 }, (_, id) => row(id, { fitness: id }));
  const { layers, note } = blocksOf(outlineFor(), rows).titled("Scores", "figure");
  const { x = [] } = layers.find(({ kind }) => kind === "lines") ?? {};
  expect([x[0], x.at(-1), x.length <= 30_000]).toEqual([1, 70_000, true]);
  expect(note).toMatch(/of the 70,000 improvements/);
});

test("a huge penalty is marked on the axis, but scores that fall through many orders all stay on the scale", () => {
  const layersOf = (score: (id: number) => number) =>
    blocksOf(
      outlineFor({ goal: "minimize" }),
      Array.from({ length: 30 }, (_, id) => row(id, { fitness: score(id) })),
    )
      .titled("Scores", "figure")
      .layers.map(({ label, x }) => [label, x?.length]);
  expect(layersOf((id) => (id % 10 === 0 ? 1e30 : 1 + id))).toEqual([
    ["evaluation", 27],
    ["best so far", 2],
    ["best so far", 1],
    ["off the scale, such as 1e30", 3],
  ]);
  expect(layersOf((id) => (id < 10 ? 50 - id : 1e-9 / id))[0]).toEqual(["evaluation", 30]);
});

test("failures that differ only in their numbers are one cause, but exit codes and lines are not", () => {
  const causes = [
    ...["1e-3", "-2.5", "17"].map((step) => `threw Error: diverged at ${step} (at model.ts:12)`),
    "threw Error: diverged at 4 (at model.ts:40)",
    ...[1, 139, 139].map((code) => `exited with code ${code}`),
  ];
  const rows = causes.map((failure, id) => row(id, { failure, fitness: null, feasible: false }));
  const { titled, titles } = blocksOf(outlineFor(), rows);
  expect(titled("Failures", "table").rows.map(([count, , first]) => [count, first])).toEqual([
    ["3", "0"],
    ["2", "5"],
    ["1", "3"],
    ["1", "4"],
  ]);
  expect(titles).toEqual(["Failures", "Workers"]);
});

test.each([40, 6000])(
  "the timeline of %d evaluations leaves out a day's pause, and keeps the time at work",
  (count) => {
    const pause = (id: number) => (id < count / 2 ? 0 : 86_400_000);
    const rows = Array.from({ length: count }, (_, id) => row(id, { endedAt: 1.8e12 + 1000 * (id >> 1) + pause(id) }));
    const { series, cuts, label, lanes } = blocksOf(outlineFor(), rows).titled("Workers", "timeline");
    const unit = { seconds: 1, minutes: 60 }[label] ?? 0;
    const bars = series.flatMap((each) => each.bars);
    expect(lanes).toEqual(["worker 0", "worker 1"]);
    expect(cuts).toHaveLength(1);
    expect((unit * bars.reduce((sum, [, from, to, fill]) => sum + (to - from) * fill, 0)) / count).toBeCloseTo(1, 1);
    expect(unit * Math.max(...bars.map(([, , to]) => to))).toBeLessThan(0.55 * count);
  },
);

const [SCORES, MATTER, EACH, PARALLEL] = [
  "Scores",
  "Which genes matter",
  "Score against each gene",
  "Parallel coordinates",
];
const [PROFILE, BEST] = ["The best, gene by gene", "Best evaluations"];

test.each<[string, object, string[]]>([
  ["one gene", { genome: { type: "real", length: 1, lower: 0, upper: 1 } }, [SCORES, EACH, BEST]],
  ["integers", { genome: { type: "integer", length: 3, lower: 0, upper: 9 } }, [SCORES, MATTER, EACH, PARALLEL, BEST]],
  ["bits", { genome: { type: "binary", length: 30 } }, [SCORES, MATTER, EACH, PROFILE, BEST]],
  ["a long genome", { genome: { type: "real", length: 2000, lower: 0, upper: 1 } }, [SCORES, PROFILE, BEST]],
  ["a permutation", { genome: { type: "permutation", length: 20 } }, [SCORES, BEST]],
  ["nothing feasible", { genome: { type: "binary", length: 9 }, constraints: () => [1] }, []],
])("a page has the panels that fit the run: %s", async (_, given, expected) => {
  const rows: HistoryRow[] = [];
  const problem = { ...given, fitness: (x: number[]) => x[0] + (x[1] ?? 0) / 2 } as Problem;
  const result = await optimize(problem, { seed: 1, maxEvaluations: 60, onEvaluation: (each) => rows.push(each) });
  expect(blocksOf(result, rows).titles).toEqual(expected);
});

test("the dashboard reads only what is new, counts a copy or a replay once, and rereads a stopped run once", async () => {
  const outline = outlineFor();
  const { repository, record, append, finish } = await madeUpRun(outline, [scores([2], { kind: "copy" })]);
  const reads = vi.spyOn(repository.store, "readJournal");
  const follower = new HistoryFollower(repository, outline);
  await follower.update(record);
  expect(follower.view.digest.count).toBe(1);
  const end = await append([scores([0, 1, 2]), scores([1, 2, 3], { term: 2 })]);
  await Promise.all([follower.update(record), follower.update(record)]);
  await follower.update(record);
  expect(follower.view.digest.feasible.points().map(({ id }) => id)).toEqual([2, 0, 1, 3]);
  expect(reads.mock.calls.map(([, from]) => from)).toEqual([0, expect.toSatisfy((from) => from > 0), end]);

  const finished = await finish([4]);
  await follower.update(finished);
  reads.mockClear();
  await follower.update(finished);
  expect(follower.view.digest.feasible.points().map(({ id }) => id)).toEqual([0, 1, 2, 3]);
  expect(reads).not.toHaveBeenCalled();
});
