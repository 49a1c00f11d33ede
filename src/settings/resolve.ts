import { badValue, InputError } from "../errors.js";
import { checkGenes, type Space } from "../genome/genome.js";
import { checkOperator } from "../operators/catalog.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { formatCount } from "../validation/format-count.js";
import { MAX_TOTAL_GENES } from "../validation/limits.js";
import { checkAlgorithm, GA_SETTINGS } from "./algorithm.js";
import {
  DECLARATIONS,
  type Declaration,
  type FullSettings,
  OTHER_NAMES,
  type Settings,
  type Suggestion,
} from "./declarations.js";
import { checkLocalSearch } from "./local-search.js";
import { checkParallel, misreadParallel } from "./parallel.js";
import { checkSeveral, checkSeveralSize, SEVERAL_DEFAULTS, SINGLE_GA_SETTINGS } from "./several-objectives.js";
import { sources } from "./topology.js";

const SMALLEST_ISLAND = 10;
const DEFAULT_GENERATIONS = 100;

/** Checks each setting on its own, and leaves out those that are undefined. */
export function checkSettings(settings: unknown): Settings {
  if (settings === undefined) return {};
  if (!isRecord(settings)) throw badValue("settings", settings, "an object");
  refuseUnknownFields("settings", settings, Object.keys(DECLARATIONS), OTHER_NAMES);
  const checked: Record<string, unknown> = {};
  for (const [name, { schema, wanted }] of Object.entries<Declaration>(DECLARATIONS)) {
    const value = settings[name];
    if (value === undefined) continue;
    const meansOff = value === false || (value === Number.POSITIVE_INFINITY && name !== "target");
    if (schema.safeParse(value).success) checked[name] = value === 0 ? 0 : value;
    else if (meansOff && schema.safeParse(null).success) checked[name] = null;
    else throw (name === "parallel" && misreadParallel(value)) || badValue(`settings.${name}`, value, wanted);
  }
  return checked;
}

export function islandSize({ population, islands }: Pick<FullSettings, "population" | "islands">): number {
  return islands === 1 ? population : Math.max(SMALLEST_ISLAND, Math.floor(population / islands));
}

export function migrantCount(settings: Pick<FullSettings, "population" | "islands" | "migrationRate">): number {
  // The 1e-9 makes up for rounding: 0.29 * 100 is just under 29.
  return Math.max(1, Math.floor(settings.migrationRate * islandSize(settings) + 1e-9));
}

/** The elites are 5% of an island, with halves rounded to even, and at least 1. */
function defaultElitism(size: number): number {
  const nearest = Math.round(size / 20);
  return Math.max(1, size % 20 === 10 && nearest % 2 === 1 ? nearest - 1 : nearest);
}

/** Fills in the defaults, and checks the settings against each other and against the genome. */
export function resolveSettings(given: Settings, space: Space, hasImprove = false, objectives = 0): FullSettings {
  const several = objectives > 1;
  checkSeveral(given, objectives);
  checkAlgorithm(given, space);
  const fallbacks = Object.entries<Declaration>(DECLARATIONS).map(([name, { fallback }]) => [name, fallback]);
  const settings: FullSettings = { ...Object.fromEntries(fallbacks), ...given };
  settings.seed ??= Math.floor(Math.random() * 2 ** 31);
  const { population, perIsland } = several ? SEVERAL_DEFAULTS : { population: 50, perIsland: 25 };
  if (several) settings.tolerance = given.tolerance ?? SEVERAL_DEFAULTS.tolerance;
  // A population that is smaller than the window would breed for generations before its first children had scores.
  settings.population ??= Math.max(
    settings.islands === 1 ? population : perIsland * settings.islands,
    settings.parallel ?? 0,
  );
  if (settings.generations === undefined)
    settings.generations = settings.maxEvaluations || settings.timeLimit ? null : DEFAULT_GENERATIONS;
  settings.elitism ??= defaultElitism(islandSize(settings));
  for (const kind of ["selection", "crossover", "mutation"] as const) {
    if (typeof settings[kind] === "function") continue;
    settings[kind] = withoutNegativeZero(checkOperator(`settings.${kind}`, kind, settings[kind], space.type));
  }
  settings.localSearch = checkLocalSearch(given.localSearch, space.type, hasImprove);
  if (settings.cache && settings.noisy)
    throw badValue("settings.cache", true, "off for a noisy fitness, which must be scored afresh");
  checkParallel(settings, space);
  if (several) checkSeveralSize(islandSize(settings), settings);
  checkRoom(settings, space);
  checkBudget(settings);
  settings.suggestions = Array.from(settings.suggestions, (suggestion, i) =>
    checkSuggestion(`settings.suggestions[${i}]`, suggestion, space),
  );
  return settings;
}

/** Neither JSON nor a message can carry -0, so an operator's parameter is 0 instead, wherever the run goes. */
function withoutNegativeZero<T>(operator: T): T {
  if (!isRecord(operator)) return operator;
  return Object.fromEntries(Object.entries(operator).map(([key, value]) => [key, value === 0 ? 0 : value])) as T;
}

function checkRoom(settings: FullSettings, space: Space): void {
  const { elitism, islands, suggestions } = settings;
  const size = islandSize(settings);
  if (size * islands * space.length > MAX_TOTAL_GENES) {
    const limit = formatCount(MAX_TOTAL_GENES);
    throw new InputError(
      `settings.population is ${size * islands} with ${space.length} genes each, but the two multiplied must be at most ${limit}`,
    );
  }
  if (elitism >= size)
    throw badValue("settings.elitism", elitism, `a count below the ${size} individuals of an island`);
  if (suggestions.length > size) {
    throw new InputError(
      `settings.suggestions has ${suggestions.length} genomes, but an island holds only ${size}; raise settings.population, or give the best of them`,
    );
  }
  const arrivals = migrantCount(settings) * sources(settings.topology, islands, 0).length;
  if (arrivals > size - elitism) {
    throw new InputError(
      `settings.migrationRate is ${settings.migrationRate}, which brings ${arrivals} migrants to each island of the "${settings.topology}" topology, ` +
        `but an island has room for ${size - elitism} beside its elites; lower the rate or raise the population`,
    );
  }
}

function checkBudget({ maxEvaluations, islands, generations, timeLimit, stall, ...rest }: FullSettings): void {
  if (maxEvaluations === null) return;
  if (maxEvaluations < islands) {
    throw badValue("settings.maxEvaluations", maxEvaluations, `at least ${islands}, one for each island`);
  }
  if (!generations && !timeLimit && !stall && rest.crossoverRate === 0 && rest.mutationRate === 0 && !rest.noisy) {
    throw badValue("settings.mutationRate", 0, "above 0 when crossoverRate is 0, or maxEvaluations is never reached");
  }
}

function checkSuggestion(field: string, suggestion: unknown, space: Space): Suggestion {
  if (!isRecord(suggestion)) return checkGenes(field, suggestion, space);
  // A mixed genome is an object itself, and may have a field named genes.
  if (space.fields && !isRecord(suggestion.genes)) return checkGenes(field, suggestion, space);
  const genes = checkGenes(`${field}.genes`, suggestion.genes, space);
  // The rest of a result's `best` is let through, so that it can be suggested as it is.
  const { island, generation, foundBy, ties, decoded, describeError, feasible, violation, breaks, outputs, ...rest } =
    suggestion;
  const { standardError, repeats, ...own } = rest;
  refuseUnknownFields(field, own, ["genes", "fitness"], { score: "fitness" });
  if (own.fitness === undefined || feasible === false) return genes;
  if (!Number.isFinite(own.fitness)) throw badValue(`${field}.fitness`, own.fitness, "a finite number");
  return { genes, fitness: (own.fitness as number) + 0 };
}

/** A result holds the settings in this form, in which a function of the user's own reads "custom". */
export type PlainSettings = {
  [Name in keyof FullSettings]: [Extract<FullSettings[Name], CallableFunction>] extends [never]
    ? FullSettings[Name]
    : Exclude<FullSettings[Name], CallableFunction> | "custom";
};

export function plainSettings(settings: FullSettings, objectives = 0): PlainSettings {
  // Other algorithms leave out the GA's own, so that a result's settings can be given to another run as they are.
  const unused: readonly string[] =
    settings.algorithm !== "ga" ? GA_SETTINGS : objectives > 1 ? SINGLE_GA_SETTINGS : [];
  const entries = Object.entries(settings)
    .filter(([name]) => !unused.includes(name))
    .map(([name, value]) => [name, typeof value === "function" ? "custom" : value]);
  return Object.fromEntries(entries);
}
