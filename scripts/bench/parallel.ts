// Sixteen workers in four node processes on a real broker. BENCH_SCALE=0.05 shortens the runs, to try the script out.
import { type RunOptions, run } from "atoll-ga/cluster";
import { fromRoot, median, printTable, verdict } from "./measure.js";
import { withCluster } from "./test-bed.js";

const SLEEPER = fromRoot("scripts/bench/parallel-sleeper.ts");
const NODES = Array.from({ length: 4 }, () => ({ workers: 4, slowdown: 1 }));
const REPEATS = 3;
const AIMS = [
  { algorithm: "ga", speedup: 15, busy: 0.9 },
  { algorithm: "auto", speedup: 14, busy: 0.85 },
] as const;

export async function parallel(): Promise<void> {
  const maxEvaluations = Math.ceil(6000 * Number(process.env.BENCH_SCALE ?? 1));
  const optionsFor = (algorithm: "ga" | "auto"): RunOptions => ({ algorithm, seed: 1, parallel: 48, maxEvaluations });
  // These runs sleep nearly all the time, so they go side by side.
  const alone = await Promise.all(AIMS.map(({ algorithm }) => run(SLEEPER, { ...optionsFor(algorithm), workers: 1 })));
  const rows: (string | number)[][] = [
    ["algorithm", "1 worker", "16 workers", "speedup", "at least", "", "busy with sigma 0.5", "at least", ""],
  ];
  await withCluster(NODES, async (server) => {
    for (const [i, aim] of AIMS.entries()) {
      const seconds: number[] = [];
      const shares: number[] = [];
      for (let repeat = 0; repeat < REPEATS; repeat++) {
        const on = (sigma: number) =>
          run(SLEEPER, { ...optionsFor(aim.algorithm), params: { sigma }, server, minNodes: 4 });
        const [even, uneven] = [await on(0), await on(0.5)];
        if (even.best.fitness !== alone[i].best.fitness) throw new Error("16 workers gave another result than one");
        seconds.push(even.cost.seconds);
        shares.push((uneven.cost.use?.fitness ?? 0) / 16 / uneven.cost.seconds);
      }
      const [one, sixteen, busy] = [alone[i].cost.seconds, median(seconds), median(shares)];
      const speedup = [one / sixteen, aim.speedup, verdict(one / sixteen >= aim.speedup)];
      rows.push([aim.algorithm, one, sixteen, ...speedup, busy, aim.busy, verdict(busy >= aim.busy)]);
    }
  });
  printTable(`parallel 48, a blocking 10 ms fitness, ${maxEvaluations} evaluations: seconds`, rows);
}
