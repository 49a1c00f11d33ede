import { badValue, isList, oneOf } from "../errors.js";
import { checkGenes, checkGenome, type Genome, type Space } from "../genome/genome.js";
import { FAILED, type Goal, orient } from "../population/population.js";
import { Random } from "../random/random.js";
import { isRecord } from "../validation/checks.js";
import { buildOperator, checkOperator, type NamedOperator, type OperatorKind, type Operators } from "./catalog.js";
import {
  type CrossoverFunction,
  type MutationFunction,
  type OperatorContext,
  type SelectionFunction,
  shownAt,
} from "./custom.js";
import type { Scope } from "./scope.js";

const GOALS: Goal[] = ["maximize", "minimize"];

/** A context made by hand needs only `random` and `genome`. */
function checkContext(context: OperatorContext): Omit<OperatorContext, "random"> {
  if (!isRecord(context as unknown)) throw badValue("context", context, "an object with random and genome");
  const { random, genome, goal = "maximize", generation = 1, progress = 0 } = context;
  if (typeof random !== "function") throw badValue("context.random", random, "a function such as Math.random");
  if (!GOALS.includes(goal)) throw badValue("context.goal", goal, oneOf(GOALS));
  if (typeof progress !== "number" || !(progress >= 0 && progress <= 1)) {
    throw badValue("context.progress", progress, "between 0 and 1");
  }
  return { genome, goal, generation, progress };
}

/** The operator is built for the context's genome on first use. Each call gets a stream drawn from the context's. */
function prepare<Kind extends OperatorKind>(
  kind: Kind,
  choice: string | NamedOperator,
): (context: OperatorContext) => [Operators[Kind], Scope, Goal] {
  let built: { genome: Genome; goal: Goal; operator: Operators[Kind]; space: Space } | undefined;
  return (context) => {
    const { genome, goal, generation, progress } = checkContext(context);
    if (!built || built.genome !== genome || built.goal !== goal) {
      const space = checkGenome(genome);
      const checked = checkOperator(kind, kind, choice, space.type);
      built = { genome, goal, space, operator: buildOperator(kind, checked, space.length, goal) };
    }
    const random = Random.of(Math.floor(context.random() * 2 ** 53));
    return [built.operator, { space: built.space, random, generation, progress }, goal];
  };
}

function meritsOf(scores: unknown, goal: Goal): Float64Array {
  if (!isList(scores)) throw badValue("scores", scores, "a list of numbers");
  return Float64Array.from(scores, (score, row) => {
    if (score === null || Number.isNaN(score)) return FAILED;
    if (typeof score === "number") return orient(goal, score);
    throw badValue(`scores[${row}]`, score, "a number, or null for a failed score");
  });
}

/** Gives a built-in selection in the form of a user's own, to call or to combine. */
export function selection(choice: string | NamedOperator): SelectionFunction {
  const ready = prepare("selection", choice);
  return (scores, context) => {
    const [select, scope, goal] = ready(context);
    const merits = meritsOf(scores, goal);
    const chosen = new Int32Array(merits.length);
    if (merits.length > 1) select(merits, chosen, scope);
    return [...chosen];
  };
}

/** Gives a built-in crossover in the form of a user's own, to call or to combine. */
export function crossover<X = number[]>(choice: string | NamedOperator): CrossoverFunction<X> {
  const ready = prepare("crossover", choice);
  return (a, b, context) => {
    const [cross, scope] = ready(context);
    const { length } = scope.space;
    const parents = Float64Array.from([...checkGenes("a", a, scope.space), ...checkGenes("b", b, scope.space)]);
    const children = new Float64Array(2 * length);
    cross(parents, 0, length, children, 0, scope);
    return [shownAt(children, 0, scope.space) as X, shownAt(children, length, scope.space) as X];
  };
}

/** Gives a built-in mutation in the form of a user's own, to call or to combine. */
export function mutation<X = number[]>(choice: string | NamedOperator): MutationFunction<X> {
  const ready = prepare("mutation", choice);
  return (x, context) => {
    const [mutate, scope] = ready(context);
    const genes = Float64Array.from(checkGenes("x", x, scope.space));
    mutate(genes, 0, scope);
    return shownAt(genes, 0, scope.space) as X;
  };
}
