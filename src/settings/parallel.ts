import { badValue, InputError } from "../errors.js";
import type { Space } from "../genome/genome.js";
import { formatCount } from "../validation/format-count.js";
import { MAX_PARALLEL, MAX_TOTAL_GENES } from "../validation/limits.js";
import type { FullSettings } from "./declarations.js";

type Width = Pick<FullSettings, "parallel" | "islands">;

/** Gives an island's share of `parallel`. */
export function islandWidth({ parallel, islands }: Width, island: number): number {
  return Math.floor((parallel ?? 0) / islands) + +(island < (parallel ?? 0) % islands);
}

/**
 * Gives the `parallel` for workers that can have `slots` evaluations in flight. Results are taken in by their ids, so
 * a window of only that many would stand still behind every slow one.
 */
export function parallelFor(slots: number, islands: number): number {
  return Math.min(MAX_PARALLEL, Math.max(islands, slots > 1 ? 2 * slots : 1));
}

export function checkParallel({ parallel, islands }: Width, { length }: Space): void {
  if (parallel === null) return;
  if (parallel < islands) throw badValue("settings.parallel", parallel, `at least ${islands}, one for each island`);
  if (parallel * length > MAX_TOTAL_GENES) {
    const limit = formatCount(MAX_TOTAL_GENES);
    throw new InputError(
      `settings.parallel is ${parallel} with ${length} genes each, but the two multiplied must be at most ${limit}`,
    );
  }
}

/** Explains the values that users bring from R, where `parallel` starts workers, and from the command line. */
export function misreadParallel(value: unknown): InputError | undefined {
  if (value === "auto") {
    return new InputError(
      'settings.parallel is "auto", but must be a number here: only `atoll run --parallel auto` and run() pick one from the workers, so that a problem and a seed always give one result',
    );
  }
  if (value !== true && !["TRUE", "T", "snow", "multicore"].includes(value as string)) return undefined;
  return new InputError(
    `settings.parallel is ${value}, but must be a number. In R it turns on the workers. Here atoll run uses every core ` +
      "already, and --workers says how many, which never changes the result. `parallel` says how many evaluations the " +
      "search keeps in flight, and does change it: leave it out, give a number, or use --parallel auto",
  );
}
