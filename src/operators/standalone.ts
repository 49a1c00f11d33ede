import { checkGenes, checkGenome } from "../genome.js";
import { FAILED, genesAt, orient } from "../population.js";
import { Random } from "../random.js";
import { buildOperator, checkOperator, type NamedOperator, type OperatorKind, type Operators } from "./catalog.js";
import type { CrossoverFunction, MutationFunction, OperatorContext, SelectionFunction } from "./custom.js";
import type { Scope } from "./scope.js";

/** Builds the operator for the context's genome on first use, and gives each call a stream drawn from the context's. */
function prepare<Kind extends OperatorKind>(
  kind: Kind,
  choice: string | NamedOperator,
): (context: OperatorContext) => [Operators[Kind], Scope] {
  let built: { context: OperatorContext; operator: Operators[Kind]; space: Scope["space"] } | undefined;
  return (context) => {
    if (built?.context.genome !== context.genome || built.context.goal !== context.goal) {
      const space = checkGenome(context.genome);
      const checked = checkOperator(kind, kind, choice, space.type);
      built = { context, space, operator: buildOperator(kind, checked, space.length, context.goal) };
    }
    const random = Random.of(Math.floor(context.random() * 2 ** 53));
    return [built.operator, { space: built.space, random, generation: context.generation, progress: context.progress }];
  };
}

/** A built-in selection in the form of a user's own, to call or to combine. */
export function selection(choice: string | NamedOperator): SelectionFunction {
  const ready = prepare("selection", choice);
  return (scores, context) => {
    const [select, scope] = ready(context);
    const merits = Float64Array.from(scores, (score) => (Number.isNaN(score) ? FAILED : orient(context.goal, score)));
    const chosen = new Int32Array(scores.length);
    if (scores.length > 1) select(merits, chosen, scope);
    return [...chosen];
  };
}

/** A built-in crossover in the form of a user's own, to call or to combine. */
export function crossover(choice: string | NamedOperator): CrossoverFunction {
  const ready = prepare("crossover", choice);
  return (a, b, context) => {
    const [cross, scope] = ready(context);
    const { length } = scope.space;
    const parents = Float64Array.from([...checkGenes("a", a, scope.space), ...checkGenes("b", b, scope.space)]);
    const children = new Float64Array(2 * length);
    cross(parents, 0, length, children, 0, scope);
    return [genesAt(children, 0, length), genesAt(children, length, length)];
  };
}

/** A built-in mutation in the form of a user's own, to call or to combine. */
export function mutation(choice: string | NamedOperator): MutationFunction {
  const ready = prepare("mutation", choice);
  return (x, context) => {
    const [mutate, scope] = ready(context);
    const genes = Float64Array.from(checkGenes("x", x, scope.space));
    mutate(genes, 0, scope);
    return [...genes];
  };
}
