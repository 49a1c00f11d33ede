// This file is "auto" with `parallel`, on real and mixed genes. Several solvers share the window of evaluations in
// flight, and each waits only for its own batch. A local search from the champion goes first. The arms share the other
// places according to their success, and further solvers start when all the running ones are waiting.
import type { Evaluation } from "../../../evaluation/evaluation.js";
import type { Outputs } from "../../../evaluation/outputs.js";
import { flipSign } from "../../../local-search/objective.js";
import type { ParallelSearch, Proposal, SearchContext, Source } from "../../parallel/search.js";
import type { SearchState } from "../../strategy.js";
import { distance } from "../cube.js";
import { NormalizedProblem } from "../normalized-problem.js";
import { openingSample } from "./opening.js";
import { beginRun, freshState, POLISH, type Portfolio, type WideState } from "./runs.js";
import { nextRun } from "./schedule.js";
import { wideSchemas } from "./schema.js";
import { batchSize, pointOf, SEARCHERS } from "./solver.js";
import { endBatch, polish } from "./succession.js";

/** The first model is given at most this many suggestions and migrants, since it could not use more. */
const MOST_KNOWN = 200;

/** A proposal's note is the id of its run. */
export class WidePortfolio implements ParallelSearch<number>, Portfolio {
  static readonly schemas = wideSchemas;
  readonly problem: NormalizedProblem;
  readonly width: number;
  readonly state: WideState;

  constructor({ plan, tracker, random, width }: SearchContext, saved?: SearchState) {
    const state = saved as WideState | undefined;
    this.problem = new NormalizedProblem(plan, tracker, random, state && { ...state, scoreTable: null });
    this.width = width;
    this.state = state ?? freshState(this.problem);
  }

  propose(): Proposal<number> | undefined {
    const { state, problem } = this;
    // The opening waits until now, so that it starts from the best of the points that were admitted.
    if (state.begun === 0) beginRun(this, POLISH, openingSample(problem, this.width));
    const run = nextRun(this, state.out);
    if (!run) return undefined;
    state.out++;
    const genes = problem.genomeAt(pointOf(run.solver, run.proposed++, problem));
    return { genes, searcher: SEARCHERS[run.solver.kind], note: run.id };
  }

  take({ genes, note }: Proposal<number>, { merit, outputs, failure }: Evaluation): void {
    const { state, problem } = this;
    const run = state.runs.find(({ id }) => id === note);
    const value = flipSign(merit);
    const best = value < problem.champion.value;
    const modelled = run?.solver.kind === "model" || run?.solver.kind === "sample";
    const reading = (best || modelled) && !failure ? problem.readingOf(merit, outputs) : undefined;
    state.out--;
    if (best)
      problem.offer(
        { point: run ? pointOf(run.solver, run.values.length, problem) : problem.cube.locate(genes, 0), value },
        reading,
      );
    if (!run) return;
    if (modelled) run.readings.push(reading ?? null);
    run.lowest = Math.min(run.lowest, value);
    if (run.values.push(value) === batchSize(run.solver, problem.dimension)) endBatch(this, run);
  }

  /**
   * A migrant can become the champion, but joins no solver's population. The island that found it does the refining.
   */
  admit(genes: Float64Array, merit: number, source: Source, outputs?: Outputs): void {
    const { state, problem } = this;
    const { champion } = problem;
    const [point, value] = [problem.cube.locate(genes, 0), flipSign(merit)];
    const reading = problem.readingOf(merit, outputs);
    const elsewhere = value < champion.value && distance(point, champion.point) > 0.05;
    problem.offer({ point, value }, reading);
    if (state.separable !== null) {
      if (elsewhere && source !== "migrant") polish(this, null);
    } else if (state.known.length < MOST_KNOWN) state.known.push({ point, value, reading: reading ?? null });
  }

  save(): WideState {
    return this.state;
  }
}
