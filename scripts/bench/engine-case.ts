// One timed or weighed call of optimize(). It prints its figures as JSON.
import { type Genome, optimize, type Settings } from "atoll-ga";
import { rastrigin } from "./rastrigin.js";

export interface EngineCase {
  type: Genome["type"];
  genes: number;
  /** "ends" costs next to nothing, and leaves the engine's own time. "rounded" is Rastrigin to 7 digits. */
  fitness: "rastrigin" | "rounded" | "ends";
  settings: Settings & { population: number; generations: number };
  /** The generations after which to weigh the heap. */
  weighAt?: number[];
}

export interface EngineFigures {
  microseconds: number;
  /** This is the processor time of all threads for each individual, which other work on the machine changes less. */
  processorMicroseconds: number;
  megabytes: number[];
  traceRows: number;
}

const { type, genes, fitness, settings, weighAt }: EngineCase = JSON.parse(process.argv[2]);
const bounds = type === "real" ? { lower: -5.12, upper: 5.12 } : type === "integer" ? { lower: -100, upper: 100 } : {};
const ends = (x: number[]): number => x[0] + x[x.length >> 1] / 3 - x[x.length - 1] / 7;
const rounded = (x: number[]): number => Math.fround(rastrigin(x));

function weigh(): number {
  // The second collection frees the buffers whose owners the first one found dead.
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

const before = weigh();
const megabytes: number[] = [];
const began = performance.now();
const usedBefore = process.cpuUsage();
const result = await optimize(
  {
    genome: { type, length: genes, ...bounds } as Genome,
    goal: "minimize",
    fitness: { ends, rastrigin, rounded }[fitness],
  },
  {
    seed: 1,
    ...settings,
    onGeneration:
      weighAt && ((row) => row.island === 0 && weighAt.includes(row.generation) && megabytes.push(weigh() - before)),
  },
);
const microseconds = (1000 * (performance.now() - began)) / settings.population / settings.generations;
const { user, system } = process.cpuUsage(usedBefore);
const processorMicroseconds = (user + system) / settings.population / settings.generations;
const figures: EngineFigures = { microseconds, processorMicroseconds, megabytes, traceRows: result.trace.length };
console.log(JSON.stringify(figures));
