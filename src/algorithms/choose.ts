import type { EvaluationTracker } from "../evaluation/tracker.js";
import type { Plan } from "../problem/plan.js";
import type { Random } from "../random/random.js";
import { DiscreteSearch } from "./discrete/strategy.js";
import { GeneticSearch } from "./ga/ga.js";
import { RealSearch } from "./real/strategy.js";
import type { SavedSearch, Strategy } from "./strategy.js";

/** The strategy that `settings.algorithm` names. It may keep and change what is `saved`. */
export function chooseStrategy(plan: Plan, tracker: EvaluationTracker, random: Random, saved?: SavedSearch): Strategy {
  const { type } = plan.space;
  if (plan.settings.algorithm === "ga") return new GeneticSearch(plan, tracker, random, saved?.population);
  if (type === "real" || type === "mixed") return new RealSearch(plan, tracker, random, saved);
  return new DiscreteSearch(plan, tracker, random, saved);
}
