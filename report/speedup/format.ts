import * as z from "zod/mini";
import type { Fit } from "./amdahl.js";

export const STUDY_MODES = ["master-slave", "islands"] as const;
export type StudyMode = (typeof STUDY_MODES)[number];

const count = z.int().check(z.gte(1));
const positive = z.number().check(z.gt(0));
const mode = z.enum(STUDY_MODES);
const values = z.record(z.string(), z.unknown());

const design = z.object({
  /** This is the problem file's name, or null for the paper's fitness. */
  problem: z.nullable(z.string()),
  modes: z.array(mode),
  /** Pauses are the seconds that the paper's fitness sleeps. For a problem file the list is [null]. */
  pauses: z.array(z.nullable(positive)),
  /** The counts of workers ascend from 1. */
  workers: z.array(count),
  repeats: count,
  /** These are the settings that the study gives. The first repeat has this `seed`, the second the next, and so on. */
  settings: values,
  params: values,
  /** The place names this machine's processor and cores, or the server. */
  place: z.string(),
  /** The digest is a hash of the problem file's code and data. */
  digest: z.nullable(z.string()),
  /** A study of "auto" names the version that it times. One that was saved without this field timed version 1. */
  autoVersion: z.optional(count),
});
/** A design says what a study measures. Times can be compared only where the whole design is the same. */
export type Design = z.infer<typeof design>;

const cell = z.object({ mode, pause: z.nullable(positive), workers: count, repeat: z.int().check(z.gte(0)) });
/** A cell is one run of a design. */
export type Cell = z.infer<typeof cell>;

const measurement = z.extend(cell, {
  /** The run took this long, not counting start-up. */
  seconds: positive,
  evaluations: z.number(),
  /** This is the mean time of one call of the fitness. */
  callSeconds: z.number(),
  /** These are the fewest rounds of evaluations that the run needed on its workers, and on any number of them. */
  rounds: z.number(),
  roundsUnlimited: z.number(),
  /** The run had this setting, where it had one. */
  parallel: z.optional(count),
  /** A run of a problem file ended with this best score, if that was feasible. */
  score: z.optional(z.number()),
  /**
   * It first had a score as good as that of the same seed on one worker after this time. It is null if it had none by the
   * time that the run on one worker ended, and absent where there was no such score to reach.
   */
  secondsToScore: z.optional(z.nullable(z.number())),
});
export type Measurement = z.infer<typeof measurement>;

const pilot = z.object({
  /** One worker takes about this long over the whole problem. It is null where no limit tells how long a run is. */
  serialSeconds: z.nullable(z.number()),
  /** This is the number of this machine's cores if the fitness was seen to compute on them, and otherwise null. */
  cores: z.nullable(count),
});
/** A pilot is a short trial run of a problem file. It serves the estimate and a warning, and enters no figure. */
export type Pilot = z.infer<typeof pilot>;

export const studyRecord = z.object({
  format: z.literal(1),
  kind: z.literal("speedup"),
  design,
  pilot: z.nullable(pilot),
  runs: z.array(measurement),
});
/** A study's record holds the measurements. The rest of a report is worked out from it. */
export type StudyRecord = z.infer<typeof studyRecord>;

export interface Point {
  workers: number;
  repeats: number;
  /** `seconds` is the mean of the repeats, and `deviation` their standard deviation. */
  seconds: number;
  deviation: number | null;
  speedup: number;
  efficiency: number;
  /** The ceiling is the most speedup that whole evaluations of equal length allow on these workers. */
  ceiling: number | null;
  parallel?: number;
  /** This is absent where no time to the score was measured. */
  toScore?: ToScore;
}

/** This says how soon the runs reached the scores of the runs on one worker. */
export interface ToScore {
  /** Of `repeats` runs, this many reached it. */
  reached: number;
  repeats: number;
  /** These are the medians over the repeats. They are null unless more than half reached it. */
  seconds: number | null;
  speedup: number | null;
}

/** A series is the speedup curve of one mode at one pause. */
export interface Series {
  mode: StudyMode;
  pause: number | null;
  points: Point[];
  fit: Fit | null;
  /** This is the paper's serial fraction, or null if the paper did not measure this mode and pause. */
  paperF: number | null;
  /** This ceiling holds for any number of workers. It is null where the islands change with the workers. */
  ceiling: number | null;
  worthHaving: { workers: number; sentence: string } | null;
  /** This sentence says which count of workers reaches the score of one worker soonest. */
  scoreVerdict: string | null;
  /** This says why the verdicts may be chance, if they may. */
  doubt: string | null;
}

/** `atoll speedup` saves this object, and prints it with `--json`. */
export interface SpeedupReport extends StudyRecord {
  complete: boolean;
  series: Series[];
  warnings: string[];
}
