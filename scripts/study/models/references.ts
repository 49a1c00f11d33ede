// Writes references.json, with each task's best known genome and a random genome's median score:
// npx tsx scripts/study/models/references.ts [seeds]
// A genome that is already in the file is kept unless a better one is found.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { optimize } from "../../../src/index.js";
import { Random } from "../../../src/random/random.js";
import { HALVES } from "./halves.js";
import type { Reference } from "./suite.js";
import type { Task } from "./tasks/task.js";

const FILE = new URL("references.json", import.meta.url);
const SAMPLES = 4000;
const seeds = Number(process.argv[2] ?? 3);
const references: Record<string, Reference> = existsSync(FILE) ? JSON.parse(readFileSync(FILE, "utf8")) : {};

function sample({ bounds, exact }: Task): Pick<Reference, "median" | "failing"> {
  const random = Random.of(SAMPLES);
  const draw = () => exact(bounds.map(([lower, upper]) => lower + (upper - lower) * random.double()));
  const scores = Float64Array.from({ length: SAMPLES }, draw).filter(Number.isFinite).sort();
  return { median: scores[scores.length >> 1], failing: Number((1 - scores.length / SAMPLES).toFixed(3)) };
}

for (const task of [...HALVES.tuning, ...HALVES.untuned]) {
  const { name, bounds, exact } = task;
  const genome = { type: "real", lower: bounds.map((b) => b[0]), upper: bounds.map((b) => b[1]) } as const;
  const problem = { genome, goal: "minimize", fitness: exact } as const;
  const found = references[name] ? [references[name].optimum] : [];
  for (const algorithm of ["auto", "cmaes", "de"] as const) {
    for (let seed = 1; seed <= seeds; seed++) {
      found.push((await optimize(problem, { algorithm, seed, maxEvaluations: 20_000 })).best.genes);
    }
  }
  const optimum = found.reduce((best, genes) => (exact(genes) < exact(best) ? genes : best));
  const [minimum, { median, failing }] = [exact(optimum), sample(task)];
  const agreeing = found.filter((genes) => exact(genes) - minimum < 1e-5 * (median - minimum)).length;
  console.log(`${name}: ${minimum} in ${agreeing} of ${found.length} runs; median ${median}; ${failing} fail`);
  references[name] = { minimum, median, failing, optimum };
  writeFileSync(FILE, `${JSON.stringify(references)}\n`);
}
