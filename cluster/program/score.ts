import { show } from "../../src/errors.js";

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

/** Describes a line that is no score, in words that complete the sentence "the program ...". */
export function unreadable(line: string): string {
  return `printed ${show(line.trim())} where its score should be, which must be one number on a line of its own`;
}
