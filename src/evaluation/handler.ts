import type { Request } from "./request.js";

/** Whatever answers a search's requests: the scorer, the dispatcher, or the cache in front of either. */
export interface RequestHandler {
  /** Works on the request until it is done, the slice of time is over, or only waiting can take it further. */
  serve(request: Request): void;
  /** Gives up on all requests that are under way. */
  abort(): void;
  /** No more calls can start until one that is under way has ended. */
  readonly full: boolean;
}
