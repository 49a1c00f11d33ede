import { Fault } from "../../src/failure.js";
import type { FitnessContext } from "../../src/problem/problem.js";
import type { Logs } from "./logs.js";
import type { ProgramScore } from "./score.js";
import { isInterruption } from "./spawn.js";

/** A job is one genome for a runner. */
export interface Job {
  command: string[];
  /** This is the genome as a line of JSON. */
  line: string;
  /** A persistent program gets no seed. */
  seed: number;
  context: FitnessContext;
  /** Makes the folder ready. `starting` is false if the program is running in it already. */
  prepare(starting: boolean): void;
  /** Takes the score from where `read` says, or throws. It is absent if the program prints its score. */
  read?(stdout: () => Buffer): ProgramScore;
  /** Stops the time towards the timeout, or starts it anew. */
  setClock(running: boolean): void;
}

/** A runner makes one evaluation at a time, in one folder. */
export interface Runner {
  /** These are the logs of the last job, until `release`. */
  readonly logs: Logs | undefined;
  /** Settles once the folder is free for another job. */
  score(job: Job): Promise<ProgramScore>;
  /** Ends the program, which makes the job fail. */
  abort(): void;
  release(): void;
}

/** The program was ended from outside, which may have had nothing to do with the genome. */
export class Interruption extends Fault {}

/** `what` completes the sentence "the program ...". */
export function programFault(what: string, fatal = false): Fault {
  return new (isInterruption(what) ? Interruption : Fault)(`program ${what}`, fatal);
}
