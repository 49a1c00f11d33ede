import { Cache, usesCache } from "../../src/evaluation/cache.js";
import { Call } from "../../src/evaluation/call.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { Request } from "../../src/evaluation/request.js";
import type { Plan } from "../../src/problem/plan.js";
import type { Dispatcher } from "../dispatcher/dispatcher.js";
import type { WorkerUsage } from "../messages/islands.js";
import type { MessageOf } from "../messages/message.js";
import { subjects } from "../messages/subjects.js";
import type { Meter } from "../meter.js";
import type { WorkerContext } from "../worker-context.js";

/** Scores that take less than this are quicker to compute again than to tell the other workers. */
const WORTH_SHARING_MS = 0.1;

/** How a worker's islands get their scores for one term: from its own thread or from evaluators, and from the cache. */
export class Scoring {
  readonly handler: RequestHandler;
  private readonly cache: Cache | undefined;
  private readonly own: WorkerUsage;
  private busyMs = 0;
  private learnt: { genes: Float64Array; evaluation: Evaluation }[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly context: WorkerContext,
    private readonly meter: Meter,
    private readonly dispatcher: Dispatcher | undefined,
    /** Where islands are spread, other workers hold some too, and have caches of their own. */
    spread: boolean,
  ) {
    meter.take();
    this.own = { worker: context.worker, calls: 0, fitnessMs: 0, searchMs: 0 };
    const direct = dispatcher ? throughEvaluators(dispatcher, meter) : meter;
    const onLearnt = (genes: Float64Array, evaluation: Evaluation): void =>
      void this.learnt.push({ genes, evaluation });
    this.cache = usesCache(plan) ? new Cache(plan, direct, spread ? onLearnt : undefined) : undefined;
    this.handler = this.cache ?? direct;
  }

  /** Books a slice of the worker's time, and shares the new scores with the other caches. */
  afterSlice(ms: number): void {
    this.busyMs += ms;
    if (this.learnt.length > 0) this.share();
  }

  onLearnt({ worker, genes, merits, outputs }: MessageOf<"learnt">): void {
    const { length } = this.plan.space;
    if (worker === this.context.worker || genes.length !== merits.length * length) return;
    for (const [row, merit] of merits.entries())
      this.cache?.learn(genes, row * length, length, { id: 0, merit, outputs: outputs?.[row] ?? undefined });
  }

  /** Gives what this worker and its evaluators have done in this term. */
  usages(): WorkerUsage[] {
    return [
      { ...this.ownUsage() },
      ...[...(this.dispatcher?.usages.values() ?? [])].map((workerUsage) => ({ ...workerUsage })),
    ];
  }

  private ownUsage(): WorkerUsage {
    const { own } = this;
    const { calls, fitnessMs } = this.meter.take();
    own.calls += calls;
    own.fitnessMs += fitnessMs;
    own.searchMs = Math.max(own.searchMs, this.busyMs - own.fitnessMs);
    return own;
  }

  private share(): void {
    const { learnt } = this;
    const { run, worker, publish } = this.context;
    const { calls, fitnessMs } = this.ownUsage();
    this.learnt = [];
    if (fitnessMs < WORTH_SHARING_MS * calls) return;
    const genes = new Float64Array(learnt.length * this.plan.space.length);
    for (const [row, entry] of learnt.entries()) genes.set(entry.genes, row * entry.genes.length);
    publish(subjects.allWorkers(run), {
      type: "learnt",
      worker,
      genes,
      merits: Float64Array.from(learnt, ({ evaluation }) => evaluation.merit),
      // A genome that `constraints` ruled out has no outputs.
      ...(this.plan.objectives.length > 0 && { outputs: learnt.map(({ evaluation }) => evaluation.outputs ?? null) }),
    });
  }
}

function throughEvaluators(dispatcher: Dispatcher, meter: Meter): RequestHandler {
  return {
    full: false,
    serve(request: Request): void {
      // The master makes the calls that end a run itself, since after a halt every evaluator may still be busy.
      if (request instanceof Call && ["describe", "charts", "fitness"].includes(request.name)) meter.serve(request);
      else dispatcher.enqueue(request);
      meter.slice.look();
    },
    abort(): void {
      dispatcher.abort();
      meter.abort();
    },
  };
}
