import * as z from "zod/mini";
import type { Fit } from "./amdahl.js";

export const STUDY_MODES = ["master-slave", "islands"] as const;
export type StudyMode = (typeof STUDY_MODES)[number];

const count = z.int().check(z.gte(1));
const positive = z.number().check(z.gt(0));
const mode = z.enum(STUDY_MODES);
const values = z.record(z.string(), z.unknown());

const design = z.object({
  /** The problem file's name, or null for the paper's fitness. */
  problem: z.nullable(z.string()),
  modes: z.array(mode),
  /** Seconds. A problem file has the one pause null. */
  pauses: z.array(z.nullable(positive)),
  /** Ascending, from 1. */
  workers: z.array(count),
  repeats: count,
  /** Those that the study sets. The first repeat has this `seed`, the second the next, and so on. */
  settings: values,
  params: values,
  /** This machine's processor and cores, or the server. */
  place: z.string(),
  /** Of the problem file's code and data. */
  digest: z.nullable(z.string()),
});
/** Times can be set beside each other only where all of this is the same. */
export type Design = z.infer<typeof design>;

const cell = z.object({ mode, pause: z.nullable(positive), workers: count, repeat: z.int().check(z.gte(0)) });
/** One run of a design. */
export type Cell = z.infer<typeof cell>;

const measurement = z.extend(cell, {
  /** Without start-up. */
  seconds: positive,
  evaluations: z.number(),
  /** The mean time of one call of the fitness. */
  callSeconds: z.number(),
  /** The fewest rounds of whole evaluations that the run needed on its workers, and on any number of them. */
  rounds: z.number(),
  roundsUnlimited: z.number(),
});
export type Measurement = z.infer<typeof measurement>;

const pilot = z.object({
  /** About how long one worker takes over the whole problem. null where no limit tells. */
  serialSeconds: z.nullable(z.number()),
  /** This machine's cores, where the fitness was seen to compute on them. */
  cores: z.nullable(count),
});
/** What a short trial of a problem file showed. It serves the estimate and a warning, and enters no figure. */
export type Pilot = z.infer<typeof pilot>;

export const studyRecord = z.object({
  format: z.literal(1),
  kind: z.literal("speedup"),
  design,
  pilot: z.nullable(pilot),
  runs: z.array(measurement),
});
/** What is measured. The rest of a report is worked out from it. */
export type StudyRecord = z.infer<typeof studyRecord>;

export interface Point {
  workers: number;
  repeats: number;
  /** The mean of the repeats, and their standard deviation. */
  seconds: number;
  deviation: number | null;
  speedup: number;
  efficiency: number;
  /** The most speedup that whole evaluations of equal length allow on these workers. */
  ceiling: number | null;
}

/** One curve: a mode at a pause. */
export interface Series {
  mode: StudyMode;
  pause: number | null;
  points: Point[];
  fit: Fit | null;
  /** Where the paper measured this mode and pause. */
  paperF: number | null;
  /** The ceiling on any number of workers. null where the islands change with the workers. */
  ceiling: number | null;
  worthHaving: { workers: number; sentence: string } | null;
}

/** What `atoll speedup` saves, and prints with `--json`. */
export interface SpeedupReport extends StudyRecord {
  complete: boolean;
  series: Series[];
  warnings: string[];
}
