// Turns what a fitness returned or threw into an evaluation, and enters it.

import { badValue, isList, show } from "../errors.js";
import { explainFailure, explainThrow, Fault } from "../failure.js";
import { shownGenes } from "../genome/genome.js";
import { LEAST_FEASIBLE } from "../population/feasibility.js";
import { FAILED, orient } from "../population/population.js";
import { Verdict } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import { isRecord } from "../validation/checks.js";
import type { Batch } from "./batch.js";
import type { EvaluationFailure } from "./evaluation.js";
import { isPromise } from "./functions.js";
import { meritOfOutputs, type Outputs, readOutputs } from "./outputs.js";

export function enterScore(plan: Plan, batch: Batch, index: number, score: unknown): void {
  const named = plan.objectives.length > 0;
  const merit = typeof score === "number" && !named ? orient(plan.goal, score) : FAILED;
  if (merit > FAILED) batch.enterMerit(index, plan.constrained ? Math.max(merit, LEAST_FEASIBLE) : merit);
  else if (score instanceof Verdict) enterVerdict(plan, batch, index, score);
  else if (named && isRecord(score) && !isPromise(score)) enterOutputs(plan, batch, index, score);
  else if (score === null || (named ? isNoNumber(score) : typeof score === "number"))
    enterFailure(batch, index, { kind: "returned", cause: `returned ${score}` });
  else enterFatal(plan, batch, index, `returned ${show(score)}, but must return ${scoreWanted(plan, score)}`);
}

/** Refuses a score from a caller that would end the run if a fitness had returned it. */
export function checkScore(plan: Plan, field: string, score: unknown): void {
  const fits =
    plan.objectives.length > 0
      ? (isRecord(score) && !isPromise(score)) || isNoNumber(score)
      : typeof score === "number";
  if (!fits && score !== null) throw badValue(field, score, `${scoreWanted(plan, score)}, or null for a failed score`);
}

/** In place of a record, NaN or an infinity says that the genome has no score. */
function isNoNumber(score: unknown): boolean {
  return typeof score === "number" && !Number.isFinite(score);
}

/** Says what a score must be, for a message about one that is something else. */
function scoreWanted({ objectives }: Plan, score: unknown): string {
  if (objectives.length > 0)
    return `a record of outputs, such as { ${objectives.map(({ name }) => `${name}: 1.5`).join(", ")} }`;
  if (isList(score) && score.length > 1)
    return 'a number. For several objectives, return { cost, gain } and set objectives: { cost: "minimize", gain: "maximize" }';
  return isRecord(score) ? "a number, unless the problem's objectives name the outputs to optimise" : "a number";
}

/** A mistaken record counts as a throw, so that a misspelt name ends the run after its first population. */
function enterOutputs(plan: Plan, batch: Batch, index: number, record: Record<string, unknown>): void {
  const { outputs, cause, mistaken } = readOutputs(plan, record);
  const id = batch.idOf(index);
  if (cause === undefined) batch.enter({ id, merit: meritOfOutputs(plan, outputs as Outputs), outputs });
  else if (mistaken && plan.settings.onError === "stop") enterFatal(plan, batch, index, cause);
  else
    batch.enter({
      id,
      merit: FAILED,
      failure: { kind: mistaken ? "threw" : "returned", cause },
      ...(outputs && { outputs }),
    });
}

function enterVerdict(plan: Plan, batch: Batch, index: number, { merit, fault, thrown }: Verdict): void {
  if (!fault) batch.enterMerit(index, merit);
  else if (thrown) enterThrow(plan, batch, index, fault);
  else enterFailure(batch, index, { kind: "returned", cause: fault.message });
}

export function enterThrow(plan: Plan, batch: Batch, index: number, thrown: unknown): void {
  if (plan.settings.onError === "stop" || (thrown instanceof Fault && thrown.fatal))
    enterFatal(plan, batch, index, explainThrow(thrown), thrown);
  else enterFailure(batch, index, new Throw(thrown));
}

export function enterTimeout({ settings }: Plan, batch: Batch, index: number): void {
  enterFailure(batch, index, { kind: "timeout", cause: `took longer than the timeout of ${settings.timeout} s` });
}

/** Enters the scores of the genomes from `start` to `end - 1`, which one call of `fitnessBatch` gave. */
export function enterScores(plan: Plan, batch: Batch, start: number, end: number, scores: unknown): void {
  if (isList(scores) && scores.length === end - start) {
    for (let index = start; index < end; index++) enterScore(plan, batch, index, scores[index - start]);
    return;
  }
  const got = isList(scores) ? `${scores.length} scores` : show(scores);
  const cause = `fitnessBatch returned ${got} for ${end - start} genomes, but there must be one score for each`;
  enterFailure(batch, start, { kind: "fatal", cause });
}

function enterFatal({ space }: Plan, batch: Batch, index: number, what: string, thrown?: unknown): void {
  const cause = explainFailure({ genes: shownGenes(space, batch.genome(index)), cause: what });
  enterFailure(batch, index, { kind: "fatal", cause, thrown });
}

function enterFailure(batch: Batch, index: number, failure: EvaluationFailure): void {
  batch.enter({ id: batch.idOf(index), merit: FAILED, failure });
}

/** Reading a stack is slow, so a throw is put in words only when someone asks for its cause. */
class Throw implements EvaluationFailure {
  readonly kind = "threw";
  private explained: string | undefined = undefined;

  constructor(readonly thrown: unknown) {}

  get cause(): string {
    this.explained ??= explainThrow(this.thrown);
    return this.explained;
  }
}
