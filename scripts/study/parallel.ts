// The answer on BBOB after a given time, on simulated workers. Time is counted in mean evaluations.
// npx tsx scripts/study/parallel.ts [--genes 10] [--instances 1-3] [--times 100,300] [--each] [ALGORITHM] [WORKERS/PARALLEL/SIGMA...]
// A `parallel` of 0 leaves the setting off.
import { parseArgs } from "node:util";
import type { Algorithm } from "../../src/settings/algorithm-names.js";
import { printTable } from "../bench/measure.js";
import { bbobSuite, reached } from "./bbob/suite.js";
import { simulate } from "./simulated-workers.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    genes: { type: "string", default: "10" },
    instances: { type: "string", default: "1-3" },
    times: { type: "string", default: "100,300" },
    each: { type: "boolean", default: false },
  },
});
const algorithm = (positionals.find((word) => !word.includes("/")) ?? "auto") as Algorithm;
const given = positionals.filter((word) => word.includes("/"));
const times = values.times.split(",").map(Number);
const [first, last = first] = values.instances.split("-").map(Number);

const means = (runs: number[][]): string[] =>
  runs[0].map((_, k) => (runs.reduce((sum, run) => sum + run[k], 0) / runs.length).toFixed(3));

const rows: string[][] = [];
for (const setup of given.length > 0 ? given : ["16/16/0", "64/64/0", "16/32/0.5"]) {
  const [workers, parallel, sigma = 0] = setup.split("/").map(Number);
  const byFunction = new Map<string, number[][]>();
  for (let seed = first; seed <= last; seed++) {
    for (const { name, genome, fitness } of bbobSuite(Number(values.genes), seed)) {
      const settings = { algorithm, seed, parallel: parallel || null };
      const { bests, busy } = simulate({ genome, fitness, goal: "minimize" }, settings, { workers, sigma }, times);
      byFunction.set(name, [...(byFunction.get(name) ?? []), [...bests.map(reached), busy]]);
    }
  }
  if (values.each) for (const [name, runs] of byFunction) rows.push([`  ${name}`, ...means(runs)]);
  rows.push([
    `${workers} workers, parallel ${parallel || "off"}, sigma ${sigma}`,
    ...means([...byFunction.values()].flat()),
  ]);
}
printTable(`${algorithm} on BBOB: ${values.genes} genes, instances ${values.instances}`, [
  ["", ...times.map((time) => `time ${time}`), "busy"],
  ...rows,
]);
