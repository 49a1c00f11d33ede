import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { Batch, firstRows } from "../../../src/evaluation/batch.js";
import { Cache } from "../../../src/evaluation/cache.js";
import { optimize } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { errorOf, sphere } from "../problems.js";

const batchOf = (genes, island = 0, firstId = 0) =>
  new Batch(
    { genes: Float64Array.from(genes), rows: firstRows(genes.length), count: genes.length, length: 1 },
    island,
    firstId,
  );
const fatal = (id) => ({ id, merit: Number.NEGATIVE_INFINITY, failure: { kind: "fatal", cause: `at ${id}` } });

test("the first evaluation of a genome stands, and one of another batch is dropped", () => {
  const batch = batchOf([1, 2], 0, 10);
  for (const [id, merit] of [
    [11, 1],
    [11, 2],
    [9, 3],
    [12, 4],
  ])
    batch.enter({ id, merit });
  expect([batch.merits, batch.entered]).toEqual([[Number.NaN, 1], 1]);
});

test("a subset keeps the ids", () => {
  const subset = batchOf([5, 6, 7, 8], 0, 10).subset([1, 3]);
  for (const id of [12, 13]) subset.enter({ id, merit: id });
  expect([subset.genome(1), subset.merits]).toEqual([[8], [Number.NaN, 13]]);
});

test("a fatal failure waits for the genomes before it, and for no others", () => {
  const batch = batchOf([1, 2, 3, 4]);
  batch.enter(fatal(2));
  batch.enter(fatal(1));
  expect(batch.done).toBe(false);
  batch.enter({ id: 0, merit: 1 });
  expect([batch.done, batch.end]).toEqual([true, 1]);
});

test.each([false, true])("the throw that stops a run is the first in the search's order (cache %s)", async (cache) => {
  const settings = { seed: 1, onError: "stop", cache } as const;
  const throwing = (delay) => {
    let calls = 0;
    return {
      ...sphere,
      async fitness() {
        const call = calls++;
        await sleep(delay(call));
        if (call >= 2) throw new Error(`call ${call}`);
        return 1;
      },
    };
  };
  const backwards = await errorOf(() =>
    optimize(
      throwing((call) => 40 - 4 * call),
      { ...settings, concurrency: 8 },
    ),
  );
  expect(backwards.message).toContain("call 2");
});

test("a batch that waits for a genome in the cache takes it over from a batch that has failed", () => {
  const asked = new Set<Batch>();
  const inner = { serve: (batch) => void asked.add(batch), abort() {}, full: false };
  const cache = new Cache(planRun({ ...sphere, genome: { type: "real", length: 1, lower: 0, upper: 9 } }, {}), inner);
  const [failing, waiting] = [batchOf([1, 2]), batchOf([2], 1, 50)];
  cache.serve(failing);
  cache.serve(waiting);
  [...asked][0].enter(fatal(0));
  cache.serve(waiting);
  [...asked].at(-1)?.enter({ id: 50, merit: 3 });
  expect([failing.done, waiting.merits]).toEqual([true, [3]]);
});
