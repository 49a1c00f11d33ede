import { optimize } from "atoll-ga";
import { expect, test } from "vitest";
import { CASES, pinOf } from "./cases.js";
import { problemFor } from "./problem.js";
import PINS from "./results.json" with { type: "json" };

test("every case has a pinned result, and every pinned result a case", () => {
  expect(Object.keys(PINS)).toEqual(Object.keys(CASES));
});

test.each(Object.keys(CASES))("%s gives its pinned result", async (name) => {
  const { params, settings } = CASES[name];
  expect(pinOf(await optimize(problemFor(params), settings))).toBe(PINS[name]);
});
