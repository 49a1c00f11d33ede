import { type Outline, outlineOf, planSearch } from "../../src/problem/plan.js";

export function outlineFor(problem: object = {}, settings: object = {}): Outline {
  const genome = { type: "real", lower: [-10, -10], upper: [10, 10] };
  return outlineOf(planSearch({ genome, ...problem }, { seed: 1, ...settings }));
}
