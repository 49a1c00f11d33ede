import type { EngineCase, EngineFigures } from "./engine-case.js";
import { alternately, inFreshProcess, printTable, verdict } from "./measure.js";

/** The whole run's time, so the fitness's own few tenths of a microsecond count against the search. */
export async function overhead(): Promise<void> {
  const rows: (string | number)[][] = [["algorithm", "10,000 evaluations", "200,000", "under 10"]];
  for (const algorithm of ["auto", "cmaes", "de"] as const) {
    const time = (generations: number) => () => {
      const settings = { algorithm, population: 50, generations, maxEvaluations: 50 * generations };
      const engineCase: EngineCase = { type: "real", genes: 10, fitness: "rastrigin", settings };
      return inFreshProcess<EngineFigures>("scripts/bench/engine-case.ts", engineCase).microseconds;
    };
    const [cold, warm] = await alternately(3, time(200), time(4000));
    rows.push([algorithm, cold, warm, verdict(warm < 10)]);
  }
  printTable("Rastrigin with 10 genes: microseconds per evaluation (the short run is mostly compiling)", rows);
}
