import { messageOf, show } from "./errors.js";
import type { Genes } from "./genome/genome.js";

/** A genome whose score failed, and why. */
export interface Failure {
  genes: Genes;
  /** The cause completes "the fitness ...": `threw Error: no data (at model.ts:12)`, `returned NaN`. */
  cause: string;
}

const LONGEST_CAUSE = 2000;
/** Frames in atoll, in packages and in Node say nothing of the user's own code. */
// This file stays at the top of src/, since its own address is how atoll's frames are known.
const OWN_FOLDER = import.meta.url?.replace(/^file:\/\//, "").replace(/[^/]*$/, "");
const FRAME = /^\s+at (?:.*? \()?(?:async )?(?:file:\/\/)?(.+?):(\d+):\d+\)?$/;

/** Gives the file and line in the user's own code where `thrown` began. */
export function originOf(thrown: unknown): string | undefined {
  if (!(thrown instanceof Error) || typeof thrown.stack !== "string") return undefined;
  let inPackage: string | undefined;
  for (const line of thrown.stack.split("\n")) {
    const [, file, number] = FRAME.exec(line.slice(0, 1000)) ?? [];
    if (!file || file.startsWith("node:") || (OWN_FOLDER && file.startsWith(OWN_FOLDER))) continue;
    if (!file.includes("node_modules")) return `${file}:${number}`;
    inPackage ??= `${file}:${number}`;
  }
  return inPackage;
}

/** A failure that atoll itself has put in words. Its message completes "the fitness ...". */
export class Fault extends Error {
  /** A fatal fault would come again for every genome, and so ends the run. */
  constructor(
    message: string,
    readonly fatal = false,
  ) {
    super(message);
  }
}

/** Puts a throw in words, such as `threw TypeError: x is undefined (at model.ts:12)`. */
export function explainThrow(thrown: unknown): string {
  if (thrown instanceof Fault) return thrown.message;
  const what = thrown instanceof Error ? `${thrown.name}: ${messageOf(thrown)}` : show(thrown);
  const origin = originOf(thrown);
  return `threw ${what.slice(0, LONGEST_CAUSE)}${origin ? ` (at ${origin})` : ""}`;
}

export function explainFailure({ genes, cause }: Failure): string {
  return `for the genome ${show(genes)}, the fitness ${cause}`;
}
