import type { Request } from "./request.js";

/** Whatever answers a search's requests. */
export interface RequestHandler {
  /** Works on the request until it is done, the slice of time is over, or only waiting can take it further. */
  serve(request: Request): void;
  /** Gives up on all that is under way. */
  abort(): void;
  /** No more can start until something that is under way has ended. */
  readonly full: boolean;
}
