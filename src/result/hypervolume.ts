import { badValue, isList } from "../errors.js";
import { exactVolume } from "../pareto/hypervolume.js";
import { orient } from "../population/population.js";
import type { StatedCriteria } from "../problem/objectives.js";
import { isRecord, refuseUnknownFields } from "../validation/checks.js";
import { MAX_OBJECTIVES } from "../validation/limits.js";

/**
 * Gives the size of the region that a result's front dominates, up to the `reference`, which has the worst value of
 * interest for each objective. Larger is better. The time grows steeply with the objectives, from about six on.
 */
export function hypervolume(
  result: Pick<StatedCriteria, "objectives"> & { front?: readonly { outputs: object }[] },
  reference: Readonly<Record<string, number>>,
): number;
/** Gives the same for any points, in which every coordinate is to be minimised. */
export function hypervolume(points: readonly ArrayLike<number>[], reference: ArrayLike<number>): number;
export function hypervolume(subject: unknown, reference: unknown): number {
  if (Array.isArray(subject)) {
    const corner = numbers("the reference", reference);
    return exactVolume(
      subject.map((point, k) => numbers(`point ${k}`, point, corner.length)),
      corner,
    );
  }
  if (!isRecord(subject) || !isRecord(subject.objectives) || !Array.isArray(subject.front))
    throw badValue("the first argument of hypervolume", subject, "a result with a front, or a list of points");
  const goals = Object.entries((subject as StatedCriteria).objectives ?? {});
  const names = goals.map(([name]) => name);
  const costs = (field: string, record: unknown): number[] => {
    if (!isRecord(record)) throw badValue(field, record, `an object with a number for each of ${names.join(", ")}`);
    return goals.map(([name, goal]) => -orient(goal, finite(`${field}.${name}`, record[name])));
  };
  if (isRecord(reference)) refuseUnknownFields("reference", reference, names);
  const corner = costs("reference", reference);
  return exactVolume(
    subject.front.map((member, k) => costs(`front[${k}].outputs`, member?.outputs)),
    corner,
  );
}

function finite(field: string, value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw badValue(field, value, "a finite number");
}

function numbers(field: string, list: unknown, length?: number): number[] {
  if (!isList(list) || list.length !== (length ?? Math.max(1, Math.min(MAX_OBJECTIVES, list.length))))
    throw badValue(
      field,
      list,
      length ? `a list of ${length} numbers, as the reference is` : `a list of 1 to ${MAX_OBJECTIVES} numbers`,
    );
  return Array.from(list, (value, i) => finite(`coordinate ${i} of ${field}`, value));
}
