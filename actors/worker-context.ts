import type { JournalPort, Origin } from "./journal-entry.js";
import type { Publish } from "./messages/message.js";
import { parseWorkerId } from "./messages/subjects.js";

/** A context is all that a worker knows of the world. A real thread and the simulation each supply one. */
export interface WorkerContext {
  run: string;
  worker: string;
  /** Users know the worker's node by this name. */
  nodeName: string;
  /** There is no journal if the run keeps no history. */
  journal: JournalPort | undefined;
  /** A worker may have this many async evaluations in flight. */
  concurrency: number;
  clock(): number;
  /** Gives the milliseconds since 1970, which are only ever shown. */
  wallClock(): number;
  publish: Publish;
  /** Where messages are held back to leave together, this sends them now. */
  flush?(): void;
  later(ms: number, act: () => void): void;
  /** Replaces the subjects that the worker listens on, beside its own and the one for all workers. */
  listen(subjects: string[]): void;
  /** Asks for `work` to be called soon, because a promise from the problem has settled. */
  wake(): void;
  /**
   * Shows the node what an evaluator is working on, and by when that must end, for the case that the worker dies or
   * never returns. `index` is the genome's place in the task, or -1 for all of them.
   */
  announce(task: number, index: number, deadline: number): void;
}

/** Gives the origin of work that this worker has just ended. */
export function originOf(context: WorkerContext, ms: number): Origin {
  return { node: context.nodeName, worker: parseWorkerId(context.worker).slot, ms, endedAt: context.wallClock() };
}
