import { badValue, InputError, RunError } from "../errors.js";
import type { Steps } from "../evaluation/request.js";
import type { GenesOf, Genome } from "../genome/genome.js";
import { Archipelago } from "../islands/archipelago.js";
import { evolutionSeconds } from "../islands/budget.js";
import type { Outputs } from "../outputs.js";
import { planRun } from "../problem/plan.js";
import type { AnyScore, OutputsOf, Problem, Score } from "../problem/problem.js";
import type { BestSoFar } from "../result/best-so-far.js";
import type { HistoryRow } from "../result/history.js";
import { attachResult, type Cost, type Result, type StopReason } from "../result/result.js";
import type { TraceRow } from "../result/trace.js";
import type { Settings } from "../settings/declarations.js";
import { checkCallback, checkSignal, isRecord, wholeNumber } from "../validation/checks.js";
import { MAX_CONCURRENCY } from "../validation/limits.js";
import { withWarmStart } from "../warm-start/builder.js";
import type { WarmStartRow } from "../warm-start/row.js";
import { Driver } from "./driver.js";
import { Reporter } from "./reporter.js";

export interface OptimizeOptions<X = number[], O = Outputs> extends Settings<X> {
  /** The signal ends the run with the best so far, and `stop: "stopped"`. */
  signal?: AbortSignal;
  /**
   * The search calls this after each generation of each island, with the best of all islands, or null if there is none
   * yet.
   */
  onGeneration?(row: TraceRow, best: BestSoFar<X, O> | null): void;
  /** The search calls this for each evaluation in its own order, as soon as that and all before it are scored. */
  onEvaluation?(row: HistoryRow<X, O>): void;
  /** This many async evaluations are in flight at once, by default `parallel`, or else 1. It never changes the result. */
  concurrency?: number;
  /** The search starts from these rows, and does not score those again that have a score or a failure. */
  warmStart?: Iterable<WarmStartRow<X>>;
}

const CLUSTER_OPTIONS = ["workers", "threads", "server", "minNodes", "mode"];
const IMPORT_RUN = 'import { run } from "atoll-ga/cluster"';

/** Functions cannot be sent to other threads, so a problem that needs those must be in a file. */
function refuseClusterUse(problem: unknown, options: object): void {
  if (typeof problem === "string" || problem instanceof URL)
    throw new InputError(`optimize takes a problem and not its file: ${IMPORT_RUN}, and call run(file, options)`);
  const [name] =
    Object.entries(options).find(([key, value]) => CLUSTER_OPTIONS.includes(key) && value !== undefined) ?? [];
  if (name === undefined) return;
  throw new InputError(
    `optimize works in this thread, so it has no option ${name}. For more threads or machines, make the problem the ` +
      `default export of a file, ${IMPORT_RUN}, and call run("problem.ts", { workers: 4 }). An async fitness needs ` +
      "only the option concurrency",
  );
}

/** Runs the search in this thread. `options` win over the problem's own settings. */
export async function optimize<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: Problem<G, S>,
  options: OptimizeOptions<GenesOf<G>, NoInfer<OutputsOf<S>>> = {},
): Promise<Result<GenesOf<G>, OutputsOf<S>>> {
  if (!isRecord(options as unknown)) throw badValue("options", options, "an object");
  refuseClusterUse(problem, options);
  const { signal, onGeneration, onEvaluation, concurrency, warmStart, ...overrides } =
    options as unknown as OptimizeOptions;
  checkSignal(signal);
  checkCallback("onGeneration", onGeneration);
  checkCallback("onEvaluation", onEvaluation);
  const plan = withWarmStart(planRun(problem, overrides), warmStart);
  const atOnce = concurrency ?? Math.min(MAX_CONCURRENCY, plan.settings.parallel ?? 1);
  wholeNumber("concurrency", atOnce, 1, MAX_CONCURRENCY);
  const archipelago = new Archipelago(plan);
  const driver = new Driver(plan, atOnce, onEvaluation && new Reporter(plan, onEvaluation));
  const began = performance.now();
  const deadline = began + 1000 * (plan.settings.timeLimit ?? Number.POSITIVE_INFINITY);

  function* search(): Steps<StopReason> {
    for (;;) {
      const stop = archipelago.stop ?? (signal?.aborted && "stopped");
      if (stop) return stop;
      yield* archipelago.evolve(onGeneration && ((row) => onGeneration(row, archipelago.bestSoFar())));
    }
  }

  const cost = (): Cost => ({ seconds: (performance.now() - began) / 1000, calls: driver.calls, workers: [] });
  try {
    const ended = await driver.drive(
      search(),
      { signal, deadline: began + 1000 * evolutionSeconds(plan.settings) },
      archipelago.islands,
    );
    const stop = ended ?? (signal?.aborted ? "stopped" : "time");
    await driver.drive(archipelago.polish(stop), { signal, deadline });
    await driver.drive(archipelago.describe(stop), { deadline: Number.POSITIVE_INFINITY });
    return archipelago.result(stop, cost()) as unknown as Result<GenesOf<G>, OutputsOf<S>>;
  } catch (error) {
    if (error instanceof RunError && archipelago.hasResult) attachResult(error, archipelago.result("stopped", cost()));
    throw error;
  }
}
