import { Cache } from "../../src/evaluation/cache.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { Plan } from "../../src/problem/plan.js";
import { evaluationAt } from "../journal/replay-table.js";
import type { ScoresEntry } from "../journal-entry.js";
import type { WorkerUsage } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { WorkerContext } from "../worker-context.js";

/** Scores that take less than this are quicker to compute again than to tell the other workers. */
const WORTH_SHARING_MS = 0.1;
/** Each score goes to every worker, so more workers than this would do little but read each other's. */
const MOST_SHARERS = 1024;

/**
 * Holds a worker's cache, which also learns from the journal, and from the caches of other workers that hold islands.
 */
export class SharedCache {
  readonly cache: Cache;
  private learnt: { genes: Float64Array; evaluation: Evaluation }[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    inner: RequestHandler,
    holders: number,
  ) {
    const onLearnt = (genes: Float64Array, evaluation: Evaluation): void =>
      void this.learnt.push({ genes, evaluation });
    this.cache = new Cache(plan, inner, holders > 1 && holders <= MOST_SHARERS ? onLearnt : undefined);
  }

  get hasNews(): boolean {
    return this.learnt.length > 0;
  }

  onLearnt({ worker, genes, merits, outputs }: MessageOf<"learnt">): void {
    const { length } = this.plan.space;
    if (worker === this.context.worker || genes.length !== merits.length * length) return;
    for (const [row, merit] of merits.entries())
      this.cache.learn(genes, row * length, length, { id: 0, merit, outputs: outputs?.[row] ?? undefined });
  }

  learnEntry(entry: ScoresEntry): void {
    const { length } = this.plan.space;
    for (const row of entry.ids.keys()) this.cache.learn(entry.genes, row * length, length, evaluationAt(entry, row));
  }

  /** Tells the other workers the new scores, unless this worker's usage shows that they are too quick for that. */
  share({ calls, fitnessMs }: WorkerUsage): void {
    const { learnt, plan } = this;
    const { run, worker, publish } = this.context;
    this.learnt = [];
    if (fitnessMs < WORTH_SHARING_MS * calls) return;
    const genes = new Float64Array(learnt.length * plan.space.length);
    for (const [row, entry] of learnt.entries()) genes.set(entry.genes, row * entry.genes.length);
    publish(subjects.allWorkers(run), {
      type: "learnt",
      worker,
      genes,
      merits: Float64Array.from(learnt, ({ evaluation }) => evaluation.merit),
      // A genome that `constraints` ruled out has no outputs.
      ...(plan.objectives.length > 0 && { outputs: learnt.map(({ evaluation }) => evaluation.outputs ?? null) }),
    });
  }
}
