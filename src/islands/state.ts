import type * as z from "zod/mini";
import { chooseStrategy } from "../algorithms/choose.js";
import { populationOf } from "../algorithms/state-checks.js";
import type { SavedSearch, SearchState, StateContext } from "../algorithms/strategy.js";
import { RunError, show } from "../errors.js";
import type { FrontState } from "../evaluation/front.js";
import type { IslandProgress } from "../evaluation/tracker.js";
import { checkGenome, type Space } from "../genome/genome.js";
import type { Population } from "../population/population.js";
import type { Outline } from "../problem/plan.js";
import type { RandomState } from "../random/random.js";
import type { TraceState } from "../result/trace.js";
import type { Algorithm } from "../settings/algorithm-names.js";
import { AUTO_VERSION, PINNED_STATE_VERSION } from "../settings/algorithm-versions.js";
import type { FullSettings } from "../settings/declarations.js";
import { islandSize } from "../settings/resolve.js";

/** Every release can read this part of an island's state, whatever the algorithm. Migrants wait in its mailbox. */
interface StableState extends IslandProgress {
  population: Population;
  random: RandomState;
  trace: TraceState;
  /** Only an island with several objectives has a front. */
  front?: FrontState;
}

/** An island's state holds all that it needs to go on from between two generations, as plain data. */
export interface IslandState extends StableState {
  /** The strategy's own state has a `version`, unless it is of version 1. The algorithm "ga" has no such state. */
  search?: SearchState;
}

const currentVersion = (algorithm: Algorithm): number => (algorithm === "auto" ? AUTO_VERSION : PINNED_STATE_VERSION);
const versionOf = (search: SearchState | undefined): number => (search as { version?: number })?.version ?? 1;

export function stateContext(
  settings: Pick<FullSettings, "algorithm" | "population" | "islands" | "parallel">,
  space: Space,
  objectives: number,
): StateContext {
  return {
    algorithm: settings.algorithm,
    space,
    objectives,
    size: islandSize(settings),
    parallel: Boolean(settings.parallel),
  };
}

/** Copies a strategy's state, and marks it with the current version. */
export function versioned(algorithm: Algorithm, search: SearchState): SearchState {
  return { ...structuredClone(search), version: currentVersion(algorithm) };
}

/**
 * Gives a strategy its own copy of what was saved, upgraded and checked. It leaves out a search state of another
 * version of "auto". Any other state that cannot be continued exactly is an error.
 */
export function readSearch(context: StateContext, island: number, state: IslandState): SavedSearch {
  const { algorithm, space, size } = context;
  const refuse = (cause: string): RunError =>
    new RunError(`island ${island} cannot go on from its saved state of ${show(algorithm)}: ${cause}`);
  const check = (part: string, schema: z.ZodMiniType, value: unknown): void => {
    const issue = schema.safeParse(value).error?.issues[0];
    if (issue) throw refuse(`${[part, ...issue.path].join(".")} is damaged (${issue.message})`);
  };
  check("population", populationOf(size, space.length), state.population);
  const population = { genes: state.population.genes.slice(), merits: state.population.merits.slice() };
  const { stateFormat } = chooseStrategy(context);
  if (!stateFormat) return { population };

  const current = currentVersion(algorithm);
  if (algorithm === "auto" && versionOf(state.search) !== current) return { population };
  let search: unknown = structuredClone(state.search);
  for (let version = versionOf(state.search); version !== current; version++) {
    const upgrade = version < current && stateFormat.upgrades?.[version];
    if (upgrade) search = upgrade(search);
    else throw refuse(`it has version ${show(versionOf(state.search))}, and this atoll reads versions 1 to ${current}`);
  }
  check("search", stateFormat.schema(context), search);
  const { version: _, ...own } = search as { version?: number };
  return { population, search: own };
}

/**
 * Checks a run's saved states before any worker gets them, and throws if one cannot be used. It returns a notice for
 * the user if a search will start anew.
 */
export function checkStates(
  { genome, settings, objectives = {} }: Outline,
  islands: readonly { island: number; states: readonly (IslandState | null)[] }[],
): string | undefined {
  const { algorithm } = settings;
  let notice: string | undefined;
  const context = stateContext(settings, checkGenome(genome), Object.keys(objectives).length);
  for (const { island, states } of islands) {
    for (const state of states) {
      if (!state || readSearch(context, island, state).search || algorithm !== "auto") continue;
      notice =
        `This run was saved by version ${show(versionOf(state.search))} of "auto", and version ${AUTO_VERSION} ` +
        "cannot continue that search. A new search starts from its population and its best. Its counts and its trace go on.";
    }
  }
  return notice;
}
