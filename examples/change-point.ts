// When did British coal mines get safer? The yearly counts of disasters are Poisson, with a mean of exp(th1) before
// the time tau and exp(th1 + th2) from then on. The fitness is the log-likelihood.
import { defineProblem, InputError } from "atoll-ga";
import { readSeries } from "./columns.js";

const LEAST_MEAN = 1e-5;

export default defineProblem((input) => {
  const {
    column,
    values: counts,
    labels,
  } = readSeries(input, "counts", "./coal.csv", ["disasters", "count", "counts"]);
  const odd = counts.findIndex((count) => !Number.isInteger(count) || count < 0);
  if (odd >= 0) {
    const place = `counts column "${column}", row "${labels[odd]}"`;
    throw new InputError(`${place} is ${counts[odd]}, but must be a whole number of at least 0`);
  }

  const n = counts.length;
  const totals = [0];
  for (const [t, count] of counts.entries()) totals.push(totals[t] + count);
  const logFactorials = counts.reduce((sum, count) => sum + logFactorial(count), 0);

  function logLikelihood([th1, th2, tau]: number[]): number {
    const before = Math.ceil(tau) - 1;
    const first = totals[before] * th1 - before * Math.exp(th1);
    const second = (totals[n] - totals[before]) * (th1 + th2) - (n - before) * Math.exp(th1 + th2);
    return first + second - logFactorials;
  }

  // As in the paper, the larger BIC is the better.
  const judged = (fit: number, parameters: number) => ({ logLikelihood: fit, bic: 2 * fit - parameters * Math.log(n) });
  // With no change, the likeliest mean is that of the counts.
  const mean = totals[n] / n;
  const noChange = { mean, ...judged(logLikelihood([Math.log(Math.max(mean, LEAST_MEAN)), 0, 1]), 1) };

  const largest = counts.reduce((most, count) => Math.max(most, count), 6);
  const cap = input.param("cap", largest);
  // Counts that start out rare can rise by a larger factor than the cap.
  const lowestStart = counts.reduce((least, _, t) => Math.min(least, totals[t + 1] / (t + 1)), 1);

  return {
    genome: {
      type: "real",
      names: ["th1", "th2", "tau"],
      lower: [Math.log(LEAST_MEAN), Math.log(LEAST_MEAN), 1],
      upper: [Math.log(cap), Math.log(cap / Math.max(lowestStart, LEAST_MEAN)), n + 1],
    },
    fitness: logLikelihood,
    describe([th1, th2, tau]) {
      const oneChange = judged(logLikelihood([th1, th2, tau]), 3);
      return {
        column,
        changeAt: labels[Math.ceil(tau) - 1] ?? "never",
        meanBefore: Math.exp(th1),
        meanAfter: Math.exp(th1 + th2),
        oneChange,
        noChange,
        preferred: oneChange.bic > noChange.bic ? "one change" : "no change",
      };
    },
    charts([th1, th2, tau]) {
      const x = labels.every((label) => Number.isFinite(Number(label)))
        ? labels.map(Number)
        : counts.map((_, t) => t + 1);
      const change = Math.ceil(tau) - 1;
      const means = counts.map((_, t) => Math.exp(t < change ? th1 : th1 + th2));
      const marks = [
        { kind: "bars", label: "count", x, y: counts },
        { kind: "lines", label: "fitted mean", x, y: means },
        { kind: "rules", label: "change", x: x.slice(change, change + 1) },
      ] as const;
      return [{ title: "The counts and the two fitted means", yLabel: column, marks }];
    },
    settings: { generations: 1000, stall: 200, localSearch: true },
  };
});

function logFactorial(n: number): number {
  // Stirling's series, which from here on is as exact as the sum.
  if (n > 500) return n * Math.log(n) - n + Math.log(2 * Math.PI * n) / 2 + 1 / (12 * n);
  let sum = 0;
  for (let k = 2; k <= n; k++) sum += Math.log(k);
  return sum;
}
