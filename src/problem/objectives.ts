// A problem's `objectives` and `subjectTo` say what its named outputs mean, and are checked here.
import { badValue, InputError, oneOf } from "../errors.js";
import type { Goal } from "../population/population.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { MAX_OBJECTIVES, MAX_OUTPUTS } from "../validation/limits.js";

export interface Objective {
  name: string;
  goal: Goal;
}

/** An output may be equal to its bound. */
export interface Bounds {
  min?: number;
  max?: number;
}

/** A limit is one side, `min` or `max`, of an entry of `subjectTo`. */
export interface Limit {
  name: string;
  side: "min" | "max";
  bound: number;
}

/** Both lists are empty where a score is a plain number. */
export interface Criteria {
  objectives: readonly Objective[];
  limits: readonly Limit[];
}

/** The criteria are stored in this form, as the user wrote them. */
export interface StatedCriteria {
  /** These are the outputs to optimise, where the fitness returns a record. `goal` is that of the first. */
  objectives?: Record<string, Goal>;
  subjectTo?: Record<string, Bounds>;
}

export const GOALS: readonly string[] = ["maximize", "minimize"];
const SIDES = ["min", "max"] as const;
const OTHER_SIDES = { lower: "min", upper: "max", minimum: "min", maximum: "max", atLeast: "min", atMost: "max" };

export function checkCriteria({ objectives, subjectTo, goal }: Record<string, unknown>): Criteria {
  if (objectives === undefined) {
    if (subjectTo === undefined) return { objectives: [], limits: [] };
    throw new InputError(
      'the problem has subjectTo, which needs objectives to name the output to optimise, such as { mass: "minimize" }',
    );
  }
  if (goal !== undefined)
    throw new InputError("the problem has goal and objectives, but each objective has its own goal; leave out goal");
  return { objectives: checkObjectives(objectives), limits: subjectTo === undefined ? [] : checkLimits(subjectTo) };
}

function entriesOf(field: string, value: unknown, example: string, most: number): [string, unknown][] {
  if (!isRecord(value) || value instanceof Map)
    throw badValue(field, value, `an object with the names of outputs as its keys, such as ${example}`);
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  if (entries.length > most) throw new InputError(`${field} names ${entries.length} outputs, but may name ${most}`);
  for (const [name] of entries) {
    if (name === "" || name === "__proto__") throw badValue(`a name in ${field}`, name, "another name");
  }
  return entries;
}

function checkObjectives(value: unknown): Objective[] {
  const example = '{ mass: "minimize" }';
  const entries = entriesOf("objectives", value, example, MAX_OBJECTIVES);
  if (entries.length === 0) throw badValue("objectives", value, `at least one output and its goal, such as ${example}`);
  return entries.map(([name, goal]) => {
    if (!GOALS.includes(goal as string)) throw badValue(`objectives.${name}`, goal, oneOf(GOALS));
    return { name, goal: goal as Goal };
  });
}

function checkLimits(value: unknown): Limit[] {
  return entriesOf("subjectTo", value, "{ stress: { max: 250 } }", MAX_OUTPUTS).flatMap(([name, bounds]) => {
    const field = `subjectTo.${name}`;
    const wanted = "{ min }, { max } or { min, max }";
    if (!isRecord(bounds)) throw badValue(field, bounds, wanted);
    refuseUnknownFields(field, bounds, SIDES, OTHER_SIDES);
    const limits = SIDES.filter((side) => bounds[side] !== undefined).map((side): Limit => {
      if (!Number.isFinite(bounds[side])) throw badValue(`${field}.${side}`, bounds[side], "a finite number");
      return { name, side, bound: (bounds[side] as number) + 0 };
    });
    if (limits.length === 0) throw badValue(field, bounds, wanted);
    if (limits.length === 2 && limits[0].bound > limits[1].bound)
      throw badValue(`${field}.min`, bounds.min, `at most its max, ${bounds.max}`);
    return limits;
  });
}

export function statedCriteria({ objectives, limits }: Criteria): StatedCriteria {
  const boundsOf = (name: string): Bounds =>
    Object.fromEntries(limits.filter((limit) => limit.name === name).map(({ side, bound }) => [side, bound]));
  return {
    ...(objectives.length > 0 && { objectives: Object.fromEntries(objectives.map(({ name, goal }) => [name, goal])) }),
    ...(limits.length > 0 && { subjectTo: Object.fromEntries(limits.map(({ name }) => [name, boundsOf(name)])) }),
  };
}

export function criteriaOf({ objectives, subjectTo }: StatedCriteria): Criteria {
  return checkCriteria({ objectives, subjectTo });
}
