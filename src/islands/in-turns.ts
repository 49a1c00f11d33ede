import type { Request, Steps } from "../evaluation/request.js";

/**
 * Runs the islands' generations side by side, a request of each in turn, so that no window runs empty while another
 * island is served. It throws what running them one after the other would: the error of the first that fails.
 */
export function* inTurns(generations: readonly Steps[]): Steps {
  let turns: { steps: Steps; request?: Request }[] = generations.map((steps) => ({ steps }));
  let failure: { error: unknown } | undefined;
  while (turns.length > 0) {
    const going: typeof turns = [];
    for (const turn of turns) {
      if (turn.request) yield turn.request;
      try {
        turn.request = turn.steps.next().value ?? undefined;
      } catch (error) {
        failure = { error };
        break;
      }
      if (turn.request) going.push(turn);
    }
    turns = going;
  }
  if (failure) throw failure.error;
}
