import fc from "fast-check";
import { expect, test } from "vitest";
import { raise } from "../../src/power.js";

test("a power agrees with the engine's own to 13 digits", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const exponents = fc.oneof(within(-12, 12), fc.integer({ min: -12, max: 40 }));
  fc.assert(
    fc.property(within(1e-6, 1e3), exponents, (base, exponent) => {
      expect(raise(base, exponent) / base ** exponent).toBeCloseTo(1, 12);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("the ends are exact", () => {
  expect([raise(0, 0), raise(0, 0.3), raise(1, 0.3), raise(0.3, 1), raise(-2, 3)]).toEqual([1, 0, 1, 0.3, -8]);
});
