import { messageOf } from "../../src/errors.js";
import { Fault } from "../../src/failure.js";
import type { FitnessContext } from "../../src/problem/problem.js";

/** A folder, and the program in it, for one evaluation at a time. */
export interface Lane {
  score(line: string, context: FitnessContext): Promise<number>;
  /** Ends the program. The lane is free when this returns. */
  abort(): void;
}

/** A fitness that opens as many lanes as there are evaluations in flight. */
export function fitnessOver(open: () => Lane): (x: unknown, context: FitnessContext) => Promise<number> {
  const free: Lane[] = [];

  async function score(x: unknown, context: FitnessContext): Promise<number> {
    const { signal } = context;
    if (signal.aborted) throw new Fault("program was stopped");
    const lane = free.pop() ?? open();
    const abort = (): void => {
      lane.abort();
      free.push(lane);
    };
    signal.addEventListener("abort", abort);
    try {
      return await lane.score(`${JSON.stringify(x)}\n`, context);
    } finally {
      signal.removeEventListener("abort", abort);
      if (!signal.aborted) free.push(lane);
    }
  }

  // A full disk or process table is no fault of the genome, and skipping it would change the result.
  return (x, context) =>
    score(x, context).catch((error) => {
      throw error instanceof Fault ? error : new Fault(`program could not be started: ${messageOf(error)}`, true);
    });
}
