import { loadProblem } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { chiSquareTail } from "../../examples/arima/diagnostics.js";
import { arimaFitter } from "../../examples/arima/fit.js";
import { ArmaLikelihood, laggedProduct } from "../../examples/arima/likelihood.js";
import { besideR, exampleFile, HAS_DATA, NO_DATA, sharedFile } from "../../scripts/study/examples-answers.js";

const SERIES = Array.from({ length: 30 }, (_, t) => 3 + Math.sin(t * t));

/** The normal density, from the whole covariance matrix of the model's long moving-average form. */
function byDefinition(ar: number[], ma: number[], mean: number, variance: number): number {
  const impulse = [1];
  for (let j = 1; j < 3000; j++) {
    impulse.push(ar.reduce((sum, value, i) => sum + value * (impulse[j - 1 - i] ?? 0), ma[j - 1] ?? 0));
  }
  const byLag = SERIES.map((_, lag) => variance * laggedProduct(impulse, impulse, lag));
  const matrix = SERIES.map((_, i) => SERIES.map((_, j) => byLag[Math.abs(i - j)]));
  const errors = SERIES.map((value) => value - mean);
  let sum = 0;
  for (const [k, pivotRow] of matrix.entries()) {
    sum -= (Math.log(2 * Math.PI * pivotRow[k]) + errors[k] ** 2 / pivotRow[k]) / 2;
    for (let i = k + 1; i < matrix.length; i++) {
      const factor = matrix[i][k] / pivotRow[k];
      errors[i] -= factor * errors[k];
      for (let j = k; j < matrix.length; j++) matrix[i][j] -= factor * pivotRow[j];
    }
  }
  return sum;
}

test("the likelihood is the normal density of the whole series, at every order", () => {
  const partials = [0.6, -0.4, 0.3, 0.2, -0.3, 0.1, 0.2];
  for (let p = 0; p < 8; p++) {
    for (let q = 0; q < 8; q++) {
      const likelihood = new ArmaLikelihood(Float64Array.from(SERIES), p, q, true);
      const model = likelihood.at(partials.slice(0, p), partials.toReversed().slice(0, q));
      expect(model.logLikelihood).toBeCloseTo(byDefinition(model.ar, model.ma, model.mean, model.variance), 7);
    }
  }
});

test("a fit does not depend on which orders were fitted before it", () => {
  const used = arimaFitter(SERIES);
  used([3, 1, 0]);
  used([1, 0, 1]);
  expect(used([2, 1, 1])).toEqual(arimaFitter(SERIES)([2, 1, 1]));
});

test("an order has no fit with too few values, or with no noise", () => {
  expect(arimaFitter(SERIES)([7, 3, 7])).toBeUndefined();
  expect(arimaFitter(SERIES.map((_, t) => 2 * t))([0, 1, 0])).toBeUndefined();
});

test("the chi-square tail matches the tables", () => {
  expect(chiSquareTail(3.841459, 1)).toBeCloseTo(0.05, 6);
  expect(chiSquareTail(37.566235, 20)).toBeCloseTo(0.01, 6);
  expect(chiSquareTail(0, 3)).toBe(1);
  expect(chiSquareTail(5000, 17)).toBeCloseTo(0, 9);
});

test("the shipped series is described with 20 autocorrelations, and a test for each lag past p + q", async () => {
  const problem = await loadProblem(exampleFile("arima"));
  const { order, acf, ljungBox } = (problem.describe?.([0, 1, 0, 0, 1, 0, 0, 1]) ?? {}) as Record<string, object>;
  expect([order, Object.keys(acf).length, Object.keys(ljungBox)[0]]).toEqual([{ p: 3, d: 1, q: 1 }, 20, "5"]);
});

test("the two best models of GNP are the paper's", async ({ skip }) => {
  skip(!HAS_DATA, NO_DATA);
  const problem = await loadProblem(exampleFile("arima"), { data: { series: sharedFile("gnp.csv") } });
  const near = (value: number) => expect.closeTo(value, 3);
  expect(problem.describe?.([0, 1, 1, 1, 1, 0, 0, 1])).toMatchObject({
    ar: [near(0.2799), near(0.1592)],
    ma: [near(-0.9735)],
    bic: near(2259.615),
    ljungBox: { 20: near(0.152) },
  });
  expect(problem.describe?.([0, 0, 1, 1, 1, 0, 0, 1])).toMatchObject({
    bic: near(2259.622),
    ljungBox: { 20: near(0.024) },
  });
});

test("small orders of GNP reach R's likelihood, but for one where R's is above the exact maximum", ({ skip }) => {
  skip(!HAS_DATA, NO_DATA);
  // R's -1152.12 for (2,0,0) is about what leaving out the first value gives. statsmodels agrees with ours.
  expect(besideR().filter(({ ours, theirs }) => !(ours >= theirs - 0.01))).toEqual([
    { order: "(2,0,0)", ours: expect.closeTo(-1156.652, 3), theirs: -1152.1224 },
  ]);
});
