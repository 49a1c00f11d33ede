import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { amdahl, fitAmdahl } from "../../../report/speedup/amdahl.js";

const { cases } = JSON.parse(readFileSync(new URL("curve-fit.json", import.meta.url), "utf8"));

test.each([0, 0.0025, 0.0695, 0.5, 1, 3, -0.02])("the fit recovers f = %d from exact points", (f) => {
  const fit = fitAmdahl([1, 2, 4, 8, 16].map((workers) => ({ workers, speedup: amdahl(f, workers) })));
  expect(fit?.f).toBeCloseTo(f, 10);
  expect(fit?.standardError).toBeCloseTo(0, 10);
  expect(fit?.maxSpeedup).toEqual(f > 0 ? expect.closeTo(1 / f, 6) : null);
});

test("the fit, its error and its interval agree with SciPy's curve_fit on noisy points", () => {
  for (const { workers, speedups, f, standardError, interval } of cases) {
    const points = workers.map((count: number, i: number) => ({ workers: count, speedup: speedups[i] }));
    expect(fitAmdahl([{ workers: 1, speedup: 1 }, ...points])).toMatchObject({
      f: expect.closeTo(f, 6),
      standardError: expect.closeTo(standardError, 6),
      interval: interval.map((end: number) => expect.closeTo(end, 5)),
    });
  }
});

test("one count of workers beyond 1 gives an f but claims no error, and none gives no fit", () => {
  const one = { workers: 1, speedup: 1 };
  const fit = fitAmdahl([one, { workers: 2, speedup: 1.6 }]);
  expect(fit).toMatchObject({ f: 0.25, standardError: null, interval: null });
  expect(fitAmdahl([one])).toBeNull();
});
