import type { Batch } from "../../src/evaluation/batch.js";
import { Call } from "../../src/evaluation/call.js";
import type { RequestHandler } from "../../src/evaluation/handler.js";
import type { Request } from "../../src/evaluation/request.js";
import type { TimeSlice } from "../../src/evaluation/time-slice.js";
import type { Origin } from "../journal-entry.js";
import type { Journal } from "./journal.js";
import type { Recorder } from "./recorder.js";
import { evaluationAt } from "./replay-table.js";

/** Answers the requests that the journal holds, and passes on the rest to be scored. */
export class Replayer implements RequestHandler {
  /** This maps each request that is under way to the part of it that was passed on. */
  private readonly open = new Map<Request, Request>();

  /** `recorder` is a function, since the recorder wraps this handler and so is made after it. */
  constructor(
    private readonly journal: Journal,
    private readonly inner: RequestHandler,
    private readonly slice: TimeSlice,
    private readonly recorder: () => Recorder | undefined,
  ) {}

  get full(): boolean {
    return !this.journal.fresh || this.inner.full;
  }

  serve(request: Request): void {
    const { open } = this;
    // The cache's answers must be written first, or they would get the origin of the next evaluations.
    this.recorder()?.recordCached();
    const rest = open.get(request) ?? (request.done ? request : this.lookUp(request));
    if (rest.done) this.slice.check();
    else this.inner.serve(rest);
    if (request.done) open.delete(request);
    else open.set(request, rest);
    // Requests end in about the order in which they began, and need not be served again once they have.
    for (const oldest of open.keys()) if (!oldest.done || !open.delete(oldest)) break;
  }

  abort(): void {
    this.inner.abort();
    this.open.clear();
  }

  /** Answers requests that are under way with what another worker has stored meanwhile. */
  replayAgain(): void {
    for (const rest of this.open.values()) if (!rest.done) this.replay(rest);
  }

  private lookUp(request: Request): Request {
    this.replay(request);
    if (request instanceof Call || request.entered === 0 || request.done) return request;
    const missing = [...request.merits.keys()].filter((index) => !request.has(index));
    const rest: Batch = request.subset(missing);
    rest.onEntry = (index) => request.enter(rest.evaluation(index));
    return rest;
  }

  private replay(request: Request): void {
    const { table } = this.journal.of(request.island);
    if (request instanceof Call) {
      const found = table.findCall(request);
      if (!found) return;
      request.end(found.outcome);
      this.recorder()?.record(originOf(found, 1));
      return;
    }
    for (let index = 0; index < request.count && request.idOf(index) <= table.lastId; index++) {
      const found = request.has(index) ? undefined : table.findScore(request, index);
      if (!found) continue;
      request.enter(evaluationAt(found.entry, found.row));
      this.recorder()?.record(originOf(found.entry, found.entry.ids.length));
    }
  }
}

function originOf({ node, worker, ms, endedAt }: Origin, rows: number): Origin {
  return { node, worker, ms: ms / rows, endedAt };
}
