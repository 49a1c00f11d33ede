import type { Publish } from "./messages/message.js";

/** Where a worker stands, and how it reaches the others. */
export interface WorkerContext {
  run: string;
  worker: string;
  /** Async evaluations in flight on each worker. */
  concurrency: number;
  publish: Publish;
  later(ms: number, act: () => void): void;
}
