// This file describes the simulation study of Scrucca (2017), "On some extensions to GA package", The R Journal 9(1).
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Settings } from "../../src/settings/declarations.js";
import type { Design, StudyMode } from "./format.js";

export const PAPER = { pauses: [0.01, 0.1, 1, 2], workers: [1, 2, 4, 8, 16], generations: 100, repeats: 10 };
/** The short design is a part of the paper's that takes a few minutes. */
export const SHORT = { ...PAPER, pauses: [0.01], generations: 20, repeats: 3 };

/** These are the serial fractions of the paper's Table 2, in the order of its pauses. */
const SERIAL_FRACTIONS: Record<StudyMode, number[]> = {
  "master-slave": [0.0695, 0.0209, 0.0122, 0.0114],
  islands: [0.0069, 0.0036, 0.0031, 0.0025],
};

// Atomics.wait holds the worker as a computation would, needs no core, and is more exact than a timer.
const PROBLEM = `const gate = new Int32Array(new SharedArrayBuffer(4));
export default (input) => {
  const pause = input.param("pause", 0.1);
  return {
    genome: { type: "real", length: 1, lower: 0, upper: 1 },
    fitness([x], context) {
      Atomics.wait(gate, 0, 0, 1000 * pause);
      return x * context.random();
    },
  };
};
`;

export function paperSettings(mode: StudyMode, workers: number): Settings & { population: number; islands: number } {
  return mode === "islands" ? { population: 160, islands: workers } : { population: 50, islands: 1 };
}

/** Gives the paper's serial fraction if the study is the paper's or a part of it, and otherwise null. */
export function paperF({ problem, settings }: Design, mode: StudyMode, pause: number | null): number | null {
  const alike = problem === null && Object.keys(settings).every((name) => name === "seed" || name === "generations");
  return alike && pause !== null ? (SERIAL_FRACTIONS[mode][PAPER.pauses.indexOf(pause)] ?? null) : null;
}

/** Calls `use` with a temporary file that holds the paper's problem. */
export async function withPaperProblem<T>(use: (file: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "atoll-speedup-"));
  try {
    const file = join(folder, "pause.mjs");
    writeFileSync(file, PROBLEM);
    return await use(file);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
