import { badValue, InputError } from "../errors.js";
import type { Space } from "../genome/genome.js";
import { formatCount } from "../validation/format-count.js";
import { MAX_TOTAL_GENES } from "../validation/limits.js";
import type { FullSettings } from "./declarations.js";

type Width = Pick<FullSettings, "parallel" | "islands">;

/** Gives an island's share of `parallel`. */
export function islandWidth({ parallel, islands }: Width, island: number): number {
  return Math.floor((parallel ?? 0) / islands) + +(island < (parallel ?? 0) % islands);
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
      'settings.parallel is "auto", but must be a number here: only --parallel auto and the options of run() can pick one from the workers',
    );
  }
  if (value !== true && !["TRUE", "T", "snow", "multicore"].includes(value as string)) return undefined;
  return new InputError(
    `settings.parallel is ${value}, but must be a number. In R it turns on the workers. Here atoll run uses every core ` +
      "already, and --workers says how many, which never changes the result. `parallel` says how many evaluations the " +
      "search keeps in flight, and does change it: leave it out, give a number, or use --parallel auto",
  );
}
