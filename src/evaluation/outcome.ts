// Turns what a fitness returned or threw into an evaluation, and enters it.
import { isList, show } from "../errors.js";
import { explainFailure, explainThrow, Fault } from "../failure.js";
import { shownGenes } from "../genome/genome.js";
import { LEAST_FEASIBLE } from "../population/feasibility.js";
import { FAILED, orient } from "../population/population.js";
import { Verdict } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import type { Batch } from "./batch.js";

import type { EvaluationFailure } from "./evaluation.js";

export function enterScore(plan: Plan, batch: Batch, index: number, score: unknown): void {
  const merit = typeof score === "number" ? orient(plan.goal, score) : FAILED;
  if (merit > FAILED) batch.enterMerit(index, plan.constrained ? Math.max(merit, LEAST_FEASIBLE) : merit);
  else if (score instanceof Verdict) enterVerdict(plan, batch, index, score);
  else if (typeof score === "number" || score === null)
    enterFailure(batch, index, { kind: "returned", cause: `returned ${score}` });
  else enterFatal(plan, batch, index, `returned ${show(score)}, but must return a number`);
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
