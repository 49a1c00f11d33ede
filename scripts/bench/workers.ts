import { execFileSync } from "node:child_process";
import { type RunOptions, run } from "atoll-ga/cluster";
import { alternately, fromRoot, inFreshProcess, median, printTable, verdict } from "./measure.js";
import type { WorkerCost, WorkerCostCase } from "./worker-cost-case.js";

const RASTRIGIN = fromRoot("scripts/bench/rastrigin.ts");

const secondsOn = (workers: number, options: RunOptions) => async (): Promise<number> =>
  (await run(RASTRIGIN, { seed: 1, ...options, workers })).cost.seconds;

export async function workers(): Promise<void> {
  const large = { islands: 4, population: 2000, generations: 12_000 };
  const alone = secondsOn(1, large);
  // Two runs that never speak to each other show what this machine's second core is worth.
  const sideBySide = async (): Promise<number> => Math.max(...(await Promise.all([alone(), alone()])));
  const [one, two, both] = await alternately(3, alone, secondsOn(2, large), sideBySide);
  printTable("Four islands of 500 on 30-gene Rastrigin: seconds", [
    ["1 worker", "2 workers", "ratio", "at least 1.7", "two runs at once", "the machine's own ratio"],
    [one, two, one / two, verdict(one / two >= 1.7), both, (2 * one) / both],
  ]);

  const rows: (string | number)[][] = [["problem", "1 worker", "2 workers", "4 workers", "worst ratio", "at most 1.1"]];
  const tiny: Record<string, RunOptions> = {
    "1 island of 50": { generations: 300_000 },
    "4 islands of 25": { islands: 4, generations: 150_000 },
    "4 islands of 10, migrating each generation": {
      islands: 4,
      population: 40,
      migrationInterval: 1,
      generations: 100_000,
    },
  };
  for (const [name, settings] of Object.entries(tiny)) {
    const [single, ...more] = await alternately(
      5,
      ...[1, 2, 4].map((n) => secondsOn(n, { ...settings, params: { genes: 2 } })),
    );
    const worst = Math.max(...more) / single;
    rows.push([name, single, ...more, worst, verdict(worst <= 1.1)]);
  }
  printTable("Tiny problems, 2-gene Rastrigin: seconds", rows);
}

export async function startUp(): Promise<void> {
  const timed =
    (...args: string[]) =>
    (): number => {
      const began = performance.now();
      execFileSync(process.execPath, args, { stdio: "ignore", cwd: fromRoot(".cache") });
      return (performance.now() - began) / 1000;
    };
  const [bare, ours] = await alternately(
    9,
    timed("-e", "0"),
    timed(fromRoot("bin/atoll.js"), "run", RASTRIGIN, "--param", "genes=2"),
  );
  printTable("A trivial `atoll run`, start to exit: seconds", [
    ["bare Node", "atoll", "more", "under 0.6"],
    [bare, ours, ours - bare, verdict(ours - bare < 0.6)],
  ]);
}

export function workerCost(): void {
  const [few, many] = [4, 36];
  const spent = (kind: WorkerCostCase["kind"], threads: number): WorkerCost =>
    inFreshProcess("scripts/bench/worker-cost-case.ts", { kind, threads } satisfies WorkerCostCase);
  const turns = Array.from({ length: 5 }, () =>
    (["bare", "atoll"] as const).map((kind) => [spent(kind, few), spent(kind, many)]),
  );
  const rows = (["processorMs", "megabytes"] as const).map((measure) => {
    const [bare, ours] = [0, 1].map((kind) =>
      median(turns.map((turn) => (turn[kind][1][measure] - turn[kind][0][measure]) / (many - few))),
    );
    return [measure === "megabytes" ? "MB" : "processor ms", bare, ours, ours / bare, verdict(ours / bare <= 2)];
  });
  printTable("What one more thread costs, from its start to its first score", [
    ["", "bare Node", "atoll", "ratio", "at most 2"],
    ...rows,
  ]);
}
