import { badValue, InputError, isList, RunError, show } from "../errors.js";
import { explainThrow } from "../failure.js";
import { mendGenes, type Space, shownGenes } from "../genome/genome.js";
import { encodeSlopes } from "../genome/mixed.js";
import { type Chart, chartsAsJson } from "../problem/charts.js";
import type { Plan } from "../problem/plan.js";
import { isRecord } from "../validation/checks.js";
import { readOutputs } from "./outputs.js";

/** "fitness" is called for the best of a run that `constraints` ruled out, since the search never scored that genome. */
export const CALL_NAMES = ["describe", "fitness", "charts", "gradient", "improve"] as const;
export type CallName = (typeof CALL_NAMES)[number];

/** An outcome is plain data, so that any worker can give one: numbers, JSON, or a sentence on what went wrong. */
export interface CallOutcome {
  numbers?: number[];
  json?: string;
  fault?: string;
}

/** A search asks in this form for a call of one of the problem's other functions, which may take its time or throw. */
export class Call {
  started = false;
  done = false;
  outcome: CallOutcome = {};
  onDone: (() => void) | undefined = undefined;

  /** The island and its count of evaluations name the call's random stream. */
  constructor(
    readonly name: CallName,
    readonly genes: number[],
    readonly island: number,
    readonly evaluation: number,
  ) {}

  end(outcome: CallOutcome): void {
    this.outcome = outcome;
    this.done = true;
    this.onDone?.();
  }

  /** Gives the numbers that the call returned. A fault here would come again and again, so it ends the run. */
  numbers(space: Space): number[] {
    const { numbers, fault } = this.outcome;
    if (numbers) return numbers;
    throw new RunError(`for the genome ${show(shownGenes(space, this.genes))}, ${fault}`);
  }
}

/** Checks what the problem's function returned. */
export function outcomeOf(plan: Plan, { name, genes }: Call, value: unknown): CallOutcome {
  const { space } = plan;
  try {
    if (name === "describe") return { json: JSON.stringify(value, plain) };
    if (name === "charts") return { json: chartsAsJson(value) };
    if (name === "improve") return { numbers: mendGenes("the result of improve", value, space) };
    if (name === "fitness") return outcomeOfScore(plan, value);
    if (space.fields) return { numbers: encodeSlopes(value, space.fields, genes) };
    const numbers = isList(value) && value.length === space.length ? Array.from(value) : undefined;
    if (numbers?.every((slope) => typeof slope === "number")) return { numbers };
    throw badValue("the result of gradient", value, `a list of ${space.length} numbers`);
  } catch (error) {
    return error instanceof InputError ? { fault: error.message } : outcomeOfThrow(name, error);
  }
}

function outcomeOfScore(plan: Plan, value: unknown): CallOutcome {
  const [first] = plan.objectives;
  const outputs = first && isRecord(value) ? readOutputs(plan, value).outputs : undefined;
  const score = first ? outputs?.[first.name] : value;
  return {
    numbers: [typeof score === "number" ? score + 0 : Number.NaN],
    ...(outputs && { json: JSON.stringify(outputs) }),
  };
}

export function outcomeOfThrow(name: CallName, thrown: unknown): CallOutcome {
  return { fault: `${name} ${explainThrow(thrown)}` };
}

function plain(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set || (isList(value) && !Array.isArray(value)) ? [...(value as Iterable<unknown>)] : value;
}

export interface Description {
  /** The problem's `describe` made this of the genome, as JSON would hold it. */
  decoded?: unknown;
  /** The error says why there is no `decoded`. A fault in `describe` must not cost the result. */
  describeError?: string;
  /** The problem made these charts of the genome. If it could not, the next field says why. */
  charts?: Chart[];
  chartsError?: string;
}

export function descriptionFrom({ json, fault }: CallOutcome): Description {
  if (fault !== undefined) return { describeError: fault };
  return json === undefined ? {} : { decoded: JSON.parse(json) };
}

export function chartsFrom({ json, fault }: CallOutcome): Description {
  if (fault !== undefined) return { chartsError: fault };
  return json === undefined ? {} : { charts: JSON.parse(json) };
}
