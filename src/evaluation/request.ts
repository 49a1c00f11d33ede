import type { Batch } from "./batch.js";
import type { Call } from "./call.js";

/** A search yields a request to whoever runs it, and is resumed once the request is done. */
export type Request = Batch | Call;

/**
 * Steps are a part of a search: they yield requests, and in the end give a `T`. A search gets its scores back from
 * `yield* tracker.evaluate(...)`, so it never sees who computed them, or in which order.
 */
export type Steps<T = void> = Generator<Request, T, void>;
