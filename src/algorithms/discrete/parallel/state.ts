// This file says what a saved search of discrete genes with `parallel` holds.
import * as z from "zod/mini";
import { FAILED } from "../../../population/population.js";
import type { Proposal } from "../../parallel/search.js";
import { anyNumber, count, doubles, indexBelow } from "../../state-checks.js";
import type { StateContext } from "../../strategy.js";
import type { Individual } from "../climb.js";
import { neighbourhoodFor } from "../climber/climber.js";
import { type DiscreteState, discreteSchema } from "../state.js";
import type { GainState } from "./gain-climb.js";
import type { Note } from "./note.js";
import type { ProbingState } from "./probing.js";

export interface ParallelDiscreteState extends Omit<DiscreteState, "hybrids"> {
  gains: GainState;
  probing: ProbingState;
  /** These genomes go before any other. */
  queue: Proposal<Note>[];
  /** While there is an EDA, it has whole rounds to itself. */
  round: { number: number; proposed: number; sampled: Individual[] };
}

export function parallelSchemas(context: StateContext) {
  const { space } = context;
  const genes = doubles(space.length);
  const individual = z.object({ genes, merit: anyNumber });
  const move = indexBelow(neighbourhoodFor(space, FAILED).moves.length);
  const note = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("child"), climb: count, parent: individual, move }),
    z.object({ kind: z.literal("merge"), climb: count, gains: z.array(count), toBeat: anyNumber, whole: z.boolean() }),
    z.object({ kind: z.literal("own"), climb: count }),
    z.object({ kind: z.literal("candidate"), climb: count }),
    z.object({ kind: z.literal("probe"), step: count }),
    z.object({ kind: z.literal("sample") }),
  ]) satisfies z.ZodMiniType<Note>;
  const state = z.extend(z.omit(discreteSchema(context), { hybrids: true }), {
    gains: z.object({
      climb: count,
      taken: count,
      steppedAt: count,
      gains: z.array(z.object({ foundAt: count, parent: genes, child: genes, size: anyNumber, losses: count })),
      sinceMerge: count,
      sinceOwn: count,
      trust: anyNumber,
      ahead: z.nullable(genes),
      aheadMerit: anyNumber,
    }),
    probing: z.object({
      steps: z.array(z.object({ number: count, bit: indexBelow(space.length), count, scored: z.array(individual) })),
      begun: count,
    }),
    queue: z.array(z.object({ genes, searcher: z.string(), note })),
    round: z.object({ number: count, proposed: count, sampled: z.array(individual) }),
  }) satisfies z.ZodMiniType<ParallelDiscreteState>;
  return { state, note };
}
