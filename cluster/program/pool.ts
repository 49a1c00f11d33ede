import { messageOf } from "../../src/errors.js";
import { Fault } from "../../src/failure.js";
import type { FitnessContext } from "../../src/problem/problem.js";
import type { ProgramScore } from "./score.js";

/** A slot is a working folder with the program in it, and makes one evaluation at a time. */
export interface Slot {
  score(line: string, context: FitnessContext): Promise<ProgramScore>;
  /** Ends the program. The slot is free when this returns. */
  abort(): void;
}

/** Makes a fitness that opens as many slots as there are evaluations in flight, and reuses them. */
export function pooledFitness(open: () => Slot): (x: unknown, context: FitnessContext) => Promise<ProgramScore> {
  const free: Slot[] = [];

  async function score(x: unknown, context: FitnessContext): Promise<ProgramScore> {
    const { signal } = context;
    if (signal.aborted) throw new Fault("program was stopped");
    const slot = free.pop() ?? open();
    const abort = (): void => {
      slot.abort();
      free.push(slot);
    };
    signal.addEventListener("abort", abort);
    try {
      return await slot.score(`${JSON.stringify(x)}\n`, context);
    } finally {
      signal.removeEventListener("abort", abort);
      if (!signal.aborted) free.push(slot);
    }
  }

  // A full disk or process table is no fault of the genome, and skipping it would change the result.
  return (x, context) =>
    score(x, context).catch((error) => {
      throw error instanceof Fault ? error : new Fault(`program could not be started: ${messageOf(error)}`, true);
    });
}
