// Sets "nsga2" and "auto" beside pymoo, and prints the tables of docs/benchmarks/objectives.md.
//   npx tsx scripts/study/objectives/study.ts [standard] [pairs] [time] [memory] [--seeds 10] [--half tuning] [--genes 5]
// With --only PATTERN, the tables keep only the rows whose names match it.
import { parseArgs } from "node:util";
import { optimize, type Settings } from "../../../src/index.js";
import { problemOf, type Scores, scoresOf, shareOf } from "./measure.js";
import { type Peer, Pymoo } from "./pymoo.js";
import { bbobPairs, DISCRETE, STANDARD, type Task } from "./tasks.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seeds: { type: "string", default: "10" },
    half: { type: "string", default: "held-out" },
    genes: { type: "string", default: "5" },
    only: { type: "string", default: "" },
  },
});
const seeds = Array.from({ length: Number(values.seeds) }, (_, k) => k + 1);
const wanted = ({ name }: { name: string }): boolean => new RegExp(values.only).test(name);
const pymoo = new Pymoo();

const mean = (list: number[]): number => list.reduce((sum, value) => sum + value) / list.length;
function withError(list: number[]): string {
  const middle = mean(list);
  const error = Math.sqrt(mean(list.map((value) => (value - middle) ** 2)) / Math.max(1, list.length - 1));
  return `${middle.toFixed(4)} ± ${error.toFixed(4)}`;
}
const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
function header(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

async function bySeed<T>(measure: (seed: number) => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  for (const seed of seeds) results.push(await measure(seed));
  return results;
}

/** With five objectives there is one individual for each of 210 directions, rounded up to a multiple of four. */
const peerFor = ({ ideal }: Task): Peer =>
  ideal.length > 3 ? { algorithm: "NSGA-III", population: 212 } : { algorithm: "NSGA-II", population: 100 };
const ours = (task: Task, algorithm: Settings["algorithm"], seed: number): Settings => ({
  algorithm,
  seed,
  population: peerFor(task).population,
  maxEvaluations: task.evaluations,
});

/** pymoo scores its own version of a standard problem, so its result shows whether ours is the same. */
async function peerScores(task: Task, seed: number): Promise<Scores> {
  const { scores, genes, front } = await pymoo.run(task, peerFor(task), seed);
  for (const [k, x] of genes.entries()) {
    const differs = task.score(x).some((value, i) => !(Math.abs(value - front[k][i]) < 1e-9));
    if (differs || task.constraints?.(x).some((value) => value > 1e-9))
      throw new Error(`${task.name} is not pymoo's at ${x}`);
  }
  return scores;
}

async function standard(): Promise<void> {
  header("Problem", "Evaluations", "pymoo", "`nsga2`", "`auto`");
  for (const task of [...STANDARD, ...DISCRETE].filter(wanted)) {
    const shares = async (run: (seed: number) => Promise<Scores>): Promise<string> =>
      withError(await bySeed(async (seed) => shareOf(task, await run(seed))));
    row(
      task.name,
      task.evaluations.toLocaleString("en"),
      task.inPymoo ? await shares((seed) => peerScores(task, seed)) : "",
      await shares((seed) => scoresOf(task, ours(task, "nsga2", seed))),
      await shares((seed) => scoresOf(task, ours(task, "auto", seed))),
    );
  }
}

async function pairs(): Promise<void> {
  const budgets = [100, 300, 1000, 10_000];
  const tasks = bbobPairs(values.half === "tuning" ? "tuning" : "held-out", Number(values.genes));
  const peer = (algorithm: Peer["algorithm"], population: number) => async (task: Task, seed: number) =>
    (await pymoo.run(task, { algorithm, population }, seed)).scores;
  const solvers: Record<string, (task: Task, seed: number) => Promise<Scores>> = {
    "`auto`": (task, seed) => scoresOf(task, { algorithm: "auto", seed }),
    "`auto`, `parallel: 16`": (task, seed) => scoresOf(task, { algorithm: "auto", seed, parallel: 16 }),
    "`nsga2`": (task, seed) => scoresOf(task, { algorithm: "nsga2", seed }),
    "pymoo NSGA-II, population 20": peer("NSGA-II", 20),
    "pymoo NSGA-II, population 100": peer("NSGA-II", 100),
    "pymoo SMS-EMOA, population 100": peer("SMS-EMOA", 100),
  };
  header("Evaluations", ...budgets.map((budget) => budget.toLocaleString("en")));
  for (const [name, solve] of Object.entries(solvers)) {
    if (!wanted({ name })) continue;
    const means = await bySeed(async (seed) => {
      const shares: number[][] = [];
      for (const task of tasks) {
        const scores = await solve(task, seed);
        shares.push(budgets.map((budget) => shareOf(task, scores.slice(0, budget))));
      }
      return budgets.map((_, b) => mean(shares.map((list) => list[b])));
    });
    row(name, ...budgets.map((_, b) => withError(means.map((list) => list[b]))));
  }
}

/** Both sides are timed in this run, by the processor time of the search and its fitness, after one run to warm up. */
async function time(): Promise<void> {
  header("Problem", "pymoo, s", "`nsga2`, s", "Ratio");
  for (const task of STANDARD.filter(wanted)) {
    await optimize(problemOf(task), ours(task, "nsga2", 0));
    const theirs = mean(await bySeed(async (seed) => (await pymoo.run(task, peerFor(task), seed, true)).seconds));
    const before = process.cpuUsage();
    await bySeed((seed) => optimize(problemOf(task), ours(task, "nsga2", seed)));
    const { user, system } = process.cpuUsage(before);
    const seconds = (user + system) / 1e6 / seeds.length;
    row(task.name, theirs.toFixed(2), seconds.toFixed(3), (theirs / seconds).toFixed(1));
  }
}

async function memory(): Promise<void> {
  const { gc } = globalThis;
  if (!gc) throw new Error("the study of memory needs NODE_OPTIONS=--expose-gc");
  const marks = [100_000, 300_000, 1_000_000];
  header("MB in use after", ...marks.map((mark) => mark.toLocaleString("en")));
  for (const [name, algorithm] of [
    ["ZDT1", "nsga2"],
    ["DTLZ2", "nsga2"],
    ["BNH", "auto"],
  ] as const) {
    const sizes: string[] = [];
    await optimize(problemOf(STANDARD.find((task) => task.name === name) as Task), {
      algorithm,
      seed: 1,
      maxEvaluations: marks.at(-1),
      onGeneration({ evaluations }) {
        if (!marks.includes(evaluations)) return;
        gc();
        gc();
        const { heapUsed, arrayBuffers } = process.memoryUsage();
        sizes.push(((heapUsed + arrayBuffers) / 1e6).toFixed(1));
      },
    });
    row(`${name}, \`${algorithm}\``, ...sizes);
  }
}

const PARTS: Record<string, () => Promise<void>> = { standard, pairs, time, memory };
try {
  for (const part of positionals.length > 0 ? positionals : ["standard", "pairs"]) {
    if (!PARTS[part]) throw new Error(`there is no part ${part}, only ${Object.keys(PARTS).join(", ")}`);
    await PARTS[part]();
  }
} finally {
  pymoo.close();
}
