import { expect, test } from "vitest";
import { readRecord, readScore } from "../../../cluster/program/score.js";
import { Tail } from "../../../cluster/program/tail.js";

test.each([
  [3.5, ["3.5", " 3.5\r", "+3.5", "35e-1", ".35E+01", "0.35D+01", "[1] 3.5", "np.float64(3.5)", "\ufeff3.5"]],
  [-3, ["-3", "-3.", "np.int64(-3)", "[1] -3"]],
  [Number.NaN, ["nan", "NaN", "-nan", "NA", "[1] NA", "None", "null", "np.float64(nan)"]],
  [Number.POSITIVE_INFINITY, ["inf", "Inf", "[1] Inf", "Infinity"]],
  [Number.NEGATIVE_INFINITY, ["-inf", "[1] -Inf", "np.float32(-inf)"]],
  [undefined, ["", "3,5", "1,000", "1 2", "[1] 1 2", "[2] 3", "[1]", "0x10", "3.5 s", "True", "1e999", "3\r5", "1_0"]],
])("%s is read from each of %j", (score, lines) => {
  expect(lines.map(readScore)).toEqual(lines.map(() => score));
});

test("the end of a line that was cut is not a score", () => {
  const tail = new Tail(4);
  tail.add("step 12345\n");
  expect(readScore(tail.lines()[0])).toBeUndefined();
});

test.each([
  ['\ufeff{"a": 1.5, "b": "NaN \\" Infinity", "c": true}\r', { a: 1.5, b: 'NaN " Infinity', c: true }],
  ['{"a": NaN, "b": -Infinity, "c": [2]}', { a: null, b: Number.NEGATIVE_INFINITY, c: 2 }],
  ["nan", Number.NaN],
  ...["3.5", "[1]", "{'a': 1}", '{"a": 1', ""].map((line) => [line, undefined]),
])("the line %j is read as the record %j", (line, record) => {
  expect(readRecord(line)).toEqual(record);
});
