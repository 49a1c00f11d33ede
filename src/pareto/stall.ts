import type { Costs } from "./dominance.js";
import { shareOfBox } from "./hypervolume.js";
import { scaleOf } from "./scale.js";

/**
 * Says whether a front's hypervolume exceeds that of an earlier one by more than the share `tolerance`. Both are measured
 * in one box that fits them, since no reference point from the start of a run would still fit at its end.
 */
export function frontGains(before: readonly Costs[], now: readonly Costs[], tolerance: number): boolean {
  if (before.length === 0) return now.length > 0;
  const scale = scaleOf([...before, ...now]);
  return shareOfBox(now, scale) > (1 + tolerance) * shareOfBox(before, scale);
}
