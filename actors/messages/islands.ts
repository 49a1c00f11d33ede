import * as z from "zod/mini";
import {
  anyNumber,
  champion,
  count,
  doubles,
  islandState,
  message,
  name,
  outputs,
  solution,
  tally,
  workerId,
} from "./values.js";

/** Migrants name no term, because an island sends the same migrants for an epoch wherever and however often it runs. */
export const migrants = message("migrants", {
  from: count,
  epoch: count,
  /** The island has spent its budget, and sends no more. */
  last: z.boolean(),
  genes: doubles,
  merits: doubles,
  foundBy: z.optional(z.string()),
  outputs: z.optional(outputs),
  records: z.optional(z.array(outputs)),
});
export type Migrants = z.infer<typeof migrants>;

/** Asks an island for its migrants again, from this epoch on. */
export const want = message("want", { from: count, epoch: count });

/** From this epoch on, until the next change, these stop rules hold on the island. */
const flagChange = z.object({ epoch: count, stopFlags: count });
export type FlagChange = z.infer<typeof flagChange>;

/** A snapshot holds all that an island needs to go on elsewhere. */
export const islandSnapshot = z.object({
  island: count,
  /** The oldest state comes first. A null state is the island before its first generation. */
  states: z.array(z.nullable(islandState)).check(z.minLength(1)),
  flagChanges: z.array(flagChange),
  inbox: z.array(migrants),
  outbox: z.array(migrants),
  /** The field is absent where the island has had no journal. */
  journal: z.optional(z.object({ from: count, bytes: count, whole: z.boolean(), eachMs: z.number() })),
});
export type IslandSnapshot = z.infer<typeof islandSnapshot>;

/** Each report repeats all that has not been judged, so a lost one does no harm. */
const islandReport = z.object({
  island: count,
  /** The island has ended this epoch. It is Infinity once the budget is spent, as the stop flags then never change. */
  reached: anyNumber,
  flagChanges: z.array(flagChange),
  tally,
  /** The champion is left out while it has not changed. */
  champion: z.optional(champion),
  /** This error kept the island from ending that generation of that epoch. */
  error: z.optional(z.object({ epoch: count, generation: count, message: z.string() })),
});
export type IslandReport = z.infer<typeof islandReport>;

/** A term is one placement of the islands. What is said in an earlier one is ignored. */
const term = count;

/**
 * When islands move within a term, the holdings that change get a revision. It is a number between this term's and the
 * next one's, and stands for the term in what their workers write to the journal.
 */
const revision = z.optional(count);

/** Gives a worker its islands, which it confirms with its first report. With no islands, it takes them away. */
export const assign = message("assign", {
  term,
  revision,
  /** The islands are those of this revision, or of the term's start, and more. Those that are running may go on. */
  adds: z.optional(count),
  /** This many workers hold islands. */
  holders: count,
  /** A run on one node lists them, in the order of the islands, so that migrants can go straight to their worker. */
  directory: z.optional(z.array(workerId)),
  /** The worker is a master, whose islands are scored by evaluators. */
  master: z.boolean(),
  /**
   * The master may start with its first evaluator. Otherwise it waits for all, which reveals a node that cannot load
   * the problem.
   */
  eager: z.boolean(),
  /** The run has several nodes, so a failure may be a node's and not a genome's. */
  severalNodes: z.boolean(),
  islands: z.array(islandSnapshot),
});

/** Gives the worker that holds an island. Neighbouring islands share a worker where they can. */
export function holderOf(island: number, islands: number, holders: readonly string[]): string {
  return holders[Math.floor((island * holders.length) / islands)];
}

/**
 * A grant lets islands go on to `horizon`, which is 0 until all are confirmed. They never have to go back to before
 * `committedEpoch`, but one that moves may need their migrants from `keptEpoch` on.
 * `round` numbers the checkpoint that the supervisor is waiting for, or is 0. With `park`, islands
 * begin no new generation, and a worker saves its own once all of them are between two. If evaluations are slow and
 * the journal keeps them, it waits only for those in flight.
 */
export const grant = message("grant", {
  term,
  committedEpoch: count,
  keptEpoch: z.optional(count),
  horizon: count,
  round: count,
  park: z.boolean(),
});
export type Grant = z.infer<typeof grant>;

/** Asks for the solutions at the end of `epoch`. With null it asks for them now, or with `drain` once nothing is in flight. */
export const finish = message("finish", { term, epoch: z.nullable(count), drain: z.boolean() });
/**
 * Asks for the last local search and then the description, or in a hurry for that alone. After a halt the island may
 * have had a better `champion` in an earlier term than it has found again. With several objectives, `best` is the genome to describe.
 */
export const conclude = message("conclude", {
  term,
  /** This is the term's last revision. A last local search counts only if no entry of the journal has a later one. */
  revision,
  island: count,
  spent: count,
  hurry: z.boolean(),
  champion,
  best: z.optional(doubles),
});

/**
 * A worker has made this many calls in this term, and spent this long in the problem's functions and in the search's
 * own work.
 */
export const workerUsage = z.object({ worker: workerId, calls: count, fitnessMs: z.number(), searchMs: z.number() });
export type WorkerUsage = z.infer<typeof workerUsage>;

/** Shares scores with the other workers' caches. */
export const learnt = message("learnt", {
  worker: workerId,
  genes: doubles,
  merits: doubles,
  outputs: z.optional(z.array(z.nullable(outputs))),
});

const fromWorker = {
  term,
  revision,
  worker: workerId,
  usages: z.array(workerUsage),
  /** This many evaluations for the worker's islands have begun and not ended. */
  inFlight: count,
  /** The journal holds every evaluation of the worker's islands. */
  wholeHistory: z.boolean(),
};
/** This node fails a genome that others score. The cause completes "the fitness ...". */
const unfitNode = z.object({ node: name, cause: z.string() });
export type UnfitNode = z.infer<typeof unfitNode>;

export const report = message("report", {
  ...fromWorker,
  islands: z.array(islandReport),
  /** A master has the list of evaluators with this version. */
  listVersion: z.optional(z.int()),
  /** A master has left these nodes out. */
  unfit: z.optional(z.array(unfitNode)),
  /** A worker that scores for itself has stopped at a failure, which only a master could check. */
  doubting: z.optional(z.boolean()),
});
export const saved = message("saved", { ...fromWorker, round: count, islands: z.array(islandSnapshot) });
export const solutions = message("solutions", {
  ...fromWorker,
  islands: z.array(islandSnapshot),
  /** The solutions answer a `finish` with an epoch, a `finish` without one, or a `conclude`. */
  at: z.enum(["epoch", "halt", "conclusion"]),
  solutions: z.array(solution),
  /** The conclusion met this error, which fails the run. */
  error: z.optional(z.string()),
});
