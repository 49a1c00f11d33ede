import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { ScoresEntry } from "../../../actors/journal-entry.js";
import type { Status } from "../../../actors/messages/runs.js";
import { TERMS_A_SUPERVISOR } from "../../../actors/supervisor/supervisor.js";
import { LiveHistory } from "../../../cluster/history/live.js";
import { History } from "../../../cluster/history/read.js";
import { whatIsMissing } from "../../../cluster/history/select.js";
import type { RunRecord } from "../../../cluster/store/record.js";
import type { HistoryRow } from "../../../src/result/history.js";
import { madeUpRun, outlineFor, scores } from "../../support/journal.js";

const LONE = outlineFor();
const PAIR = outlineFor({}, { islands: 2, migrationInterval: 1 });

/** Gives each row as its island, its id on the island and the term that wrote it. */
const brief = ({ island, genes }: HistoryRow) => `${island}:${genes[0]}@${genes[1] % TERMS_A_SUPERVISOR}`;

async function rowsOf(history: History): Promise<HistoryRow[]> {
  const rows = [];
  for await (const row of history) rows.push(row);
  expect(rows).toHaveLength(history.count);
  return rows;
}

async function read(outline: typeof LONE, entries: ScoresEntry[], counts?: number[], stop?: string): Promise<string> {
  const { repository, record, finish } = await madeUpRun(outline, entries);
  const history = await History.open(repository, counts ? await finish(counts, stop) : record);
  return (await rowsOf(history)).map(brief).join(" ");
}

test("rows come by generation, island and id, in whatever order and however often they were written", async () => {
  const cells = [1, 2, 4].flatMap((generation, g) =>
    [0, 1].flatMap((island) => [0, 1].map((i) => scores([2 * g + i], { generation, island }))),
  );
  const expected = cells.map(({ island, ids }) => `${island}:${ids[0]}@1`).join(" ");
  const orders = fc.shuffledSubarray([...cells, ...cells.slice(3, 8)], { minLength: 17 });
  for (const entries of fc.sample(orders, { seed: 1, numRuns: 5 })) expect(await read(PAIR, entries)).toBe(expected);
});

test("the highest term wins, even where an earlier one writes last", async () => {
  expect(await read(LONE, [scores([0, 1]), scores([1, 2], { term: 2 }), scores([2, 3])])).toBe(
    "0:0@1 0:1@2 0:2@2 0:3@1",
  );
});

test("a copy counts only in an unfinished run, for an id that has no other row", async () => {
  const entries = [scores([1, 2], { kind: "copy", term: 5, generation: 0 }), scores([0, 1]), scores([3])];
  expect(await read(LONE, entries)).toBe("0:0@1 0:1@1 0:2@5 0:3@1");
  expect(await read(LONE, entries, [3], "stopped")).toBe("0:0@1 0:1@1 0:3@1");
});

test("a finished run has no row of running ahead, and its last local search comes last", async () => {
  const entries = [
    ...[0, 1].flatMap((island) => [scores([0, 1], { island }), scores([2, 3, 4], { island, generation: 2 })]),
    scores([2], { kind: "final", term: 2, generation: 2 }),
  ];
  expect(await read(PAIR, entries, [3, 2])).toBe("0:0@1 0:1@1 1:0@1 1:1@1 0:2@2");
});

test("the last local search of an earlier end gives way to a resumed search, on any island", async () => {
  const entries = [
    ...[0, 1].map((island) => scores([0], { island })),
    scores([1, 2, 3], { kind: "final", island: 1 }),
    ...[0, 1].map((island) => scores([1], { island, term: 2, generation: 2 })),
  ];
  expect(await read(PAIR, entries)).toBe("0:0@1 1:0@1 0:1@2 1:1@2");
  entries.push(scores([2], { kind: "final", term: 2 }));
  expect(await read(PAIR, entries, [3, 2])).toBe("0:0@1 1:0@1 0:1@2 1:1@2 0:2@2");
});

test("after a cut the last local search counts though its ids lie past a gap, but not once the run has ended without it", async () => {
  const entries = [scores([0, 2]), scores([5, 6], { kind: "final" })];
  expect(await read(LONE, entries, [4], "time")).toBe("0:0@1 0:2@1 0:5@1 0:6@1");
  expect(await read(LONE, entries, [2], "stopped")).toBe("0:0@1 0:2@1");
});

test("a lost row is not made up for by running ahead, and the history says that it is lacking", async () => {
  const { repository, finish } = await madeUpRun(LONE, [scores([0, 2, 3])]);
  const history = await History.open(repository, await finish([3]));
  expect((await rowsOf(history)).map(brief)).toEqual(["0:0@1", "0:2@1"]);
  expect(whatIsMissing(history)).toBe("run r has kept 2 of its 3 evaluations, because its journal is damaged");
});

test("a history stays as it was opened while its run goes on", async () => {
  const { repository, record, append } = await madeUpRun(LONE, [scores([0, 2])]);
  const history = await History.open(repository, record);
  await append([scores([0, 1, 3], { term: 2 })]);
  expect((await rowsOf(history)).map(brief)).toEqual(["0:0@1", "0:2@1"]);
});

describe("a live history", () => {
  const term = TERMS_A_SUPERVISOR + 1;

  async function following(outline: typeof LONE, entries: ScoresEntry[] = []) {
    const run = await madeUpRun(outline, entries);
    const live = await LiveHistory.open(run.repository, run.record);
    async function news(more: ScoresEntry[], record: RunRecord = run.record): Promise<string> {
      const rows: HistoryRow[] = [];
      await run.append(more);
      await live.poll(record, (row) => rows.push(row));
      return rows.map(brief).join(" ");
    }
    return { ...run, news };
  }

  test("gives a lone island's rows as soon as those before them are in, and never one of an earlier attempt's end", async () => {
    const { news, finish } = await following(LONE, [scores([0, 1, 2, 3], { term: 7 })]);
    expect(await news([scores([1], { term })])).toBe("");
    expect(await news([scores([0], { term })])).toBe("0:0@1 0:1@1");
    expect(await news([scores([1, 2], { term: term + 1, generation: 2 })])).toBe("0:2@2");
    const final = scores([3], { term: term + 1, kind: "final" });
    expect(await news([final])).toBe("");
    const finished = await finish([4]);
    expect([await news([], finished), await news([], finished)]).toEqual(["0:3@2", ""]);
  });

  test("gives the rows of several islands once their epoch is judged", async () => {
    const { news, finish, record } = await following(PAIR);
    const entries = [0, 1].flatMap((island) =>
      [0, 1, 2].map((id) => scores([id], { term, island, generation: id + 1 })),
    );
    expect(await news(entries)).toBe("");
    expect(await news([], { ...record, status: { judgedEpoch: 1 } as Status })).toBe("0:0@1 1:0@1");
    expect(await news([], await finish([2, 2]))).toBe("0:1@1 1:1@1");
  });
});
