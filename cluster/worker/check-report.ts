import * as z from "zod/mini";
import { anyNumber, count, outputs } from "../../actors/messages/values.js";
import type { Genes } from "../../src/genome/genome.js";
import { keptFiles } from "../store/format-2.js";

/** A check scores the given genes, a random genome, or else the first suggestion or the middle of the bounds. */
export const checkRequest = z.object({
  /** The bytes hold the problem, as `joinJob` packs it. */
  bundle: z.custom<Uint8Array>((value) => value instanceof Uint8Array),
  genes: z.optional(z.union([z.array(z.number()), z.literal("random")])),
});
export type CheckRequest = z.infer<typeof checkRequest>;

const optionalText = z.optional(z.string());

const program = z.object({
  ...z.omit(keptFiles, { node: true, failure: true }).shape,
  /** Each filled-in template has its number of lines, and some of those with their numbers. */
  written: z.array(z.object({ name: z.string(), count, lines: z.array(z.tuple([count, z.string()])) })),
  /** The program made or changed these files. */
  made: z.array(z.object({ name: z.string(), size: count })),
  readings: z.array(
    z.object({
      name: z.string(),
      source: z.string(),
      value: z.optional(z.union([anyNumber, z.string()])),
      line: z.optional(count),
      text: optionalText,
      fault: optionalText,
    }),
  ),
});

const scored = z.object({
  genes: z.custom<Genes>((value) => typeof value === "object" && value !== null),
  seconds: z.number(),
  fitness: z.nullable(anyNumber),
  outputs: z.nullable(outputs),
  failure: z.nullable(z.string()),
  feasible: z.boolean(),
  breaks: z.array(
    z.object({ name: z.string(), value: anyNumber, min: z.optional(z.number()), max: z.optional(z.number()) }),
  ),
  decoded: z.optional(z.unknown()),
  describeError: optionalText,
  /** The problem's own code printed this text last. */
  printed: z.string(),
  notes: z.array(z.string()),
  program: z.optional(program),
});
export type Scored = z.infer<typeof scored>;

/** A report has an error if the problem could not be loaded, or its thread died. */
export const checkReport = z.union([z.object({ error: z.string() }), scored]);
export type CheckReport = z.infer<typeof checkReport>;
