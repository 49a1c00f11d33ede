import type { Batch } from "./batch.js";
import type { Call } from "./call.js";

/** What a search asks of whoever runs it. The search is resumed once the request is done. */
export type Request = Batch | Call;

/**
 * A part of a search: it yields requests, and in the end gives a `T`. A search gets its scores back from
 * `yield* tracker.evaluate(...)`, so it never sees who computed them, or in which order.
 */
export type Steps<T = void> = Generator<Request, T, void>;
