import { badValue, InputError, isList, RunError } from "../errors.js";
import { explainThrow } from "../failure.js";
import { type Genome, mendGenes, type Space, shownGenes } from "../genome/genome.js";
import { FAILED, type Goal, genesAt, orient } from "../population/population.js";
import type { Crossover, Mutation, Scope, Selection } from "./scope.js";

/** A user's own operator is given this context. It must draw all its randomness from `random`. */
export interface OperatorContext {
  random(): number;
  readonly genome: Genome;
  readonly goal: Goal;
  /** The parents are of this generation. Generations count from 1. */
  readonly generation: number;
  /** This share of the run is done, from 0 to 1. */
  readonly progress: number;
}

/** Returns as many indices as there are scores. A failed score is NaN. An infeasible genome has a stand-in, worse than every feasible score. */
export type SelectionFunction = (scores: number[], context: OperatorContext) => number[];
export type CrossoverFunction<X = number[]> = (a: X, b: X, context: OperatorContext) => [X, X];
export type MutationFunction<X = number[]> = (x: X, context: OperatorContext) => X;

/** Runs a user's part of breeding. Whatever goes wrong in it would go wrong again, so it ends the run. */
export function guarded<T>(setting: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    const message = cause instanceof InputError ? cause.message : `settings.${setting} ${explainThrow(cause)}`;
    throw new RunError(message, { cause });
  }
}

export function shownAt(genes: Float64Array, at: number, space: Space): number[] {
  const list = genesAt(genes, at, space.length);
  return space.fields ? shownGenes(space, list) : list;
}

/** Fits users' operators, which work on ordinary arrays, to the flat population. */
export class CustomOperators {
  constructor(
    private readonly genome: Genome,
    private readonly goal: Goal,
  ) {}

  selection(select: SelectionFunction): Selection {
    return (merits, chosen, scope) =>
      guarded("selection", () => {
        const scores = Array.from(merits, (merit) => (merit === FAILED ? Number.NaN : orient(this.goal, merit)));
        const rows: unknown = select(scores, this.context(scope));
        const isRow = (row: unknown): boolean => Number.isInteger(row) && (row as number) in merits;
        if (!isList(rows) || rows.length !== chosen.length || !Array.from(rows).every(isRow)) {
          throw badValue("the result of settings.selection", rows, `${chosen.length} indices of the scores`);
        }
        chosen.set(rows as number[]);
        scope.random.shuffle(chosen, 0, chosen.length);
      });
  }

  crossover(cross: CrossoverFunction): Crossover {
    return (parents, a, b, children, c, scope) =>
      guarded("crossover", () => {
        const { length } = scope.space;
        const pair: unknown = cross(
          shownAt(parents, a, scope.space),
          shownAt(parents, b, scope.space),
          this.context(scope),
        );
        if (!isList(pair) || pair.length !== 2)
          throw badValue("the result of settings.crossover", pair, "two children");
        children.set(mendGenes("a child from settings.crossover", pair[0], scope.space), c);
        children.set(mendGenes("a child from settings.crossover", pair[1], scope.space), c + length);
      });
  }

  mutation(mutate: MutationFunction): Mutation {
    return (genes, at, scope) =>
      guarded("mutation", () => {
        const mutant = mutate(shownAt(genes, at, scope.space), this.context(scope));
        genes.set(mendGenes("the result of settings.mutation", mutant, scope.space), at);
      });
  }

  private context({ random, generation, progress }: Scope): OperatorContext {
    return { random: () => random.double(), genome: this.genome, goal: this.goal, generation, progress };
  }
}
