// This file says what a saved search of binary, integer or permutation genes holds.
import * as z from "zod/mini";
import type { Space } from "../../genome/genome.js";
import { FAILED } from "../../population/population.js";
import { recentSize } from "../duplicates.js";
import { anyNumber, count, doubles, indexBelow, listOf } from "../state-checks.js";
import type { StateContext, StateFormat } from "../strategy.js";
import { type ClimberState, neighbourhoodFor } from "./climber/climber.js";
import type { Eda } from "./eda.js";
import type { Linkage } from "./linkage/schedule.js";
import type { PairModel } from "./moves/pair-model.js";
import { emptyPermutationModel } from "./moves/permutation.js";

export interface DiscreteState {
  climber: ClimberState;
  /** Linkage is learnt only for bits, and only where scores are exact. */
  linkage: Linkage | null;
  /** These migrants have had this island's own best groups of bits put in, and are yet to be scored. */
  hybrids: Float64Array[];
  eda: Eda | null;
}

function modelIn({ type, length }: Space): z.ZodMiniType<object | null> {
  if (type === "binary") return z.null();
  if (type !== "permutation") return z.object({ trail: z.array(doubles(length)) });
  const { neighbours, places } = emptyPermutationModel(length);
  const like = ({ cells }: PairModel) =>
    z.object({ cells: doubles(cells.length), scale: anyNumber, error: anyNumber, lessons: count });
  return z.object({ neighbours: like(neighbours), places: like(places) });
}

export function discreteSchema({ space, size }: StateContext) {
  const genes = doubles(space.length);
  const bit = indexBelow(space.length);
  const individual = z.object({ genes, merit: anyNumber });
  const perMove = listOf(anyNumber, neighbourhoodFor(space, FAILED).moves.length);
  const probe = z.object({
    origin: individual,
    group: z.array(bit),
    testedBit: bit,
    held: z.array(bit),
    others: z.array(bit),
    low: count,
    high: count,
    near: anyNumber,
    far: anyNumber,
    stage: z.enum(["both", "far", "near", "bisect", "enumerate"]),
    looks: count,
  });
  return z.object({
    climber: z.object({
      climb: z.extend(individual, {
        record: anyNumber,
        waited: count,
        longestWait: count,
        order: genes,
        cursor: bit,
        untried: count,
      }),
      elites: z.array(individual),
      restarts: count,
      moveStatistics: z.object({ tries: perMove, wins: perMove }),
      recent: doubles(recentSize(size)),
      model: modelIn(space),
    }),
    linkage: z.nullable(
      z.object({
        probes: z.array(probe),
        waiting: z.array(bit),
        credit: anyNumber,
        fruitless: count,
        dueAt: anyNumber,
        known: genes,
      }),
    ),
    hybrids: z.array(genes),
    eda: z.nullable(z.object({ mean: genes, spread: genes, misses: count })),
  }) satisfies z.ZodMiniType<DiscreteState>;
}

export const DISCRETE_STATE: StateFormat = { schema: discreteSchema };
