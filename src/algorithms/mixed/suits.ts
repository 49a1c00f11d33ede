import { isContinuous } from "../../genome/field.js";
import type { Space } from "../../genome/genome.js";
import type { Plan } from "../../problem/plan.js";
import { Axes } from "./axes.js";

/** A model of more fields would learn too little from the samples that it can afford. */
const MOST_FIELDS = 200;
/** With more evaluations at once than this, the design alone would be most of the search. */
const MOST_AT_ONCE = 256;

/** This says whether a genome has fields that a search of real genes does not suit. */
export const hasWholeFields = ({ fields = [] }: Space): boolean => !fields.every(isContinuous);

/** This says whether "auto" opens with the mixed search, with `width` evaluations at once. */
export function opensMixed({ space, limits }: Plan, width: number): boolean {
  const { dimension, hasKinds } = new Axes(space);
  // On numbers alone, the quadratic models follow an active limit more closely.
  return dimension > 0 && dimension <= MOST_FIELDS && width <= MOST_AT_ONCE && (hasKinds || limits.length === 0);
}
