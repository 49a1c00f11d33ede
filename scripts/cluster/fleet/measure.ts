// Measures one case, which it is given as JSON, and prints its figures as JSON. It needs --expose-gc.
import { createHash } from "node:crypto";
import { optimize, type Problem, type Result, type Settings } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { Fleet } from "./fleet.js";
import { type Load, SimulatedThread } from "./thread.js";

const WORKERS_A_NODE = 64;
const FITNESS_MS = 1000;
/** A node that has died is started again after this long. */
const RESTART_MS = 10_000;

export interface Case {
  shape: "master-slave" | "islands" | "one-population";
  workers: number;
  /** The budget pays for this many evaluations on each worker. */
  evaluations: number;
  deaths: "none" | "restarted" | "final";
}

export interface Figures {
  seconds: number;
  busy: number;
  /** The run gave the result of `optimize()`. */
  same: boolean;
  journalReadBytes: number;
  master: Load & { liveBytes: number };
  supervisor: Load & { liveBytes: number };
}

const problem: Problem = {
  genome: { type: "real", length: 10, lower: -5, upper: 5 },
  goal: "minimize",
  fitness(x, { random }) {
    SimulatedThread.running?.spend(FITNESS_MS * (0.9 + 0.2 * random()));
    return x.reduce((sum, gene) => sum + gene * gene, 0);
  },
};

/** Islands have their default size, and their epochs are short enough for a run to have several. */
function settingsOf({ shape, workers, evaluations }: Case): Settings {
  const shapes: Record<Case["shape"], Settings> = {
    "master-slave": { islands: Math.ceil(workers / 5), migrationInterval: 2, migrationLag: 1 },
    islands: { islands: workers, migrationInterval: 2, migrationLag: 1 },
    "one-population": { parallel: 2 * workers },
  };
  return { seed: 1, algorithm: "ga", maxEvaluations: workers * evaluations, ...shapes[shape] };
}

/** Kills one node in a hundred, rounded up, at even steps through the run. The master's node is not among them. */
function scheduleDeaths(fleet: Fleet, { deaths, evaluations }: Case): void {
  const { nodes, world } = fleet;
  const count = deaths === "none" ? 0 : Math.ceil(nodes.length / 100);
  for (let death = 1; death <= count; death++) {
    const share = death / (count + 1);
    const node = nodes[Math.floor(share * nodes.length)];
    const at = share * evaluations * FITNESS_MS;
    world.clock.at(at, () => node.kill());
    if (deaths === "restarted") world.clock.at(at + RESTART_MS, () => fleet.join(node.info.workers));
  }
}

function liveBytes(): number {
  // The memory of array buffers is given back only by the collection after the one that finds them.
  for (let times = 0; times < 2; times++) gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const digestOf = (result: Result): string =>
  createHash("sha256")
    .update(JSON.stringify({ ...result, cost: null }))
    .digest("hex");

function finish(fleet: Fleet, { evaluations }: Case): { evaluations: number; digest: string } {
  const outcome = fleet.run(10 * evaluations * FITNESS_MS);
  if (outcome?.type !== "result") throw new Error(outcome?.type === "failed" ? outcome.reason : "the run is stuck");
  return { evaluations: outcome.result.evaluations, digest: digestOf(outcome.result) };
}

async function measure(given: Case): Promise<Figures> {
  const mode = given.shape === "islands" ? "islands" : "master-slave";
  const fleet = new Fleet(planRun(problem, settingsOf(given)), mode, given.workers, WORKERS_A_NODE);
  const { master, journal } = fleet.world;
  scheduleDeaths(fleet, given);
  const { evaluations, digest } = finish(fleet, given);
  const withBoth = liveBytes();
  fleet.forgetSupervisor();
  const withMaster = liveBytes();
  for (const node of fleet.nodes) node.forgetMaster();
  const withNeither = liveBytes();
  return {
    seconds: fleet.elapsedMs / 1000,
    // An evaluation that was made twice counts once, and a dead worker counts as idle.
    busy: (evaluations * FITNESS_MS) / given.workers / fleet.elapsedMs,
    same: digest === digestOf(await optimize(problem, settingsOf(given))),
    journalReadBytes: journal.readBytes,
    master: { ...master, liveBytes: withMaster - withNeither },
    supervisor: { ...fleet.supervisorLoad, liveBytes: withBoth - withMaster },
  };
}

console.log(JSON.stringify(await measure(JSON.parse(process.argv[2]))));
