import { badValue, InputError, isList } from "../errors.js";
import { Batch } from "../evaluation/batch.js";
import { Cache } from "../evaluation/cache.js";
import { outcomeOf } from "../evaluation/call.js";
import type { RequestHandler } from "../evaluation/handler.js";
import { enterScore } from "../evaluation/outcome.js";
import type { Request, Steps } from "../evaluation/request.js";
import { Scorer } from "../evaluation/scorer.js";
import { TimeSlice } from "../evaluation/time-slice.js";
import { type GenesOf, type Genome, shownGenes } from "../genome/genome.js";
import { Archipelago } from "../islands/archipelago.js";
import { evolutionSeconds } from "../islands/budget.js";
import { screen } from "../problem/constraints.js";
import { type Plan, planSearch } from "../problem/plan.js";
import type { Problem, Score } from "../problem/problem.js";
import type { Result, StopReason } from "../result/result.js";
import type { Settings } from "../settings/declarations.js";
import { useUsualPowers } from "./native-power.js";

/** A search whose caller does the scoring. Told the same scores, it gives the result of `optimize`. */
export interface Search<X = number[]> {
  /** A stop rule holds, and there is nothing more to score. */
  readonly done: boolean;
  /**
   * Gives the genomes to score next: the same until they are told, and none once the search is done. Infeasible genomes
   * are left out, except for the best of a search that found no feasible one.
   */
  ask(): X[];
  /** Takes the scores of those genomes, in their order. NaN and null are failed scores. */
  tell(scores: ArrayLike<Score>): void;
  /** Gives the result so far. Before the search is done its `stop` is "stopped". */
  result(): Result<X>;
}

/**
 * Starts the ask/tell form of the search. The problem needs no fitness, and its other functions must be synchronous.
 */
export function createSearch<const G extends Genome>(
  problem: Problem<G>,
  settings: Settings<GenesOf<G>> = {},
): Search<GenesOf<G>> {
  useUsualPowers();
  return new AskTellSearch(planSearch(problem, settings)) as Search<GenesOf<G>>;
}

/** Genomes that wait for the caller's scores. */
interface Question {
  genomes: number[][];
  enter(index: number, score: Score): void;
}

class AskTellSearch implements Search {
  private readonly archipelago: Archipelago;
  private readonly caller: Scorer;
  private readonly handler: RequestHandler;
  private readonly steps: Steps;
  private readonly began = performance.now();
  private asked: Question | undefined = undefined;
  private stop: StopReason | undefined = undefined;
  private told = 0;

  constructor(private readonly plan: Plan) {
    this.archipelago = new Archipelago(plan);
    this.caller = new Scorer(plan, new TimeSlice(() => 0), 1, () => {});
    const direct: RequestHandler = { serve: (request) => this.take(request), abort() {}, full: false };
    this.handler = plan.settings.cache ? new Cache(plan, direct) : direct;
    this.steps = this.search();
    this.advance();
  }

  get done(): boolean {
    return this.asked === undefined;
  }

  ask(): number[][] {
    return this.asked?.genomes.map((genes) => shownGenes(this.plan.space, genes)) ?? [];
  }

  tell(scores: ArrayLike<Score>): void {
    const { asked } = this;
    if (!asked) throw new InputError("tell was called, but the search is done and has asked for nothing");
    const count = asked.genomes.length;
    if (!isList(scores) || scores.length !== count) {
      throw badValue("scores", scores, `a list of ${count}, one for each genome that ask gave`);
    }
    // All are checked before any is entered, so that the caller can mend them and tell again.
    const wrong = Array.from(scores).findIndex((score) => typeof score !== "number" && score !== null);
    if (wrong >= 0) throw badValue(`scores[${wrong}]`, scores[wrong], "a number, or null for a failed score");
    for (let index = 0; index < count; index++) asked.enter(index, scores[index]);
    this.told += count;
    this.advance();
  }

  result(): Result {
    return this.archipelago.result(this.stop ?? "stopped", { seconds: this.seconds, calls: this.told, workers: [] });
  }

  private get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  private *search(): Steps {
    const { archipelago } = this;
    while (!this.stop) {
      yield* archipelago.evolve();
      this.stop = archipelago.stop ?? (this.seconds >= evolutionSeconds(this.plan.settings) ? "time" : undefined);
    }
    yield* archipelago.polish(this.stop);
    yield* archipelago.describe(this.stop);
  }

  /** Runs on to the next genomes that need a score. */
  private advance(): void {
    this.asked = undefined;
    for (let step = this.steps.next(); !step.done; step = this.steps.next()) {
      this.handler.serve(step.value);
      if (!step.value.done) return;
    }
  }

  /** Batches wait for the caller, and the problem's other functions are called at once. */
  private take(request: Request): void {
    if (request instanceof Batch) {
      this.pose(request);
      return;
    }
    if (request.name === "fitness") {
      this.asked = { genomes: [request.genes], enter: (_, score) => request.end(outcomeOf(this.plan, request, score)) };
      return;
    }
    this.caller.serve(request);
    this.caller.abort();
    if (!request.done)
      request.end({ fault: `${request.name} returned a promise, but an ask/tell search cannot wait for one` });
  }

  private pose(batch: Batch): void {
    const genomes: number[][] = [];
    const places: number[] = [];
    for (let place = 0; place < batch.end; place++) {
      const genes = batch.genome(place);
      const verdict = screen(this.plan, genes);
      if (verdict) enterScore(this.plan, batch, place, verdict);
      else {
        genomes.push(genes);
        places.push(place);
      }
    }
    if (!batch.done)
      this.asked = { genomes, enter: (index, score) => enterScore(this.plan, batch, places[index], score) };
  }
}
