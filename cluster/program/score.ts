import { show } from "../../src/errors.js";
import { isRecord } from "../../src/validation/checks.js";

/** This many characters of standard output are kept. One read gives fewer, so no whole line is lost unseen. */
export const KEPT_OUTPUT = 2 ** 17;

/** R's `print` and NumPy's `repr` wrap a number in these forms. */
const WRAPPED = /^(?:\[1\]\s+(.+)|(?:np|numpy)\.(?:float|u?int)\d+\((.+)\))$/;
/** Fortran writes its exponents with D. */
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(?:inity)?$/i;
const MISSING = /^(?:[+-]?nan|na|na_real_|<na>|none|null)$/i;

/**
 * Reads the score on a line. It gives NaN if the program says that there is none, and undefined if the line is no
 * score.
 */
export function readScore(line: string): number | undefined {
  const [, fromR, fromNumPy] = WRAPPED.exec(line.trim()) ?? [];
  const text = fromR ?? fromNumPy ?? line.trim();
  if (MISSING.test(text)) return Number.NaN;
  if (INFINITE.test(text)) return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  const score = DECIMAL.test(text) ? Number(text.replace(/d/i, "e")) : Number.NaN;
  return Number.isFinite(score) ? score : undefined;
}

/** A number, or with `objectives` a record of outputs, which the search checks. */
export type ProgramScore = number | Record<string, unknown>;

/** Python's `json.dumps` writes these words, which JSON lacks. A string is matched too, so that it is left alone. */
const STRING_OR_WORD = /"(?:[^"\\]|\\.)*"|-?\b(?:NaN|Infinity)\b/g;
const WORDS: Record<string, string> = { NaN: "null", "-NaN": "null", Infinity: "1e999", "-Infinity": "-1e999" };

/** Reads a line of JSON as a record of outputs. It gives NaN and undefined as `readScore` does. */
export function readRecord(line: string): ProgramScore | undefined {
  if (Number.isNaN(readScore(line))) return Number.NaN;
  let record: unknown;
  try {
    record = JSON.parse(line.trim().replace(STRING_OR_WORD, (token) => WORDS[token] ?? token));
  } catch {
    return undefined;
  }
  if (!isRecord(record)) return undefined;
  // R's jsonlite writes a single value as a list of one.
  const single = (value: unknown): unknown => (Array.isArray(value) && value.length === 1 ? value[0] : value);
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, single(value)]));
}

/** A format says how a program's line becomes a score. */
export interface ScoreFormat {
  read(line: string): ProgramScore | undefined;
  /** The answer completes "the program ...". */
  unreadable(line: string): string;
}

export const NUMBER_FORMAT: ScoreFormat = {
  read: readScore,
  unreadable: (line) =>
    `printed ${show(line.trim())} where its score should be, which must be one number on a line of its own` +
    (line.trim().startsWith("{") ? ", unless the problem's objectives name the outputs to optimise" : ""),
};

export const RECORD_FORMAT: ScoreFormat = {
  read: readRecord,
  unreadable: (line) =>
    `printed ${show(line.trim())} where its outputs should be, which must be one JSON object on a line of its own, ` +
    'such as {"mass": 1.5}',
};
