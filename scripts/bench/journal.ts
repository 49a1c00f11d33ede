import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type RunOptions, run } from "atoll-ga/cluster";
import { alternately, fromRoot, measureCommand, printTable, verdict } from "./measure.js";
import { withCluster } from "./test-bed.js";

/** BENCH_SCALE=0.01 makes every run a hundredth as long, to try the script out. */
const SCALE = Number(process.env.BENCH_SCALE ?? 1);
const REPEATS = SCALE < 1 ? 1 : 7;
const RASTRIGIN = fromRoot("scripts/bench/rastrigin.ts");

const CASES = [
  {
    name: "1 ms on 16 workers",
    file: fromRoot("scripts/bench/sleeper.ts"),
    workers: 16,
    options: {
      params: { shortestMs: 1, longestMs: 1 },
      mode: "master-slave" as const,
      population: 400,
      maxEvaluations: 20_000 * SCALE,
    },
    most: 0.03,
  },
  { name: "30-gene Rastrigin", file: RASTRIGIN, workers: 2, options: { maxEvaluations: 3e6 * SCALE }, most: 0.05 },
];

export async function journal(): Promise<void> {
  const [before, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "atoll-bench-"))];
  process.chdir(folder);
  try {
    await cost();
    await reading();
  } finally {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Each run has a name, so that its journal goes to the disk or to JetStream as that of `atoll run` does. */
async function cost(): Promise<void> {
  const rows: (string | number)[][] = [["fitness", "store", "off, s", "default, s", "history", "cost", "target"]];
  let runs = 0;
  for (const { name, file, workers, options, most } of CASES) {
    const compare = async (store: string, server?: string): Promise<void> => {
      let kept = "";
      const seconds = async (more: RunOptions): Promise<number> => {
        const { cost } = await run(file, {
          seed: 1,
          algorithm: "ga",
          ...options,
          workers,
          server,
          name: `r${runs++}`,
          ...more,
        });
        kept = String(cost.history);
        return cost.seconds;
      };
      const [off, on] = await alternately(
        REPEATS,
        () => seconds({ history: "off" }),
        () => seconds({}),
      );
      rows.push([name, store, off, on, kept, on / off - 1, `under ${most}: ${verdict(on / off - 1 < most)}`]);
    };
    await compare("files");
    await withCluster([{ workers, slowdown: 1 }], (server) => compare("JetStream", server));
  }
  printTable(`The journal's cost, as the median of ${REPEATS} runs in turn`, rows);
}

async function reading(): Promise<void> {
  const sizes = [1e5 * SCALE, 1e6 * SCALE];
  for (const maxEvaluations of sizes)
    await run(RASTRIGIN, {
      seed: 1,
      algorithm: "ga",
      islands: 4,
      maxEvaluations,
      history: "all",
      name: `n${maxEvaluations}`,
    });
  const rows: (string | number)[][] = [["command", "rows", "seconds", "peak MB", "file MB", "targets"]];
  for (const [command, out] of [
    ["history", "h.csv"],
    ["history", "h.json"],
    ["report", "r.html"],
  ]) {
    const [small, large] = sizes.map((size) => {
      const { seconds, peakMegabytes } = measureCommand([command, `n${size}`, "--out", out]);
      return [seconds, peakMegabytes, statSync(out).size / 2 ** 20];
    });
    const targets = [
      `linear time: ${verdict(large[0] < 12 * small[0])}`,
      command === "history"
        ? `flat memory: ${verdict(large[1] < 1.5 * small[1])}`
        : `linear memory: ${verdict(large[1] < 10 * small[1])}`,
      ...(command === "report" ? [`under 3 MB: ${verdict(large[2] < 3)}`] : []),
    ];
    rows.push([`${command} --out ${out}`, sizes[0], ...small, ""], ["", sizes[1], ...large, targets.join(", ")]);
  }
  printTable("Reading the history of four islands on 30-gene Rastrigin", rows);
}
