// This file takes a program's outputs from the files that it wrote, or from its standard output.
import { isUtf8 } from "node:buffer";
import { InputError, oneOf, show } from "../../src/errors.js";
import type { Criteria } from "../../src/problem/objectives.js";
import { closestName } from "../../src/validation/spelling.js";
import { numberAround } from "./cut-number.js";
import type { OutputSource } from "./declaration.js";
import { type ProgramScore, readScore } from "./score.js";
import { utf16Order } from "./template.js";

/** Fortran drops the letter from an exponent of three digits, and Nastran from any. */
const BARE_EXPONENT = /^([+-]?\d*\.\d*)([+-]\d{1,3})$/;
const EXPONENT = /^[ed][+-]?\d/i;
const MOST_LINE_SHOWN = 200;

/** A reading is what was found for one output. */
export interface Reading {
  name: string;
  /** This is the file's name, or "standard output". */
  source: string;
  value?: number | string;
  /** The value was on the line of this number, which reads so. */
  line?: number;
  text?: string;
  /** If there is no usable value, this says why, in words that complete "the program ...". */
  fault?: string;
}

/** Gives the bytes of a file, or of standard output, or else words that complete "the program ...". */
export type OutputFiles = (file: string | undefined) => Buffer | string;

export class OutputReader {
  /** These outputs must be numbers. */
  private readonly numeric: string[];
  private readonly named: boolean;
  /** Each of these outputs has had its one warning. */
  private readonly warned = new Set<string>();
  private readonly warnings: string[] = [];

  constructor(
    private readonly sources: OutputSource[],
    { objectives, limits }: Criteria,
  ) {
    const names = sources.map(({ name }) => name);
    this.named = objectives.length > 0;
    this.numeric = this.named ? [...objectives, ...limits].map(({ name }) => name) : names;
    if (!this.named && names.length > 1) {
      throw new InputError(
        `read has ${names.length} outputs, so the problem needs objectives to name the one to optimise, ` +
          `such as { ${show(names[0])}: "minimize" }`,
      );
    }
    const stray = this.numeric.find((name) => !names.includes(name));
    if (stray === undefined) return;
    const field = objectives.some(({ name }) => name === stray) ? "objectives" : "subjectTo";
    const meant = closestName(stray, names);
    const advice = meant ? `did you mean ${show(meant)}?` : `add it there, or use ${oneOf(names)}`;
    throw new InputError(`${field} names ${show(stray)}, but read has no such output; ${advice}`);
  }

  read(files: OutputFiles): Reading[] {
    const texts = new Map<string | undefined, { text?: string; fault?: string }>();
    return this.sources.map(({ name, file, pattern }) => {
      if (!texts.has(file)) {
        const found = files(file);
        texts.set(file, typeof found === "string" ? { fault: found } : { text: decodeOutput(found) });
      }
      const { text = "", fault } = texts.get(file) ?? {};
      const source = file ?? "standard output";
      const wanted = `the pattern /${pattern.source}/ of ${name}`;
      if (fault) return { name, source, fault: `${fault}, which ${wanted} needs` };
      let last: RegExpExecArray | undefined;
      for (last of text.matchAll(pattern));
      const captured = last?.[1]?.trim();
      if (!last || captured === undefined)
        return { name, source, fault: `left nothing in ${source} that matches ${wanted}` };
      const value = readScore(captured.replace(BARE_EXPONENT, "$1e$2")) ?? captured;
      const found = { name, source, value, ...lineAt(text, last.index + last[0].trimEnd().length) };
      const [start, end] = last.indices?.[1] ?? [0, 0];
      const whole = typeof value === "number" ? numberAround(text, start, end) : undefined;
      // A program turns to exponents for its smallest numbers, so this fault would come late, and hit the best genomes.
      if (whole && this.numeric.includes(name) && EXPONENT.test(text.slice(end, end + 3)))
        return { ...found, fault: `left ${whole} in ${source}, of which ${wanted} reads only ${captured}: use (\\S+)` };
      if (whole) this.warnOfCut(name, captured, whole);
      if (typeof value === "number" || !this.numeric.includes(name)) return found;
      return { ...found, fault: `left ${show(value)} in ${source} where ${wanted} needs a number` };
    });
  }

  /** Gives each warning about a pattern once. */
  takeWarnings(): string[] {
    return this.warnings.splice(0);
  }

  private warnOfCut(name: string, part: string, whole: string): void {
    if (this.warned.has(name)) return;
    this.warned.add(name);
    this.warnings.push(`The pattern of ${name} reads only ${part} of ${whole}. The group (\\S+) takes all of it.`);
  }

  /** The readings must have no fault. */
  scoreOf(readings: Reading[]): ProgramScore {
    if (!this.named) return readings[0].value as number;
    return Object.fromEntries(readings.map(({ name, value }) => [name, value]));
  }
}

/** Programs write UTF-8, UTF-16 with its mark, or a code page whose digits are Latin-1's. */
export function decodeOutput(bytes: Buffer): string {
  const order = bytes[0] >= 0xfe && utf16Order(bytes);
  if (order) return (order === "be" ? Buffer.from(bytes).swap16() : bytes).toString("utf16le", 2);
  return isUtf8(bytes) ? bytes.toString().replace(/^\ufeff/, "") : bytes.toString("latin1");
}

function lineAt(text: string, at: number): { line: number; text: string } {
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", start))
    [line, start] = [line + 1, end + 1];
  const from = Math.max(start, at - MOST_LINE_SHOWN / 2);
  return {
    line,
    text: text
      .slice(from, from + MOST_LINE_SHOWN)
      .split("\n")[0]
      .trim(),
  };
}
