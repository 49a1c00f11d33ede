import type { Request } from "./request.js";

/**
 * A handler answers a search's requests. The scorer and the dispatcher have the work done. The others, such as the
 * cache, answer what they know and pass on the rest.
 */
export interface RequestHandler {
  /** Works on the request until it is done, the slice of time is over, or only waiting can take it further. */
  serve(request: Request): void;
  /** Gives up on all requests that are under way. */
  abort(): void;
  /** No more calls can start until one that is under way has ended. */
  readonly full: boolean;
}
