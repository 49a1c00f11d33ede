import * as z from "zod/mini";
import type { Outputs } from "../../src/evaluation/outputs.js";
import type { Genes } from "../../src/genome/genome.js";
import type { Chart } from "../../src/problem/charts.js";
import type { Outline } from "../../src/problem/plan.js";

export const count = z.int().check(z.gte(0));
/** Unlike `z.number()`, this admits the infinities and NaN. */
export const anyNumber = z.custom<number>((value) => typeof value === "number");
export const doubles = z.custom<Float64Array>((value) => value instanceof Float64Array);
export const numbers = z.custom<number[]>((list) => Array.isArray(list) && list.every((n) => typeof n === "number"));

/** A name is safe as one token of a subject, and as a file's name. */
export const NAME = /^[A-Za-z0-9][\w-]{0,63}$/;
export const name = z.string().check(z.regex(NAME));
export const workerId = z.string().check(z.regex(/^[A-Za-z0-9][\w-]{0,63}\.\d{1,4}$/));

export const genes = z.custom<Genes>((value) =>
  Array.isArray(value) ? numbers.safeParse(value).success : typeof value === "object" && value !== null,
);

export const outputs = z.custom<Outputs>(
  (record) =>
    typeof record === "object" &&
    record !== null &&
    Object.values(record).every((value) => value === null || typeof value !== "object"),
);

export const failure = z.object({ genes, cause: z.string() });

export const tally = z.object({
  generation: count,
  evaluations: count,
  failures: count,
  firstFailure: z.nullable(failure),
  firstPopulationFailed: z.boolean(),
  gainedTo: anyNumber,
  gainedAt: count,
  scoredAt: count,
  ruledOut: z.optional(z.object({ total: count, inARow: count })),
  searches: z.optional(
    z.array(z.object({ name: z.string(), evaluations: count, improvements: count, merit: anyNumber })),
  ),
});

export const champion = z.object({
  merit: anyNumber,
  generation: count,
  genomes: z.array(doubles),
  outputs: z.optional(outputs),
  foundBy: z.optional(z.string()),
});

const archive = z.object({
  members: z.array(
    z.object({ genes: doubles, costs: numbers, outputs, generation: count, foundBy: z.optional(z.string()) }),
  ),
  dropped: doubles,
});

export const islandState = z.object({
  tally,
  random: z.object({ a: z.int(), b: z.int(), c: z.int(), d: z.int() }),
  population: z.object({ genes: doubles, merits: doubles }),
  search: z.optional(z.custom<object>((value) => typeof value === "object" && value !== null)),
  champion,
  front: z.optional(z.extend(archive, { lastGain: z.array(numbers) })),
  trace: z.object({
    cells: doubles,
    stride: count,
    pending: z.object({ migrants: count, migrantGain: anyNumber, localSearches: count, localGain: anyNumber }),
  }),
});

export const solution = z.object({
  island: count,
  tally,
  champion,
  front: z.optional(archive),
  trace: doubles,
  decoded: z.optional(z.unknown()),
  winner: z.optional(z.object({ champion, scores: count, standardError: anyNumber })),
  infeasibleScore: z.optional(anyNumber),
  infeasibleOutputs: z.optional(outputs),
  brokenConstraints: z.optional(z.array(z.object({ name: z.string(), value: anyNumber, max: z.optional(anyNumber) }))),
  describeError: z.optional(z.string()),
  charts: z.optional(z.custom<Chart[]>(Array.isArray)),
  chartsError: z.optional(z.string()),
});

const outlineShape = z.object({
  genome: z.object({ type: z.string(), length: count }),
  goal: z.enum(["maximize", "minimize"]),
  settings: z.object({
    population: count,
    islands: count.check(z.gte(1), z.lte(10_000)),
    migrationInterval: count.check(z.gte(1)),
    migrationLag: count,
    timeLimit: z.nullable(z.number()),
    timeout: z.nullable(z.number()),
  }),
});

/** Only what a supervisor acts on is checked. The rest passes through to the result. */
export const outline = z.custom<Outline>((value) => outlineShape.safeParse(value).success);

export function message<Type extends string, Shape extends z.core.$ZodShape>(type: Type, shape: Shape) {
  return z.object({ type: z.literal(type), ...shape });
}
