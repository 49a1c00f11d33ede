import { messageOf } from "../../src/errors.js";
import type { EvaluationContext } from "../../src/evaluation/context.js";
import { Fault } from "../../src/failure.js";
import type { Genes } from "../../src/genome/genome.js";
import type { FitnessContext } from "../../src/problem/problem.js";
import type { ProgramScore } from "./score.js";
import type { Trial, Workplace } from "./workplace.js";

/** An observer sees each evaluation that was not abandoned, before its folder is used again and before its score counts. */
export type Observer = (trial: Trial, context: EvaluationContext) => void | Promise<void>;

/** Makes a fitness that opens as many workplaces as there are evaluations in flight, and reuses them. */
export function pooledFitness(
  open: () => Workplace,
  observe?: Observer,
): (x: Genes, context: FitnessContext) => Promise<ProgramScore> {
  const free: Workplace[] = [];
  /** These evaluations were aborted, and their programs may still hold a licence or a GPU. */
  const ending = new Set<Promise<unknown>>();

  async function evaluate(workplace: Workplace, x: Genes, context: FitnessContext): Promise<ProgramScore> {
    const { signal } = context;
    const setClock = (running: boolean): void => clockOf(context)?.(running && !signal.aborted);
    try {
      const trial = await workplace.evaluate(x, context, setClock);
      setClock(false);
      const own = context as EvaluationContext;
      if (!signal.aborted || own.timedOut) await observe?.(trial, own);
      for (const warning of trial.program.reader?.takeWarnings() ?? []) console.warn(warning);
      if (trial.fault) throw trial.fault;
      return trial.score as ProgramScore;
    } finally {
      workplace.runner.release();
      free.push(workplace);
    }
  }

  async function score(x: Genes, context: FitnessContext): Promise<ProgramScore> {
    const { signal } = context;
    // Only the program's own time counts towards the timeout, so that no score depends on the evaluation before it.
    clockOf(context)?.(false);
    if (ending.size > 0) await Promise.all(ending);
    if (signal.aborted) throw new Fault("program was stopped");
    const workplace = free.pop() ?? open();
    const scored = evaluate(workplace, x, context);
    const abort = (): void => {
      clockOf(context)?.(false);
      workplace.runner.abort();
      const ended: Promise<unknown> = scored.catch(() => {}).then(() => ending.delete(ended));
      ending.add(ended);
    };
    signal.addEventListener("abort", abort);
    return await scored.finally(() => signal.removeEventListener("abort", abort));
  }

  // A full disk or process table is no fault of the genome, and skipping it would change the result.
  const fitness = (x: Genes, context: FitnessContext): Promise<ProgramScore> =>
    score(x, context).catch((error) => {
      throw error instanceof Fault ? error : new Fault(`program could not be started: ${messageOf(error)}`, true);
    });
  programFitnesses.add(fitness);
  return fitness;
}

const programFitnesses = new WeakSet<object>();

export function isProgramFitness(fitness: object | undefined): boolean {
  return fitness !== undefined && programFitnesses.has(fitness);
}

const clockOf = (context: FitnessContext): EvaluationContext["setClock"] => (context as EvaluationContext).setClock;
