export interface Contest {
  name: string;
  goal: "maximize" | "minimize";
  /** Gives the best score by each of the times. */
  run(seed: number, parallel: number | null, workers: number, sigma: number): number[];
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function estimate(values: number[]): { mean: number; error: number } {
  const mean = meanOf(values);
  return { mean, error: Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1)) };
}

/** Prints the mean scores without and with `parallel`, for each setup of the form WORKERS/PARALLEL/SIGMA. */
export function compareWithOff(contests: Contest[], setups: string[], times: number[], seeds: number): void {
  for (const setup of setups.length > 0 ? setups : ["16/16/0", "64/64/0", "16/32/0.5"]) {
    const [workers, parallel, sigma = 0] = setup.split("/").map(Number);
    const verdicts = { better: 0, level: 0, worse: 0 };
    console.log(`\n${workers} workers, sigma ${sigma}: parallel off, ${parallel}\n`);
    console.log(
      `| Problem | ${times.map((time) => `time ${time}`).join(" | ")} |\n|---|${"---|".repeat(times.length)}`,
    );
    for (const { name, goal, run } of contests) {
      const runs = [null, parallel].map((width) =>
        Array.from({ length: seeds }, (_, i) => run(i + 1, width, workers, sigma)),
      );
      const cells = times.map((_, k) => {
        const [off, on] = runs.map((bests) => estimate(bests.map((each) => each[k])));
        const lead = (goal === "minimize" ? -1 : 1) * (on.mean - off.mean);
        // A mean is infinite if some run has nothing feasible yet.
        const clear = Math.abs(lead) > 2 * (Math.hypot(off.error, on.error) || 0) + 1e-12;
        const verdict = clear ? (lead > 0 ? "better" : "worse") : "level";
        verdicts[verdict]++;
        const means = [off, on].map(({ mean }) => Number(mean.toPrecision(4))).join(", ");
        return verdict === "better" ? means : `${means} (${verdict === "worse" ? "WORSE" : verdict})`;
      });
      console.log(`| ${name} | ${cells.join(" | ")} |`);
    }
    console.log("\nBy two standard errors:", verdicts);
  }
}
