import { isList } from "./errors.js";
import { explainThrow } from "./failure.js";
import type { Problem } from "./problem.js";
import { type Asking, Call } from "./request.js";

export interface Description {
  /** What the problem's `describe` made of the genome, as JSON would hold it. */
  decoded?: unknown;
  /** Why there is no `decoded`. A fault in `describe` must not cost the result. */
  describeError?: string;
}

export function* describeGenome(problem: Problem, genes: number[]): Asking<Description> {
  if (!problem.describe) return {};
  const call = new Call(() => problem.describe?.(genes));
  yield call;
  try {
    if ("thrown" in call.outcome) throw call.outcome.thrown;
    const json = JSON.stringify(call.outcome.value, plain);
    return json === undefined ? {} : { decoded: JSON.parse(json) };
  } catch (thrown) {
    return { describeError: `describe ${explainThrow(thrown)}` };
  }
}

function plain(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set || (isList(value) && !Array.isArray(value)) ? [...(value as Iterable<unknown>)] : value;
}
