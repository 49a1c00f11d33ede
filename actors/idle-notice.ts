import type { FullSettings } from "../src/settings/declarations.js";
import { parallelFor } from "../src/settings/parallel.js";

/** A run says that its workers are idle only after this long, by when a quick fitness has left the evaluators. */
export const IDLE_NOTICE_MS = 3000;
/** Workers that are busy for less than this share of the time are worth a notice. */
export const LEAST_BUSY = 0.75;
/** With a budget of fewer rounds than this, it is the budget that leaves workers idle. */
const LEAST_ROUNDS = 4;

/**
 * Tells the user which `parallel` would fill workers that can have `slots` evaluations in flight, and are `busy` for
 * this share of the time. It gives nothing if a wider window would not help.
 */
export function idleNotice(
  { parallel, islands, maxEvaluations }: Pick<FullSettings, "parallel" | "islands" | "maxEvaluations">,
  slots: number,
  busy: number,
): string | undefined {
  const wanted = parallelFor(slots, islands);
  if (wanted <= (parallel ?? 0) || (maxEvaluations ?? Number.POSITIVE_INFINITY) < LEAST_ROUNDS * slots)
    return undefined;
  const cause = parallel ? `parallel is ${parallel}` : "the search waits for all its scores before it asks for more";
  return (
    `Note: the workers could score ${slots} genomes at a time, but are only ${Math.round(100 * busy)}% busy, ` +
    `because ${cause}. A new run with --parallel ${wanted} would fill them.`
  );
}
