import type { Account } from "../account.js";
import { GeneticSearch } from "../genetic.js";
import type { Plan } from "../problem.js";
import type { Random } from "../random.js";
import { DiscreteSearch } from "./discrete/search.js";
import { RealSearch } from "./real/search.js";
import type { SavedSearch, Strategy } from "./strategy.js";

/** The strategy that `settings.algorithm` names. It may keep and change what is `saved`. */
export function chooseStrategy(plan: Plan, account: Account, random: Random, saved?: SavedSearch): Strategy {
  const { type } = plan.space;
  if (plan.settings.algorithm === "ga") return new GeneticSearch(plan, account, random, saved?.population);
  if (type === "real" || type === "mixed") return new RealSearch(plan, account, random, saved);
  return new DiscreteSearch(plan, account, random, saved);
}
