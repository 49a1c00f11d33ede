import type { EngineCase, EngineFigures } from "./engine-case.js";
import { alternately, inFreshProcess, printTable, verdict } from "./measure.js";

/** Rounded scores keep "auto" on its models, which are what costs most. */
const CASES = [
  ["auto", 10, "rastrigin"],
  ["auto", 10, "rounded"],
  ["auto", 30, "rastrigin"],
  ["auto", 30, "rounded"],
  ["cmaes", 10, "rastrigin"],
  ["de", 10, "rastrigin"],
] as const;

/** The whole run's time, so the fitness's own few tenths of a microsecond count against the search. */
export async function overhead(): Promise<void> {
  const rows: (string | number)[][] = [
    ["algorithm", "genes", "fitness", "1,000 evaluations", "under 1,000", "200,000", "under 10"],
  ];
  for (const [algorithm, genes, fitness] of CASES) {
    const time = (generations: number) => () => {
      const settings = { algorithm, population: 50, generations, maxEvaluations: 50 * generations };
      const engineCase: EngineCase = { type: "real", genes, fitness, settings };
      return inFreshProcess<EngineFigures>("scripts/bench/engine-case.ts", engineCase).processorMicroseconds;
    };
    const [cold, warm] = await alternately(3, time(20), time(4000));
    rows.push([algorithm, genes, fitness, cold, verdict(cold < 1000), warm, verdict(warm < 10)]);
  }
  printTable("Microseconds of processor time per evaluation", rows);
}
