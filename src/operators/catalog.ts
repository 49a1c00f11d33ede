import { badValue, oneOf } from "../errors.js";
import type { GenomeType } from "../genome/genome.js";
import type { Goal } from "../population/population.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { blend, laplace, localArithmetic, singlePoint, uniformCrossover, wholeArithmetic } from "./gene-crossover.js";
import { around, creep, flip, nonUniform, power, uniformMutation } from "./gene-mutation.js";
import { cycle, order, partiallyMatched, position } from "./permutation-crossover.js";
import { displacement, insertion, inversion, scramble, swap } from "./permutation-mutation.js";
import { linearRank, nonlinearRank, tournament } from "./rank-selection.js";
import type { Crossover, Mutation, Selection } from "./scope.js";
import { linearScaling, roulette, sigma } from "./score-selection.js";

/** A user names a built-in operator with its parameters in this form, such as `{ name: "tournament", k: 3 }`. */
export interface NamedOperator {
  name: string;
  [parameter: string]: string | number;
}

export interface Operators {
  selection: Selection;
  crossover: Crossover;
  mutation: Mutation;
}
export type OperatorKind = keyof Operators;

interface Parameter {
  fallback: number;
  least: number;
  most: number;
  whole?: boolean;
}

interface Entry<Operator> {
  parameters?: Record<string, Parameter>;
  build(parameters: Record<string, number>, length: number, goal: Goal): Operator;
}

const CATALOG: { [Kind in OperatorKind]: Record<string, Entry<Operators[Kind]>> } = {
  selection: {
    "linear-rank": { build: () => linearRank },
    "nonlinear-rank": { parameters: { q: { fallback: 0.25, least: 0, most: 1 } }, build: ({ q }) => nonlinearRank(q) },
    roulette: { build: (_, _length, goal) => roulette(goal) },
    tournament: {
      parameters: { k: { fallback: 3, least: 1, most: 1000, whole: true } },
      build: ({ k }) => tournament(k),
    },
    "linear-scaling": { build: linearScaling },
    sigma: { build: sigma },
  },
  crossover: {
    "single-point": { build: (_, length) => singlePoint(length) },
    uniform: { build: () => uniformCrossover },
    "whole-arithmetic": { build: () => wholeArithmetic },
    "local-arithmetic": { build: () => localArithmetic },
    blend: { parameters: { alpha: { fallback: 0.5, least: 0, most: 10 } }, build: ({ alpha }) => blend(alpha) },
    laplace: {
      parameters: { location: { fallback: 0, least: -10, most: 10 }, scale: { fallback: 0.15, least: 0, most: 10 } },
      build: ({ location, scale }) => laplace(location, scale),
    },
    order: { build: (_, length) => order(length) },
    "partially-matched": { build: (_, length) => partiallyMatched(length) },
    cycle: { build: (_, length) => cycle(length) },
    position: { build: (_, length) => position(length) },
  },
  mutation: {
    flip: { build: () => flip },
    uniform: { build: () => uniformMutation },
    "non-uniform": { build: () => nonUniform },
    around: { build: () => around },
    power: {
      parameters: { exponent: { fallback: 10, least: 0, most: 1000 } },
      build: ({ exponent }) => power(exponent),
    },
    creep: { build: () => creep },
    inversion: { build: () => inversion },
    insertion: { build: () => insertion },
    swap: { build: () => swap },
    displacement: { build: () => displacement },
    scramble: { build: () => scramble },
  },
};

const selections = (first: string): string[] => [...new Set([first, ...Object.keys(CATALOG.selection)])];

/** These operators serve each genome. The first of each list is the default. */
export const OPERATOR_NAMES: Record<GenomeType, Record<OperatorKind, string[]>> = {
  binary: { selection: selections("linear-rank"), crossover: ["single-point", "uniform"], mutation: ["flip"] },
  real: {
    selection: selections("linear-scaling"),
    crossover: ["local-arithmetic", "whole-arithmetic", "blend", "laplace", "single-point", "uniform"],
    mutation: ["uniform", "non-uniform", "around", "power"],
  },
  integer: {
    selection: selections("linear-rank"),
    crossover: ["uniform", "single-point", "laplace"],
    mutation: ["uniform", "creep", "power"],
  },
  permutation: {
    selection: selections("linear-rank"),
    crossover: ["order", "partially-matched", "cycle", "position"],
    mutation: ["inversion", "insertion", "swap", "displacement", "scramble"],
  },
  mixed: {
    selection: selections("linear-rank"),
    crossover: ["blend", "laplace", "uniform", "single-point"],
    mutation: ["uniform", "non-uniform", "power"],
  },
};

/** Checks a choice of operator against the genome, and fills in its parameters. One with none stays a name. */
export function checkOperator(
  field: string,
  kind: OperatorKind,
  choice: unknown,
  type: GenomeType,
): string | NamedOperator {
  const names = OPERATOR_NAMES[type][kind];
  const { name, ...given } = isRecord(choice) ? choice : { name: choice ?? names[0] };
  if (typeof name !== "string" || !names.includes(name)) {
    throw badValue(isRecord(choice) ? `${field}.name` : field, name, `${oneOf(names)} for ${type} genomes`);
  }
  const { parameters } = CATALOG[kind][name];
  refuseUnknownFields(field, given, Object.keys(parameters ?? {}), kind === "selection" ? { size: "k" } : {});
  if (!parameters) return name;
  const named: NamedOperator = { name };
  for (const [key, { fallback, least, most, whole }] of Object.entries(parameters)) {
    const value = given[key] ?? fallback;
    if (typeof value !== "number" || !(value >= least && value <= most) || (whole && !Number.isInteger(value))) {
      throw badValue(`${field}.${key}`, value, `${whole ? "a whole number " : ""}between ${least} and ${most}`);
    }
    named[key] = value;
  }
  return named;
}

/** Builds an operator that `checkOperator` has passed. */
export function buildOperator<Kind extends OperatorKind>(
  kind: Kind,
  choice: string | NamedOperator,
  length: number,
  goal: Goal,
): Operators[Kind] {
  const { name, ...parameters } = typeof choice === "string" ? { name: choice } : choice;
  return CATALOG[kind][name].build(parameters as Record<string, number>, length, goal);
}
