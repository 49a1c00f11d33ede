// This file says what a saved model search holds.
import * as z from "zod/mini";
import { anyNumber, count, doubles, listOf } from "../../state-checks.js";
import { TERMS } from "./design.js";
import type { Sample } from "./samples.js";
import type { Forecast, ModelSearch } from "./search.js";

/** The schemas do not know how many limits the problem has, so they check that all the lists agree on that. */
export const sampleOf = (n: number) =>
  z.object({ point: doubles(n), value: anyNumber, excesses: doubles() }) satisfies z.ZodMiniType<Sample>;

export const forecast = z.object({
  from: anyNumber,
  gain: anyNumber,
  excesses: doubles(),
  length: anyNumber,
  drowned: z.boolean(),
}) satisfies z.ZodMiniType<Forecast>;

function agreesOnLimits({ samples, penalties, learnt, margins }: ModelSearch): boolean {
  const lists = [...samples.map(({ excesses }) => excesses), penalties ?? margins, learnt.multipliers];
  return lists.every(({ length }) => length === margins.length);
}

export const modelSearchOf = (n: number): z.ZodMiniType<ModelSearch> =>
  z
    .object({
      samples: z.array(sampleOf(n)).check(z.minLength(1)),
      failures: z.array(z.object({ point: doubles(n) })),
      levels: listOf(count, n),
      designed: count,
      region: z.object({ toCube: doubles(n * n), toBall: doubles(n * n) }),
      learnt: z.object({
        variances: z.record(z.enum(TERMS), anyNumber),
        warp: anyNumber,
        multipliers: doubles(),
        fits: count,
      }),
      penalties: z.nullable(doubles()),
      margins: doubles(),
      ratio: anyNumber,
    })
    .check(z.refine(agreesOnLimits, "expected one number for each limit"));
