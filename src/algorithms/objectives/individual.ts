import * as z from "zod/mini";
import { costsOf, type Outputs } from "../../evaluation/outputs.js";
import { scoreFloor } from "../../population/feasibility.js";
import type { Plan } from "../../problem/plan.js";
import { anyNumber, doubles, listOf } from "../state-checks.js";
import type { StateContext } from "../strategy.js";

/** An individual of a search with several objectives. Its genes and its score are never changed. */
export interface Individual {
  genes: Float64Array;
  /** This is the first objective's merit, or the violation's, or FAILED. It ranks only those that have no costs. */
  merit: number;
  /** Only a feasible individual has costs. The list is empty for the others. */
  costs: number[];
  /** This was its crowding distance at the last selection of survivors. */
  room: number;
}

export function individualOf(plan: Plan, genes: Float64Array, merit: number, outputs: Outputs | undefined): Individual {
  return { genes, merit, costs: outputs && merit > scoreFloor(plan) ? costsOf(plan, outputs) : [], room: 0 };
}

export const costsSchema = ({ objectives }: StateContext) => listOf(z.number(), objectives);

export const individualSchema = (context: StateContext) =>
  z.object({
    genes: doubles(context.space.length),
    merit: anyNumber,
    costs: z.union([costsSchema(context), listOf(z.number(), 0)]),
    room: anyNumber,
  }) satisfies z.ZodMiniType<Individual>;
