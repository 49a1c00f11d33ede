import { createSearch, type Problem, type Settings } from "../../src/index.js";
import { Random } from "../../src/random/random.js";

/** Durations are log-normal, with a mean of 1 and this `sigma`. Messages and the search's own work take no time. */
export interface Workers {
  workers: number;
  sigma: number;
}

export interface Simulated {
  /** This is the best feasible score that had come by each of the times, or the worst possible if none had. */
  bests: number[];
  /** The workers were busy for this share of the time until the run ended. */
  busy: number;
}

/** Runs a search on simulated workers, which take its genomes in the order in which it gives them. `times` must rise. */
export function simulate(
  problem: Problem,
  settings: Settings & { seed: number },
  { workers, sigma }: Workers,
  times: readonly number[],
  /** The search sees scores with this noise added. The best is then the true score of the genome that seemed best. */
  noise = (): number => 0,
): Simulated {
  const search = createSearch(problem, { generations: null, ...settings });
  const random = Random.of(settings.seed, -7);
  const sign = (problem.goal ?? Object.values(problem.objectives ?? {})[0]) === "minimize" ? -1 : 1;
  const last = times[times.length - 1];
  const duration = (): number => {
    const normal = Math.sqrt(-2 * Math.log(random.double())) * Math.cos(2 * Math.PI * random.double());
    return Math.exp(sigma * normal - (sigma * sigma) / 2);
  };
  /** The task that ends first comes first. */
  const running: { id: number; genes: number[]; endsAt: number }[] = [];
  const bests: number[] = [];
  let [now, best, bestSeen, busy] = [0, Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  for (;;) {
    for (
      let task = running.length < workers && search.askOne();
      task;
      task = running.length < workers && search.askOne()
    ) {
      const endsAt = now + duration();
      busy += Math.min(endsAt, last) - now;
      running.splice(running.findLastIndex((other) => other.endsAt <= endsAt) + 1, 0, { ...task, endsAt });
    }
    const task = running.shift();
    const span = Math.min(task ? last : now, last);
    now = task?.endsAt ?? Number.POSITIVE_INFINITY;
    while (now > times[bests.length]) bests.push(sign * best);
    if (!task || now > last) return { bests, busy: busy / workers / span };
    const outcome = (problem.fitness as (x: number[]) => number | Record<string, number>)(task.genes);
    const score = typeof outcome === "number" ? outcome : feasibleObjective(problem, outcome);
    const seen = score + noise();
    if (sign * seen > bestSeen) [best, bestSeen] = [sign * score, sign * seen];
    search.tellOne(task.id, typeof outcome === "number" ? seen : outcome);
  }
}

/** This gives the first objective, or NaN if the outputs break a limit. */
function feasibleObjective({ objectives = {}, subjectTo = {} }: Problem, outputs: Record<string, number>): number {
  const breaks = Object.entries(subjectTo).some(
    ([name, bounds]) =>
      outputs[name] < (bounds?.min ?? outputs[name]) || outputs[name] > (bounds?.max ?? outputs[name]),
  );
  return breaks ? Number.NaN : outputs[Object.keys(objectives)[0]];
}
