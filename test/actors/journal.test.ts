import { expect, test } from "vitest";
import { Retention } from "../../actors/journal/retention.js";
import { JournalWriter } from "../../actors/journal/writer.js";
import { TimeSlice } from "../../src/evaluation/time-slice.js";
import { planRun } from "../../src/problem/plan.js";
import { sphere } from "../src/problems.js";

const ALL = Number.POSITIVE_INFINITY;
const retention = (eachMs, mode = "auto", islands = 1) => new Retention(planRun(sphere, { islands }), mode, eachMs);

test.each([
  ["a microsecond fitness keeps its first 100,000", 0.001, { bytes: 0, whole: true }, 100_000],
  ["and none once those fill their room", 0.001, { bytes: 2 ** 26, whole: true }, 0],
  ["a millisecond fitness keeps all", 1, { bytes: 2 ** 26, whole: true }, ALL],
  ["up to a gigabyte", 1, { bytes: 2 ** 30, whole: true }, 0],
  ["a slow fitness keeps all, however much there is", 5, { bytes: 2 ** 31, whole: false }, ALL],
])("%s", (_, eachMs, kept, expected) => {
  expect(retention(eachMs).firstLeftOut(0, kept)).toBe(expected);
});

test("islands share the first 100,000 exactly", () => {
  const shares = [0, 1, 2].map((island) => retention(0, "auto", 3).firstLeftOut(island, { bytes: 0, whole: true }));
  expect(shares).toEqual([33_334, 33_333, 33_333]);
});

test("a fitness that becomes slow is kept again", () => {
  const quick = retention(0);
  quick.measure(1_000_000, 1000);
  for (let call = 0; call < 10; call++) quick.measure(1, 60_000);
  expect(quick.firstLeftOut(0, { bytes: 2 ** 26, whole: false })).toBe(ALL);
});

test("after slow work a worker waits for the store, for a second at most", () => {
  let now = 0;
  const acknowledgements = [];
  const slice = new TimeSlice(() => now);
  const port = { append: (_, onStored) => acknowledgements.push(onStored) };
  const writer = new JournalWriter(port, { wake() {}, later() {} }, slice);
  const finish = (ms) => {
    writer.add({}, 100);
    writer.send(ms);
  };
  finish(2000);
  expect(writer.busy).toBe(true);
  acknowledgements.shift()(1);
  expect(writer.busy).toBe(false);
  finish(2000);
  now = 999;
  slice.look();
  expect(writer.busy).toBe(true);
  now = 1000;
  slice.look();
  expect(writer.busy).toBe(false);
});
