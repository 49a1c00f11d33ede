// npm run bench [-- PART...]
import { mkdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { overhead } from "./algorithms.js";
import { checkpoints } from "./checkpoints.js";
import { manyWorkers, speedup, throughput, uneven } from "./cluster.js";
import { besidePagmo, defaultOperators, memory } from "./engine.js";
import { folders } from "./folders.js";
import { journal } from "./journal.js";
import { fromRoot } from "./measure.js";
import { parallel } from "./parallel.js";
import { reportSize } from "./report.js";
import { startUp, workerCost, workers } from "./workers.js";

const PARTS: Record<string, () => void | Promise<void>> = {
  pagmo: besidePagmo,
  operators: defaultOperators,
  algorithms: overhead,
  workers,
  "start-up": startUp,
  "worker-cost": workerCost,
  memory,
  checkpoints,
  report: reportSize,
  journal,
  folders,
  speedup,
  uneven,
  "many-workers": manyWorkers,
  parallel,
  throughput,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
mkdirSync(fromRoot(".cache"), { recursive: true });
console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}`);
for (const name of chosen) await PARTS[name]();
