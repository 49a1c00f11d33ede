import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadProblem } from "atoll-ga/cluster";
import { scratchFolder } from "../../support/scratch.js";

export const GENOME = { type: "integer", length: 1, lower: 1, upper: 9 } as const;

/** This shell code sets `x` to the one gene of the genome in `line`. */
export const GENE = "x=$(echo $line | tr -d '[]')";

/** Writes a JSON problem that a shell script scores. The script may leave notes in the file that `$1` names. */
export function shellProblem(script: string, fields: object = {}, files: Record<string, string | Uint8Array> = {}) {
  const log = join(scratchFolder(), "notes");
  const problem = { genome: GENOME, command: ["sh", "score.sh", log], ...fields };
  const folder = scratchFolder({ "problem.json": JSON.stringify(problem), "score.sh": script, ...files });
  const notes = (): string[] => (existsSync(log) ? readFileSync(log, "utf8").split(/\s+/).filter(Boolean) : []);
  return { file: join(folder, "problem.json"), folder, log, notes };
}

/** Gives the problem's fitness, for a test to call as the search would. */
export async function fitnessOf(file: string) {
  const problem = await loadProblem(file);
  return async (x: unknown, signal = new AbortController().signal) =>
    await problem.fitness?.((typeof x === "number" ? [x] : x) as number[], { random: () => 0.5, signal });
}
