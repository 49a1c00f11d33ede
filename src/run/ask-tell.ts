import { badValue, InputError, isList, show } from "../errors.js";
import { Batch } from "../evaluation/batch.js";
import { Cache, usesCache } from "../evaluation/cache.js";
import { outcomeOf } from "../evaluation/call.js";
import { Feeder } from "../evaluation/feeder.js";
import type { RequestHandler } from "../evaluation/handler.js";
import { checkScore, enterScore } from "../evaluation/outcome.js";
import type { Request, Steps } from "../evaluation/request.js";
import { Scorer } from "../evaluation/scorer.js";
import { TimeSlice } from "../evaluation/time-slice.js";
import { type GenesOf, type Genome, shownGenes } from "../genome/genome.js";
import { Archipelago } from "../islands/archipelago.js";
import { evolutionSeconds } from "../islands/budget.js";
import type { Outputs } from "../outputs.js";
import { screen } from "../problem/constraints.js";
import { type Plan, planSearch } from "../problem/plan.js";
import type { AnyScore, OutputsOf, Problem, Score } from "../problem/problem.js";
import type { Result, StopReason } from "../result/result.js";
import type { Settings } from "../settings/declarations.js";
import { isRecord } from "../validation/checks.js";
import { withWarmStart } from "../warm-start/builder.js";
import type { WarmStartRow } from "../warm-start/row.js";
import { useUsualPowers } from "./native-power.js";

/** A task is one genome to score. Its id is for `tellOne`, and counts the tasks from 0. */
export interface Task<X = number[]> {
  id: number;
  genes: X;
}

/** The caller of this search does the scoring. Told the same scores, it gives the result of `optimize`. */
export interface Search<X = number[], O = Outputs> {
  /** A stop rule holds, and there is nothing more to score. */
  readonly done: boolean;
  /**
   * Gives the genomes to score next: the same until they are told, and none once the search is done. Infeasible genomes
   * are left out, except for the best of a search that found no feasible one.
   */
  ask(): X[];
  /** Takes the scores of those genomes, in their order: numbers, or records with `objectives`. NaN and null are failed scores. */
  tell(scores: ArrayLike<Score | O>): void;
  /** Gives one genome to score, or undefined if the search needs a score first or is done. What `ask` has given is left to `tell`. */
  askOne(): Task<X> | undefined;
  /** Takes the score of a task. The order of the calls never changes the result, and a score that comes after the end is ignored. */
  tellOne(id: number, score: Score | O): void;
  /** Gives the result so far. Before the search is done its `stop` is "stopped". */
  result(): Result<X, O>;
}

/**
 * Starts the ask/tell form of the search. The problem needs no fitness, and its other functions must be synchronous.
 */
export function createSearch<const G extends Genome, S extends AnyScore<S> = Score | Outputs>(
  problem: Problem<G, S>,
  options: Settings<GenesOf<G>> & { warmStart?: Iterable<WarmStartRow<GenesOf<G>>> } = {},
): Search<GenesOf<G>, OutputsOf<S>> {
  useUsualPowers();
  // Options that are not an object are left for the check of the settings to refuse.
  const { warmStart, ...settings } = { ...options };
  const plan = withWarmStart(planSearch(problem, isRecord(options as unknown) ? settings : options), warmStart);
  return new AskTellSearch(plan) as unknown as Search<GenesOf<G>, OutputsOf<S>>;
}

/** A question is a genome that waits for the caller's score. */
interface Question {
  genes: number[];
  enter(score: Score | Outputs): void;
}

class AskTellSearch implements Search {
  private readonly archipelago: Archipelago;
  private readonly caller: Scorer;
  private readonly handler: RequestHandler;
  private readonly feeder: Feeder | undefined;
  private readonly steps: Steps;
  private readonly began = performance.now();
  /** The search goes on once this request is done. */
  private request: Request | undefined = undefined;
  /** A question is first unasked, and then either among those that `ask` gave, or a task. */
  private unasked: Question[] = [];
  private asked: Question[] = [];
  /** A task has no question once the search has ended without its score. */
  private readonly tasks = new Map<number, Question | null>();
  private nextId = 0;
  private stop: StopReason | undefined = undefined;
  private told = 0;

  constructor(private readonly plan: Plan) {
    const slice = new TimeSlice(() => 0);
    slice.begin(Number.POSITIVE_INFINITY);
    this.archipelago = new Archipelago(plan);
    this.caller = new Scorer(plan, slice, 1, () => {});
    const direct: RequestHandler = {
      serve: (request) => this.take(request),
      abort: () => this.withdraw(),
      full: false,
    };
    const handler = usesCache(plan) ? new Cache(plan, direct) : direct;
    this.feeder = plan.settings.parallel ? new Feeder(handler, slice) : undefined;
    this.handler = this.feeder ?? handler;
    this.steps = this.search();
    this.advance();
  }

  get done(): boolean {
    return this.request === undefined;
  }

  ask(): number[][] {
    return (this.done ? [] : this.askAll()).map(({ genes }) => shownGenes(this.plan.space, genes));
  }

  tell(scores: ArrayLike<Score | Outputs>): void {
    if (this.done) throw new InputError("tell was called, but the search is done and has asked for nothing");
    const count = (this.asked.length > 0 ? this.asked : this.unasked).length;
    if (!isList(scores) || scores.length !== count) {
      throw badValue("scores", scores, `a list of ${count}, one for each genome that ask gave`);
    }
    // All scores are checked before any is entered, so that the caller can mend them and tell again.
    for (let index = 0; index < count; index++) checkScore(this.plan, `scores[${index}]`, scores[index]);
    for (const [index, question] of this.askAll().entries()) question.enter(scores[index]);
    this.asked = [];
    this.told += count;
    this.advance();
  }

  askOne(): Task | undefined {
    const question = this.unasked.shift();
    if (!question) return undefined;
    this.tasks.set(this.nextId, question);
    return { id: this.nextId++, genes: shownGenes(this.plan.space, question.genes) };
  }

  tellOne(id: number, score: Score | Outputs): void {
    const question = this.tasks.get(id);
    if (question === undefined) {
      const given = Number.isInteger(id) && id >= 0 && id < this.nextId;
      if (given) throw new InputError(`tellOne was called twice for the task ${id}, but its first score stands`);
      throw new InputError(`tellOne was called with the id ${show(id)}, but askOne has given no such task`);
    }
    checkScore(this.plan, "score", score);
    this.tasks.delete(id);
    if (!question) return;
    question.enter(score);
    this.told++;
    this.advance();
  }

  result(): Result {
    return this.archipelago.result(this.stop ?? "stopped", { seconds: this.seconds, calls: this.told, workers: [] });
  }

  private get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  private askAll(): Question[] {
    if (this.asked.length === 0) [this.asked, this.unasked] = [this.unasked, []];
    return this.asked;
  }

  private withdraw(): void {
    this.unasked = [];
    // The caller may still tell what `ask` gave, so the list keeps its length.
    this.asked = this.asked.map(({ genes }) => ({ genes, enter() {} }));
    for (const id of this.tasks.keys()) this.tasks.set(id, null);
  }

  private *search(): Steps {
    const { archipelago } = this;
    try {
      while (!this.stop) {
        yield* archipelago.evolve();
        this.stop = archipelago.stop ?? (this.seconds >= evolutionSeconds(this.plan.settings) ? "time" : undefined);
      }
    } finally {
      this.handler.abort();
    }
    yield* archipelago.polish(this.stop);
    yield* archipelago.describe(this.stop);
  }

  /** Runs on to the next genomes that need a score. */
  private advance(): void {
    const { feeder } = this;
    for (;;) {
      const { request } = this;
      if (request && !request.done) {
        if (feeder && !this.stop) for (const island of this.archipelago.islands) feeder.add(island.inFlight);
        this.handler.serve(request);
        if (!request.done) return;
      }
      this.request = undefined;
      this.request = this.steps.next().value ?? undefined;
      if (!this.request) return;
    }
  }

  /** Batches wait for the caller, and the problem's other functions are called at once. */
  private take(request: Request): void {
    if (request instanceof Batch) this.pose(request);
    else if (request.name !== "fitness") {
      this.caller.serve(request);
      this.caller.abort();
      if (!request.done)
        request.end({ fault: `${request.name} returned a promise, but an ask/tell search cannot wait for one` });
    } else if (!request.started) {
      request.started = true;
      this.unasked.push({ genes: request.genes, enter: (score) => request.end(outcomeOf(this.plan, request, score)) });
    }
  }

  private pose(batch: Batch): void {
    while (batch.started < batch.end) {
      const index = batch.started++;
      const genes = batch.genome(index);
      const verdict = screen(this.plan, genes);
      if (verdict) enterScore(this.plan, batch, index, verdict);
      else this.unasked.push({ genes, enter: (score) => enterScore(this.plan, batch, index, score) });
    }
  }
}
