import * as z from "zod/mini";
import type { Batch } from "../../src/evaluation/batch.js";
import type { Evaluation } from "../../src/evaluation/evaluation.js";
import { FAILED } from "../../src/population/population.js";
import { anyNumber, count, doubles, outputs } from "./values.js";

export const evaluation = z.object({
  id: count,
  merit: anyNumber,
  failure: z.optional(z.object({ kind: z.enum(["returned", "threw", "timeout", "fatal"]), cause: z.string() })),
  outputs: z.optional(outputs),
});

/** On the wire, every evaluation has a merit, and one with a failure or outputs is also in `details`. */
export const evaluations = z.object({ merits: doubles, details: z.array(evaluation) });
export type PackedEvaluations = z.infer<typeof evaluations>;

/** Drops the value that was thrown, since only the failure's text can be sent. */
export function plainEvaluation({ failure, ...rest }: Evaluation): Evaluation {
  return failure ? { ...rest, failure: { kind: failure.kind, cause: failure.cause } } : rest;
}

export function packEvaluations({ merits, details }: Batch): PackedEvaluations {
  return { merits: Float64Array.from(merits), details: Array.from(details?.values() ?? [], plainEvaluation) };
}

/** Enters evaluations of the genomes from `start` on. Those after a fatal failure may be missing. */
export function enterEvaluations(batch: Batch, start: number, { merits, details }: PackedEvaluations): void {
  for (const detail of details) batch.enter(detail);
  for (let i = 0; i < merits.length; i++) {
    if (merits[i] > FAILED && !batch.has(start + i)) batch.enterMerit(start + i, merits[i]);
  }
}
