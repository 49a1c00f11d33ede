// Sixteen workers in four node processes on a real broker. BENCH_SCALE=0.05 shortens the runs, to try the script out.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { optimize, type Result } from "atoll-ga";
import { type RunOptions, run } from "atoll-ga/cluster";
import { fitAmdahl } from "../../report/speedup/amdahl.js";
import { fewestRounds } from "../../report/speedup/rounds.js";
import { alternately, fromRoot, printTable, verdict } from "./measure.js";
import { sleeper } from "./sleeper.js";
import { type BenchNode, withCluster } from "./test-bed.js";

const SLEEPER = fromRoot("scripts/bench/sleeper.ts");
const RASTRIGIN = fromRoot("scripts/bench/rastrigin.ts");

const nodesOf = (...slowdowns: number[]): BenchNode[] => slowdowns.map((slowdown) => ({ workers: 4, slowdown }));
const EVEN = nodesOf(1, 1, 1, 1);
const LONE = [{ workers: 1, slowdown: 1 }];

const scaled = (count: number): number => Math.ceil(count * Number(process.env.BENCH_SCALE ?? 1));
const seconds = (file: string, options: RunOptions) => async (): Promise<number> =>
  (await run(file, options)).cost.seconds;

export async function speedup(): Promise<void> {
  const common = { seed: 1, generations: scaled(100) };
  const masterSlave: RunOptions = { ...common, mode: "master-slave", population: 50 };
  const islands = [0, 1].map(
    (migrationLag): RunOptions => ({ ...common, mode: "islands", population: 160, islands: 16, migrationLag }),
  );
  await withCluster(EVEN, async (server) => {
    const on = (workers: number, options: RunOptions): RunOptions => ({ ...options, server, workers, minNodes: 4 });
    const fewWorkers = async () => {
      const results = [];
      for (const workers of [1, 2, 4, 8]) results.push(await run(SLEEPER, on(workers, masterSlave)));
      return results;
    };
    // The long runs sleep nearly all the time, so they go side by side, each island baseline on a cluster of its own.
    const [few, ...baselines] = await Promise.all([
      fewWorkers(),
      ...islands.map((options) => withCluster(LONE, (own) => run(SLEEPER, { ...options, server: own, workers: 1 }))),
    ]);
    const [sixteen, ...spread] = await alternately(
      3,
      ...[masterSlave, ...islands].map((options) => seconds(SLEEPER, on(16, options))),
    );

    const times = [...few.map(({ cost }) => cost.seconds), sixteen];
    const points = times.map((time, i) => ({ workers: 2 ** i, time, speedup: times[0] / time }));
    printTable("Master-slave, population 50, a blocking 10 ms fitness", [
      ["workers", "seconds", "speedup", "limit", "at least 12.0"],
      ...points.map(({ workers, time, speedup }) => [
        workers,
        time,
        speedup,
        few[0].evaluations / fewestRounds(few[0], "master-slave", workers),
        workers === 16 ? verdict(speedup >= 12) : "",
      ]),
    ]);
    const fit = fitAmdahl(points);
    printTable("Amdahl's law fitted to those", [
      ["f", "standard error", "the paper's", "at most 0.023"],
      [fit?.f ?? "", fit?.standardError ?? "", 0.0695, verdict(fit !== null && fit.f <= 0.023)],
    ]);
    printTable("Sixteen islands of 10, a blocking 10 ms fitness: seconds", [
      ["lag", "1 worker", "16 workers", "speedup", "limit", "at least", ""],
      ...baselines.map((serial, lag) => {
        const [gain, least] = [serial.cost.seconds / spread[lag], [14.5, 15][lag]];
        const limit = serial.evaluations / fewestRounds(serial, "islands", 16);
        return [lag, serial.cost.seconds, spread[lag], gain, limit, least, verdict(gain >= least)];
      }),
    ]);
  });
}

export async function uneven(): Promise<void> {
  const settings = { seed: 1, population: 50, generations: scaled(60) };
  const cases: [name: string, shortestMs: number, longestMs: number, nodes: BenchNode[]][] = [
    ["1 to 100 ms", 1, 100, EVEN],
    ["10 ms, one node 5 times slower", 10, 10, nodesOf(1, 1, 1, 5)],
    ["1 to 100 ms, one node 5 times slower", 1, 100, nodesOf(1, 1, 1, 5)],
  ];
  const rows: (string | number)[][] = [["evaluations", "greedy", "atoll", "ratio", "at most 1.15"]];
  for (const [name, shortestMs, longestMs, nodes] of cases) {
    const generations: number[][] = [[]];
    const twin = await optimize(
      sleeper(shortestMs, longestMs, (ms) => generations.at(-1)?.push(ms)),
      { ...settings, onGeneration: () => generations.push([]) },
    );
    const slowdowns = nodes.flatMap(({ workers, slowdown }) => Array<number>(workers).fill(slowdown));
    const greedy = generations.reduce((sum, durations) => sum + greedyMs(durations, slowdowns), 0) / 1000;
    const params = { shortestMs, longestMs };
    const { best, evaluations, cost } = await withCluster(nodes, (server) =>
      run(SLEEPER, { ...settings, params, server, minNodes: 4, mode: "master-slave" }),
    );
    if (best.fitness !== twin.best.fitness || evaluations !== twin.evaluations) {
      throw new Error("the cluster made other evaluations than those that the schedule was simulated on");
    }
    rows.push([name, greedy, cost.seconds, cost.seconds / greedy, verdict(cost.seconds / greedy <= 1.15)]);
  }
  printTable("Master-slave on 16 workers beside the greedy list schedule: seconds", rows);
}

/** Each task in turn goes to the worker that is free first, and handing it out costs nothing. */
function greedyMs(durations: number[], slowdowns: number[]): number {
  const freeAt = slowdowns.map(() => 0);
  for (const ms of durations) {
    const worker = freeAt.indexOf(Math.min(...freeAt));
    freeAt[worker] += slowdowns[worker] * ms;
  }
  return Math.max(...freeAt);
}

export async function throughput(): Promise<void> {
  const sized = (population: number, evaluations: number): RunOptions => ({
    seed: 1,
    params: { genes: 10 },
    population,
    generations: scaled(evaluations / population),
  });
  await withCluster(EVEN, async (server) => {
    const forced: (string | number)[][] = [["population", "evaluations a second", "at least 200,000"]];
    for (const [population, evaluations] of [
      [10_000, 1.5e6],
      [50, 5e4],
    ]) {
      const [rate] = await alternately(3, async () => {
        const options: RunOptions = { ...sized(population, evaluations), server, minNodes: 4, mode: "master-slave" };
        const result = await run(RASTRIGIN, options);
        return result.evaluations / result.cost.seconds;
      });
      forced.push([population, rate, population === 50 ? "" : verdict(rate >= 200_000)]);
    }
    printTable("10-gene Rastrigin, forced into master-slave through NATS", forced);

    const auto: (string | number)[][] = [["population", "one thread", "auto", "ratio", "at most 1.1, for noise"]];
    for (const population of [10_000, 50]) {
      const options = sized(population, 1.5e7);
      const [alone, chosen] = await alternately(
        3,
        seconds(RASTRIGIN, { ...options, workers: 1, mode: "islands" }),
        seconds(RASTRIGIN, { ...options, server, minNodes: 4, mode: "auto" }),
      );
      auto.push([population, alone, chosen, chosen / alone, verdict(chosen / alone <= 1.1)]);
    }
    printTable("The same under auto on the cluster: seconds", auto);
  });
}

export async function manyWorkers(): Promise<void> {
  const [nodes, workers, ms] = [8, 256, 250];
  const flags =
    `--seed 1 --mode master-slave --population 1024 --generations ${scaled(40)} --crossover-rate 1 --elitism 0 ` +
    `--param shortestMs=${ms} --param longestMs=${ms} --min-nodes ${nodes} --json`;
  const launched = performance.now();
  await withCluster(Array(nodes).fill({ workers: workers / nodes, slowdown: 1 }), async (server) => {
    const args = [fromRoot("bin/atoll.js"), "run", SLEEPER, "--server", server, ...flags.split(" ")];
    const began = performance.now();
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: fromRoot(".cache") });
    const command = (performance.now() - began) / 1000;
    const { evaluations, cost }: Result = JSON.parse(stdout);
    const needed = (evaluations * ms) / 1000 / workers;
    const busy = needed / cost.seconds;
    printTable("256 workers on eight nodes, a blocking 250 ms fitness, generations of 1,024: seconds", [
      ["needed", "the run", "busy", "at least 0.9", "the command", "at most 57", "the nodes' start, before it"],
      [needed, cost.seconds, busy, verdict(busy >= 0.9), command, verdict(command <= 57), (began - launched) / 1000],
    ]);
  });
}
