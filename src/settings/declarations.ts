import * as z from "zod/mini";
import { oneOf } from "../errors.js";
import type { NamedOperator } from "../operators/catalog.js";
import type { CrossoverFunction, MutationFunction, SelectionFunction } from "../operators/custom.js";
import { formatCount } from "../validation/format-count.js";
import { MAX_ISLANDS, MAX_MIGRATION_LAG, MAX_PARALLEL, MAX_POPULATION } from "../validation/limits.js";
import { ALGORITHMS } from "./algorithm-names.js";
import type { LocalSearch, LocalSearchChoice } from "./local-search.js";
import { TOPOLOGIES } from "./topology.js";

/** A suggestion is a genome for the first population. With its `fitness` known, it is not scored again. */
export type Suggestion<X = number[]> = Readonly<X> | { genes: Readonly<X>; fitness?: number };

/** A schedule gives the mutation rate for the generation `t` of `last`. */
export type Schedule = (t: number, last: number) => number;

/** A kind says which values a setting takes. `wanted` completes "but must be ...", and `placeholder` stands in the help. */
interface Kind<T> {
  schema: z.ZodMiniType<T>;
  wanted: string;
  placeholder?: string;
}

export interface Declaration<T = unknown> extends Kind<T> {
  help: string;
  /** The fallback is the default, where that does not depend on the problem. A null means off. */
  fallback?: T;
}

const setting = <T>(kind: Kind<T>, help: string, fallback?: NoInfer<T>): Declaration<T> => ({
  ...kind,
  help,
  fallback,
});

const whole = (least: number, most = Number.MAX_SAFE_INTEGER): Kind<number> => ({
  schema: z.int().check(z.gte(least), z.lte(most)),
  wanted: `a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${formatCount(most)}` : `of at least ${least}`}`,
  placeholder: "n",
});
const rate: Kind<number> = {
  schema: z.number().check(z.gte(0), z.lte(1)),
  wanted: "between 0 and 1",
  placeholder: "rate",
};
const seconds: Kind<number> = {
  schema: z.number().check(z.gt(0)),
  wanted: "a number of seconds above 0",
  placeholder: "seconds",
};
const toggle: Kind<boolean> = { schema: z.boolean(), wanted: "true or false" };
const choice = <const T extends string>(names: readonly T[]): Kind<T> => ({
  schema: z.enum(names),
  wanted: oneOf(names),
  placeholder: "name",
});
const orOff = <T>(kind: Kind<T>): Kind<T | null> => ({ ...kind, schema: z.nullable(kind.schema) });
const callable = <F>(): z.ZodMiniType<F> => z.custom<F>((value) => typeof value === "function");
// Which names will do depends on the genome, so the operators' catalog checks the rest.
const operator = <F>(): Kind<string | NamedOperator | F> => ({
  schema: z.custom((value) => value !== null && ["string", "object", "function"].includes(typeof value)),
  wanted: "a name, { name, ...parameters } or a function",
  placeholder: "name",
});

/** The first release had these settings, so every stored run has them. A new one goes in `ADDED_SETTINGS`. */
const FIRST_SETTINGS = {
  seed: setting(whole(0), "decides the result (default: drawn at random)"),
  algorithm: setting(choice(ALGORITHMS), `the search to run: ${ALGORITHMS.join(", ")}`, "ga"),
  population: setting(
    whole(2, MAX_POPULATION),
    "individuals over all islands (default: 50, or 25 an island, and at least parallel)",
  ),
  generations: setting(orOff(whole(1)), "stop after this many (default: 100, or off with another limit)"),
  stall: setting(orOff(whole(1)), "stop after this many generations without a gain", null),
  tolerance: setting(
    { schema: z.number().check(z.gte(0)), wanted: "a number of at least 0", placeholder: "share" },
    "the relative gain that still counts as a stall",
    1.5e-8,
  ),
  target: setting(
    orOff({ schema: z.number(), wanted: "a finite number", placeholder: "score" }),
    "stop at a score this good",
    null,
  ),
  maxEvaluations: setting(orOff(whole(1)), "stop after this many evaluations", null),
  timeLimit: setting(orOff(seconds), "stop after this long", null),
  selection: setting(operator<SelectionFunction>(), "a name, or JSON with parameters (default: by genome)"),
  crossover: setting(operator<CrossoverFunction>(), "a name, or JSON with parameters (default: by genome)"),
  mutation: setting(operator<MutationFunction>(), "a name, or JSON with parameters (default: by genome)"),
  crossoverRate: setting(rate, "the chance that a pair is crossed", 0.8),
  mutationRate: setting<number | "decay" | Schedule>(
    {
      ...rate,
      schema: z.union([rate.schema, z.literal("decay"), callable<Schedule>()]),
      wanted: 'between 0 and 1, "decay" or a function',
    },
    'the chance that an individual mutates, or "decay"',
    0.1,
  ),
  elitism: setting(whole(0), "how many of an island's best always survive (default: 5%)"),
  suggestions: setting<readonly Suggestion[]>(
    { schema: z.custom(Array.isArray), wanted: "a list of genomes or of { genes, fitness }", placeholder: "json" },
    "genomes for the first population",
    [],
  ),
  islands: setting(whole(1, MAX_ISLANDS), "populations that evolve apart", 1),
  migrationRate: setting(rate, "the share of an island that migrates", 0.1),
  migrationInterval: setting(whole(1), "generations in an epoch", 10),
  migrationLag: setting(whole(0, MAX_MIGRATION_LAG), "epochs that migrants are under way", 0),
  topology: setting(choice(TOPOLOGIES), TOPOLOGIES.join(", "), "ring"),
  localSearch: setting<LocalSearchChoice>(
    {
      schema: z.custom((value) => ["boolean", "string", "object"].includes(typeof value)),
      wanted: "true, a method's name, or { method, probability, pressure, maxIterations }",
      placeholder: "[method]",
    },
    "improve individuals now and then, and the best at the end; takes a method's name, or JSON",
    null,
  ),
  cache: setting(toggle, "the fitness is deterministic, so score no genome twice", false),
  noisy: setting(toggle, "score the survivors afresh in each generation", false),
  timeout: setting(orOff(seconds), "fail an evaluation that takes longer", null),
  onError: setting(choice(["skip", "stop"]), "when the fitness throws: skip the genome, or stop the run", "skip"),
};

/**
 * These settings came after the first release. Each states as `before` the value that leaves an older stored run as it
 * was, which need not be its default: `name: { ...setting(toggle, "the help", true), before: false }`.
 */
export const ADDED_SETTINGS = {
  parallel: {
    ...setting(
      orOff(whole(1, MAX_PARALLEL)),
      "evaluations to keep in flight, with no wait at the end of a generation; auto picks it from the workers",
      null,
    ),
    before: null,
  },
  countInfeasible: {
    ...setting(
      toggle,
      "a genome that constraints rules out costs an evaluation; --no-count-infeasible makes it free",
      true,
    ),
    before: true,
  },
} satisfies Record<string, Declaration & { before: string | number | boolean | null }>;

/** Every setting is declared once: its type, check, default, flag and help all come from here. */
export const DECLARATIONS = { ...FIRST_SETTINGS, ...ADDED_SETTINGS };

export type SettingName = keyof typeof DECLARATIONS;

type Declared = { [Name in SettingName]: z.infer<(typeof DECLARATIONS)[Name]["schema"]> };

/** Full settings have every default filled in. */
export type FullSettings = Omit<Declared, "localSearch"> & { localSearch: LocalSearch | null };

/** The settings and the problem decide the result. `X` is a genome as the fitness gets it. */
export type Settings<X = number[]> = Partial<Omit<Declared, "crossover" | "mutation" | "suggestions">> & {
  crossover?: string | NamedOperator | CrossoverFunction<X>;
  mutation?: string | NamedOperator | MutationFunction<X>;
  suggestions?: readonly Suggestion<X>[];
};

/** Other libraries, the R package GA first, have these names for our settings. */
export const OTHER_NAMES: Readonly<Record<string, string>> = {
  popSize: "population",
  populationSize: "population",
  maxiter: "generations",
  maxIter: "generations",
  maxGenerations: "generations",
  iterations: "generations",
  run: "stall",
  maxFitness: "target",
  pcrossover: "crossoverRate",
  pmutation: "mutationRate",
  numIslands: "islands",
  optim: "localSearch",
  optimArgs: "localSearch",
  budget: "maxEvaluations",
  evaluations: "maxEvaluations",
};
