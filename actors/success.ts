import type { Batch } from "../src/evaluation/batch.js";
import { scoreFloor } from "../src/population/feasibility.js";
import type { Plan } from "../src/problem/plan.js";

/** Says whether the fitness ran on this genome and did not fail. One that `constraints` ruled out proves nothing. */
export function isSuccess(plan: Plan, batch: Batch, index: number): boolean {
  const detail = batch.details?.get(index);
  return batch.merits[index] > scoreFloor(plan) || (detail?.outputs !== undefined && !detail.failure);
}
