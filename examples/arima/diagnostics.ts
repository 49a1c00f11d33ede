// Whether a model's residuals look like white noise.
import type { Chart } from "atoll-ga";
import { laggedProduct } from "./likelihood.js";

/** At the lags 1 to `lags`. */
export function autocorrelations(values: number[], lags: number): number[] {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const centred = values.map((value) => value - mean);
  const squares = laggedProduct(centred, centred, 0);
  return Array.from({ length: lags }, (_, i) => laggedProduct(centred, centred, i + 1) / squares);
}

/**
 * The p-values of the Ljung-Box test by lag, from the autocorrelations of `n` residuals. Each of the `fitted` ARMA
 * coefficients uses up a degree of freedom, so the first lags have no test.
 */
export function ljungBox(acf: number[], n: number, fitted: number): Record<number, number> {
  const byLag: Record<number, number> = {};
  let statistic = 0;
  for (let lag = 1; lag <= acf.length; lag++) {
    statistic += (n * (n + 2) * acf[lag - 1] ** 2) / (n - lag);
    if (lag > fitted) byLag[lag] = chiSquareTail(statistic, lag - fitted);
  }
  return byLag;
}

/** One less the series for the incomplete gamma function, whose terms are kept as logarithms so that none overflows. */
export function chiSquareTail(statistic: number, degrees: number): number {
  const [x, shape] = [statistic / 2, degrees / 2];
  let logTerm = shape * Math.log(x) - x - (degrees % 2) * Math.log(Math.sqrt(Math.PI));
  for (let factor = shape; factor > 0; factor--) logTerm -= Math.log(factor);
  let below = 0;
  for (let k = shape + 1; k < x + 1 || logTerm > -40; k++) {
    below += Math.exp(logTerm);
    logTerm += Math.log(x / k);
  }
  return Math.max(0, 1 - below);
}

/** White noise keeps its autocorrelations between the dashed lines, and its p-values above the one. */
export function residualCharts(residuals: number[], lags: number, fitted: number): Chart[] {
  const acf = autocorrelations(residuals, lags);
  const pValues = ljungBox(acf, residuals.length, fitted);
  const bound = 1.96 / Math.sqrt(residuals.length);
  return [
    {
      title: "Autocorrelations of the residuals",
      xLabel: "lag",
      yLabel: "autocorrelation",
      marks: [
        { kind: "bars", x: acf.map((_, i) => i + 1), y: acf },
        { kind: "rules", label: "95% bounds for white noise", y: [-bound, bound] },
      ],
    },
    {
      title: "Ljung-Box test",
      xLabel: "lag",
      yLabel: "p-value",
      marks: [
        { kind: "points", x: Object.keys(pValues).map(Number), y: Object.values(pValues) },
        { kind: "rules", label: "5% level", y: [0.05] },
      ],
    },
  ];
}
