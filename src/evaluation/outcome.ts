import { isList, RunError, show } from "../errors.js";
import { explainFailure, explainThrow, Fault } from "../failure.js";
import { shownGenes } from "../genome/genome.js";
import { LEAST_FEASIBLE } from "../population/feasibility.js";
import { FAILED, fingerprint, orient } from "../population/population.js";
import { Verdict } from "../problem/constraints.js";
import type { Plan } from "../problem/plan.js";
import type { FitnessContext } from "../problem/problem.js";
import { Random } from "../random/random.js";
import type { Batch } from "./request.js";

/** Most fitness functions use no context, so its parts are made only when they are asked for. */
export class EvaluationContext implements FitnessContext {
  private draw: (() => number) | undefined = undefined;
  private controller: AbortController | undefined = undefined;

  constructor(
    private readonly seed: number,
    private readonly island: number,
    private readonly evaluation: number,
  ) {}

  get random(): () => number {
    if (!this.draw) {
      const stream = Random.of(this.seed, this.island, this.evaluation);
      this.draw = () => stream.double();
    }
    return this.draw;
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    return this.controller.signal;
  }

  abort(): void {
    this.controller ??= new AbortController();
    this.controller.abort();
  }
}

/** With `cache`, a genome must get the same score whoever asks for it first, so its stream comes from its genes. */
export function contextFor({ settings }: Plan, batch: Batch, index: number): EvaluationContext {
  const { seed, cache } = settings;
  if (!cache) return new EvaluationContext(seed, batch.island, batch.firstEvaluation + index);
  return new EvaluationContext(
    seed,
    -1,
    fingerprint(batch.population.genes, batch.rows[index] * batch.length, batch.length),
  );
}

/** Enters what the fitness returned for one genome. */
export function enterScore(plan: Plan, batch: Batch, index: number, score: unknown): void {
  const merit = typeof score === "number" ? orient(plan.goal, score) : FAILED;
  if (merit > FAILED) batch.succeed(index, plan.constrained ? Math.max(merit, LEAST_FEASIBLE) : merit);
  else if (score instanceof Verdict) enterVerdict(plan, batch, index, score);
  else if (typeof score === "number" || score === null) batch.fail(index, false, () => `returned ${score}`);
  else endRun(plan, batch, index, `returned ${show(score)}, but must return a number`);
}

function enterVerdict(plan: Plan, batch: Batch, index: number, { merit, fault, thrown }: Verdict): void {
  if (!fault) batch.succeed(index, merit);
  else if (thrown) enterThrow(plan, batch, index, fault);
  else batch.fail(index, false, () => fault.message);
}

export function enterThrow(plan: Plan, batch: Batch, index: number, thrown: unknown): void {
  if (plan.settings.onError === "stop" || (thrown instanceof Fault && thrown.fatal))
    endRun(plan, batch, index, explainThrow(thrown), thrown);
  else batch.fail(index, true, () => explainThrow(thrown));
}

export function enterTimeout({ settings }: Plan, batch: Batch, index: number): void {
  batch.fail(index, false, () => `took longer than the timeout of ${settings.timeout} s`);
}

/** Enters the scores of the genomes from `start` to `end - 1`, which `source` gave all at once. */
export function enterScores(
  plan: Plan,
  batch: Batch,
  start: number,
  end: number,
  scores: unknown,
  source: string,
): void {
  if (!isList(scores) || scores.length !== end - start) {
    const got = isList(scores) ? `${scores.length} scores` : show(scores);
    batch.abandon(new RunError(`${source} ${got} for ${end - start} genomes, but there must be one score for each`));
    return;
  }
  for (let index = start; index < end; index++) enterScore(plan, batch, index, scores[index - start]);
}

function endRun({ space }: Plan, batch: Batch, index: number, what: string, cause?: unknown): void {
  batch.abandon(
    new RunError(explainFailure({ genes: shownGenes(space, batch.genome(index)), cause: what }), { cause }),
  );
}
