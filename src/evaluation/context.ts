import { fingerprint } from "../population/population.js";
import type { Plan } from "../problem/plan.js";
import type { FitnessContext } from "../problem/problem.js";
import { Random } from "../random/random.js";
import type { Batch } from "./batch.js";
import { slots } from "./slots.js";

/** Most fitness functions use no context, so its parts are made only when they are asked for. */
export class EvaluationContext implements FitnessContext {
  /**
   * Where there is a timeout, `setClock` stops the time towards it, or starts it anew. A fitness that stops the time
   * when it is aborted at the timeout is waited for. That lets a program tidy up.
   */
  setClock: ((running: boolean) => void) | undefined = undefined;
  timedOut = false;
  /** The fitness has returned a promise that is still waited for. */
  pending = false;
  /** Once the fitness has returned a promise, this says which evaluation it is making, and whether the search is over. */
  origin: { island: number; id: number; final: boolean } | undefined = undefined;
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

  get slot(): number {
    return slots.slotOf(this);
  }

  abort(): void {
    this.controller ??= new AbortController();
    this.controller.abort();
  }
}

/** With `cache`, a genome must get the same score whoever asks for it first, so its stream comes from its genes. */
export function contextFor({ settings }: Plan, batch: Batch, index: number): EvaluationContext {
  const { seed, cache } = settings;
  if (!cache) return new EvaluationContext(seed, batch.island, batch.idOf(index));
  return new EvaluationContext(seed, -1, fingerprint(batch.genes, batch.rows[index] * batch.length, batch.length));
}
