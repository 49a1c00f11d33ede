import { describe, expect, test } from "vitest";
import { Trace, type TraceRow, unpackTrace } from "../../../src/result/trace.js";
import { sum } from "../chi-square.js";
import { range } from "../genomes.js";

const EVENTS = ["migrants", "migrantGain", "localSearches", "localGain"] as const;

function rowOf(generation: number): TraceRow {
  const best = generation % 7 === 0 ? null : generation;
  const events = { migrants: generation % 3, migrantGain: (generation % 5) / 4, localSearches: 1, localGain: 0.5 };
  return {
    island: 0,
    generation,
    evaluations: 9 * generation,
    best,
    mean: 1,
    median: 2,
    q1: 3,
    q3: 4,
    worst: 5,
    ...events,
  };
}

function record(trace: Trace, from: number, to: number): Trace {
  for (let generation = from; generation <= to; generation++) {
    const row = rowOf(generation);
    trace.note(row);
    if (trace.keeps(generation)) trace.add(row);
  }
  return trace;
}

const rowsOf = (trace: Trace, last: number) => unpackTrace(0, trace.endingOn(rowOf(last)));

test("a short run keeps every row as it was", () => {
  expect(rowsOf(record(new Trace(1), 1, 500), 500)).toEqual(range(500).map((i) => rowOf(i + 1)));
});

describe.each([
  [1, 2048],
  [100, 655],
  [10_000, 128],
])("with %i islands", (islands, capacity) => {
  describe.each([1, capacity, capacity + 1, capacity + 2, 4 * capacity, 60_001])("after %i generations", (last) => {
    const thinned = () => rowsOf(record(new Trace(islands), 1, last), last);

    test("the trace is bounded and in order, from the first generation to the last", () => {
      const generations = thinned().map((row) => row.generation);
      expect(generations.length).toBeLessThanOrEqual(capacity + 1);
      expect(generations.length).toBeGreaterThanOrEqual(Math.min(last, capacity / 2));
      expect([generations[0], generations.at(-1)]).toEqual([1, last]);
      expect(generations.every((generation, i) => i === 0 || generation > generations[i - 1])).toBe(true);
    });

    test("each row has its own statistics, and all the events since the row before", () => {
      const wrong = thinned().filter((row, i, rows) => {
        const since = range(row.generation - (rows[i - 1]?.generation ?? 0)).map((back) =>
          rowOf(row.generation - back),
        );
        return row.best !== since[0].best || EVENTS.some((event) => row[event] !== sum(since.map((r) => r[event])));
      });
      expect(wrong).toEqual([]);
    });
  });
});

test.each([1, 127, 128, 129, 333, 999])("a trace saved after %i generations and restored ends the same", (pause) => {
  const original = record(new Trace(1000), 1, pause);
  const state = original.save();
  const whole = rowsOf(record(original, pause + 1, 1001), 1001);
  expect(rowsOf(record(new Trace(1000, state), pause + 1, 1001), 1001)).toEqual(whole);
});

test("looking at a trace does not change it", () => {
  const trace = new Trace(1000);
  for (let generation = 1; generation <= 300; generation++)
    record(trace, generation, generation).endingOn(rowOf(generation));
  expect(rowsOf(trace, 300)).toEqual(rowsOf(record(new Trace(1000), 1, 300), 300));
});
