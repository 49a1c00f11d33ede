import { badValue } from "../errors.js";
import type { Steps } from "../evaluation/request.js";
import type { GenesOf, Genome } from "../genome/genome.js";
import { Archipelago } from "../islands/archipelago.js";
import { evolutionSeconds } from "../islands/budget.js";
import { planRun } from "../problem/plan.js";
import type { Problem } from "../problem/problem.js";
import type { Result, StopReason } from "../result/result.js";
import type { TraceRow } from "../result/trace.js";
import type { Settings } from "../settings/declarations.js";
import { checkCallback, checkSignal, isRecord, wholeNumber } from "../validation/checks.js";
import { MAX_CONCURRENCY } from "../validation/limits.js";
import { Driver } from "./driver.js";

export interface OptimizeOptions<X = number[]> extends Settings<X> {
  /** The signal ends the run with the best so far, and `stop: "stopped"`. */
  signal?: AbortSignal;
  /** This is called after each generation of each island. */
  onGeneration?(row: TraceRow): void;
  /** This many async evaluations are in flight at once, by default `parallel`, or else 1. It never changes the result. */
  concurrency?: number;
}

/** Runs the search in this thread. `options` win over the problem's own settings. */
export async function optimize<const G extends Genome>(
  problem: Problem<G>,
  options: OptimizeOptions<GenesOf<G>> = {},
): Promise<Result<GenesOf<G>>> {
  if (!isRecord(options as unknown)) throw badValue("options", options, "an object");
  const { signal, onGeneration, concurrency, ...overrides } = options;
  checkSignal(signal);
  checkCallback("onGeneration", onGeneration);
  const plan = planRun(problem, overrides);
  const atOnce = concurrency ?? Math.min(MAX_CONCURRENCY, plan.settings.parallel ?? 1);
  wholeNumber("concurrency", atOnce, 1, MAX_CONCURRENCY);
  const archipelago = new Archipelago(plan);
  const driver = new Driver(plan, atOnce);
  const began = performance.now();
  const deadline = began + 1000 * (plan.settings.timeLimit ?? Number.POSITIVE_INFINITY);

  function* search(): Steps<StopReason> {
    for (;;) {
      const stop = archipelago.stop ?? (signal?.aborted && "stopped");
      if (stop) return stop;
      yield* archipelago.evolve(onGeneration);
    }
  }

  const ended = await driver.drive(
    search(),
    { signal, deadline: began + 1000 * evolutionSeconds(plan.settings) },
    archipelago.islands,
  );
  const stop = ended ?? (signal?.aborted ? "stopped" : "time");
  await driver.drive(archipelago.polish(stop), { signal, deadline });
  await driver.drive(archipelago.describe(stop), { deadline: Number.POSITIVE_INFINITY });
  const cost = { seconds: (performance.now() - began) / 1000, calls: driver.calls, workers: [] };
  return archipelago.result(stop, cost) as Result<GenesOf<G>>;
}
