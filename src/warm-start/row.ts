// This file weighs one row of a warm start by the problem as it is now, whatever it was when the row was scored.
import { badValue, InputError, isList, show } from "../errors.js";
import { meritOfOutputs, readOutputs } from "../evaluation/outputs.js";
import type { Space } from "../genome/genome.js";
import type { Outputs } from "../outputs.js";
import { LEAST_FEASIBLE } from "../population/feasibility.js";
import { FAILED, orient, UNSCORED } from "../population/population.js";
import { screen } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";

/** A row of a history is such a row, and so is a result's `best`. A row with only genes is a suggestion. */
export interface WarmStartRow<X = number[]> {
  genes: X;
  /** NaN and null are failed scores, but not beside a `failure` of null. */
  fitness?: number | null;
  outputs?: Outputs | null;
  /** This says why the score failed. */
  failure?: string | null;
}

export interface Weighed {
  kind: "scored" | "failed" | "suggested" | "ruledOut";
  /** The merit is UNSCORED for a suggestion. */
  merit: number;
  outputs?: Outputs;
  cause?: string;
}

const SUGGESTED: Weighed = { kind: "suggested", merit: UNSCORED };
const failed = (cause: string, outputs?: Outputs): Weighed => ({ kind: "failed", merit: FAILED, cause, outputs });
/** A failure with this cause says nothing about the fitness. */
const NOT_CALLED = "was not called";
const OTHER_NAMES = ["score", "value", "objective", "loss", "cost"];

/** Refuses a row that could belong to no problem with these genes. Whether they are within their bounds is left open. */
export function checkRow(name: string, row: unknown, { fields, names = [], length }: Space): WarmStartRow<unknown> {
  if (!isRecord(row)) throw badValue(name, row, "an object with genes, and a fitness or outputs if they are known");
  const { genes, fitness = null, outputs = null, failure = null } = row;
  if (fields) {
    if (!isRecord(genes)) throw badValue(`${name}.genes`, genes, `an object with the fields ${show(names)}`);
    refuseUnknownFields(`${name}.genes`, genes, names);
    const lacking = fields.find((field) => !field.when && genes[field.name] === undefined);
    if (lacking) throw badValue(`${name}.genes.${lacking.name}`, undefined, "given");
  } else if (!isList(genes) || genes.length !== length || !Array.from(genes).every(Number.isFinite))
    throw badValue(`${name}.genes`, genes, `a list of ${length} numbers`);
  if (fitness !== null && typeof fitness !== "number") throw badValue(`${name}.fitness`, fitness, "a number or null");
  if (outputs !== null && !isRecord(outputs)) throw badValue(`${name}.outputs`, outputs, "a record or null");
  if (failure !== null && typeof failure !== "string") throw badValue(`${name}.failure`, failure, "text or null");
  const misnamed = row.fitness === undefined && !outputs && OTHER_NAMES.find((other) => other in row);
  if (misnamed) throw new InputError(`${name} has ${misnamed}, but a row's score must be named fitness`);
  return row as unknown as WarmStartRow<unknown>;
}

export function weigh(plan: Plan, name: string, genes: ArrayLike<number>, row: WarmStartRow<unknown>): Weighed {
  const verdict = screen(plan, genes);
  if (verdict) return verdict.fault ? failed(verdict.fault.message) : { kind: "ruledOut", merit: verdict.merit };
  const { fitness, failure } = row;
  const { objectives } = plan;
  if (failure?.startsWith(NOT_CALLED)) return SUGGESTED;
  if (objectives.length > 0 && row.outputs) return weighOutputs(plan, name, row.outputs, failure);
  if (typeof fitness !== "number" || Number.isNaN(fitness)) {
    if (failure) return failed(failure);
    return fitness === undefined || (fitness === null && failure === null) ? SUGGESTED : failed(`returned ${fitness}`);
  }
  // A row that has no outputs has the first objective as its fitness.
  if (objectives.length > 0) return weighOutputs(plan, name, { [objectives[0].name]: fitness }, failure);
  const merit = orient(plan.goal, fitness);
  if (merit === FAILED) return failed(`returned ${fitness}`);
  return { kind: "scored", merit: plan.constrained ? Math.max(merit, LEAST_FEASIBLE) : merit };
}

function weighOutputs(plan: Plan, name: string, record: Outputs, failure: string | null | undefined): Weighed {
  const { outputs, cause, mistaken } = readOutputs(plan, record);
  if (cause === undefined) return { kind: "scored", merit: meritOfOutputs(plan, outputs as Outputs), outputs };
  if (failure || !mistaken) return failed(failure || cause, outputs);
  const isLacking = (criterion: { name: string }): boolean => !Object.hasOwn(record, criterion.name);
  if (outputs && (plan.objectives.some(isLacking) || plan.limits.some(isLacking))) return SUGGESTED;
  throw new InputError(`${name} says that the fitness ${cause}`);
}
