// When did British coal mines get safer? The yearly counts of disasters are Poisson, with a mean of exp(th1) before
// the time tau and exp(th1 + th2) from then on. The fitness is the log-likelihood.
import { defineProblem } from "atoll-ga";

export default defineProblem((input) => {
  // The last column holds the counts. The first, if it is another, labels them.
  const table = input.table("counts", "./coal.csv");
  const counts = table.numbers(table.columns[table.columns.length - 1]);
  const labels = table.columns.length > 1 ? table.strings(table.columns[0]) : counts.map((_, i) => String(i + 1));
  const odd = counts.find((count) => !Number.isInteger(count) || count < 0);
  if (odd !== undefined) throw new RangeError(`a count is ${odd}, but must be a whole number of at least 0`);

  const logFactorials = counts.reduce((sum, count) => sum + logFactorial(count), 0);
  const cap = Math.log(input.param("cap", Math.max(6, ...new Set(counts))));

  return {
    genome: {
      type: "real",
      names: ["th1", "th2", "tau"],
      lower: [Math.log(1e-5), Math.log(1e-5), 1],
      upper: [cap, cap, counts.length + 1],
    },
    fitness([th1, th2, tau]) {
      const [before, after] = [Math.exp(th1), Math.exp(th1 + th2)];
      let sum = -logFactorials;
      for (let t = 1; t <= counts.length; t++) {
        sum += t < tau ? counts[t - 1] * th1 - before : counts[t - 1] * (th1 + th2) - after;
      }
      return sum;
    },
    describe: ([th1, th2, tau]) => ({
      changeAt: labels[Math.ceil(tau) - 1] ?? "never",
      meanBefore: Math.exp(th1),
      meanAfter: Math.exp(th1 + th2),
    }),
    settings: { generations: 1000, stall: 200 },
  };
});

function logFactorial(n: number): number {
  let sum = 0;
  for (let k = 2; k <= n; k++) sum += Math.log(k);
  return sum;
}
