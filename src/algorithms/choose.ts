import type { Account } from "../account.js";
import { GeneticSearch } from "../genetic.js";
import type { Plan } from "../problem.js";
import type { Random } from "../random.js";
import { RealSearch } from "./real/search.js";
import type { SavedSearch, Strategy } from "./strategy.js";

/** The strategy that `settings.algorithm` names. It may keep and change what is `saved`. */
export function chooseStrategy(plan: Plan, account: Account, random: Random, saved?: SavedSearch): Strategy {
  const { algorithm } = plan.settings;
  if (algorithm !== "ga" && plan.space.type === "real") return new RealSearch(plan, account, random, saved);
  if (algorithm !== "ga") account.searcher = "ga";
  return new GeneticSearch(plan, account, random, saved?.population);
}
