// This is limited-memory BFGS (Nocedal 1980), for genomes too long for a frame. Slopes are measured along the genes.

import { dot } from "../../../../local-search/algebra.js";
import type { Update } from "../../../../local-search/quasi-newton.js";

const MOST_UPDATES = 20;

export interface LimitedMemory {
  kind: "memory";
  updates: Update[];
}

export function addUpdate({ updates }: LimitedMemory, step: Float64Array, change: Float64Array): void {
  if (updates.push({ step, change, product: dot(step, change) }) > MOST_UPDATES) updates.shift();
}
