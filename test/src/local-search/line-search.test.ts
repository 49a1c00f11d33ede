import { expect, test } from "vitest";
import { Box } from "../../../src/local-search/box.js";
import { Gradients } from "../../../src/local-search/gradients.js";
import { searchLine } from "../../../src/local-search/line-search.js";
import type { LocalMethod } from "../../../src/local-search/objective.js";
import { minimise } from "./minimise.js";

const f = ([t]: Float64Array) => -t / (t * t + 2);
const slope = (t: number) => (t * t - 2) / (t * t + 2) ** 2;

test.each([1e-5, 1e-3, 0.1, 10, 1000])("a first step of %d leads to the strong Wolfe conditions", (first) => {
  expect.assertions(6);
  for (const flatness of [0.1, 0.9]) {
    const once: LocalMethod = function* (objective, x, value) {
      const box = new Box(objective);
      const gradients = new Gradients(objective, box);
      const line = { from: yield* gradients.at({ x, value }), step: Float64Array.of(first / 1e4), limit: 1e4 / first };
      const landing = yield* searchLine(objective, box, gradients, { ...line, flatness });
      const t = landing?.point.x[0] ?? Number.NaN;
      expect(landing?.sound).toBe(true);
      expect(landing?.point.value).toBeLessThanOrEqual(value + 1e-4 * t * slope(0));
      expect(Math.abs(slope(t))).toBeLessThanOrEqual(-flatness * slope(0));
    };
    minimise(once, { f, gradient: ([t]) => [slope(t)], lower: [0], upper: [1e4], start: [0] });
  }
});
