// The functions here read the record that a fitness returned, and weigh it by the problem's objectives and limits.

import { show } from "../errors.js";
import type { Output, Outputs } from "../outputs.js";
import { LEAST_FEASIBLE, meritOfViolation } from "../population/feasibility.js";
import { FAILED, orient } from "../population/population.js";
import type { Criteria, Limit } from "../problem/objectives.js";
import { formatCount } from "../validation/format-count.js";
import { MAX_OUTPUT_CHARACTERS, MAX_OUTPUTS } from "../validation/limits.js";
import { closestName } from "../validation/spelling.js";

export type { Outputs };

/** A reading is a checked record. It has a `cause` if it is no valid score, and that completes "the fitness ...". */
export interface Reading {
  outputs?: Outputs;
  cause?: string;
  /** The record looks like a mistake in the fitness, and not like a genome that has no score. */
  mistaken?: boolean;
}

const LONE_SURROGATE = /\p{Surrogate}/gu;

/** Copies the record into the form that it would have after a trip over the network, and checks it. */
export function readOutputs(criteria: Criteria, record: Record<string, unknown>): Reading {
  const outputs: Record<string, Output> = {};
  const names = Object.keys(record);
  if (names.length > MAX_OUTPUTS) return mistake(`returned ${names.length} outputs, but may return ${MAX_OUTPUTS}`);
  let characters = 0;
  for (const name of names) {
    const value = record[name];
    characters += name.length + (typeof value === "string" ? value.length : 0);
    if (characters > MAX_OUTPUT_CHARACTERS) {
      const most = formatCount(MAX_OUTPUT_CHARACTERS);
      return mistake(`returned outputs whose names and strings pass the limit of ${most} characters at ${show(name)}`);
    }
    if (name === "__proto__") return mistake("returned an output named __proto__, which needs another name");
    if (typeof value === "number") outputs[name] = Number.isNaN(value) ? null : value + 0;
    else if (typeof value === "string") outputs[name] = value.replace(LONE_SURROGATE, "\ufffd");
    else if (typeof value === "boolean" || value === null) outputs[name] = value;
    else if (value !== undefined)
      return mistake(`returned ${show(value)} as ${name}, but an output must be a number, a string, a boolean or null`);
  }
  return firstFault(criteria, outputs, record) ?? { outputs };
}

function mistake(cause: string, outputs?: Outputs): Reading {
  return { ...(outputs && { outputs }), cause, mistaken: true };
}

function firstFault(criteria: Criteria, outputs: Outputs, record: Record<string, unknown>): Reading | undefined {
  const { objectives, limits } = criteria;
  for (const { name, goal } of objectives) {
    const value = outputs[name];
    // A front has no place for an infinity, even of the better sign.
    const valid =
      typeof value === "number" && (objectives.length > 1 ? Number.isFinite(value) : orient(goal, value) > FAILED);
    if (!valid) return faultOf(name, outputs, record);
  }
  for (const { name } of limits) if (typeof outputs[name] !== "number") return faultOf(name, outputs, record);
  return undefined;
}

function faultOf(name: string, outputs: Outputs, record: Record<string, unknown>): Reading {
  if (!Object.hasOwn(outputs, name)) {
    const similar = closestName(name, Object.keys(outputs));
    return mistake(`returned no output ${show(name)}${similar ? `, but one named ${show(similar)}` : ""}`, outputs);
  }
  const cause = `returned ${show(record[name])} as ${name}`;
  const numeric = outputs[name] === null || typeof outputs[name] === "number";
  return numeric ? { outputs, cause } : mistake(`${cause}, which must be a number`, outputs);
}

// The functions below take the outputs of a valid score.

/** Gives an objective as a merit, so that higher is better, whether or not the outputs meet their limits. */
export function objectiveMerit({ objectives }: Criteria, outputs: Outputs, objective = 0): number {
  const { name, goal } = objectives[objective];
  return orient(goal, outputs[name] as number);
}

/** Gives all objectives, each turned so that lower is better. */
export function costsOf({ objectives }: Criteria, outputs: Outputs): number[] {
  return objectives.map(({ name, goal }) => 0 - orient(goal, outputs[name] as number));
}

/** Says how far inside the limit its output lies, in the output's own unit. It is below 0 where the limit is broken. */
export function margin({ name, side, bound }: Limit, outputs: Outputs): number {
  const value = outputs[name] as number;
  return side === "max" ? bound - value : value - bound;
}

/** Gives the first objective's merit, or that of the total violation where a limit is broken. */
export function meritOfOutputs(plan: Criteria & { constrained: boolean }, outputs: Outputs): number {
  let violation = 0;
  for (const limit of plan.limits) violation += Math.max(0, -margin(limit, outputs));
  if (violation > 0) return meritOfViolation(violation);
  const merit = objectiveMerit(plan, outputs);
  return plan.constrained ? Math.max(merit, LEAST_FEASIBLE) : merit;
}
