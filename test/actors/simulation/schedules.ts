import { isDeepStrictEqual } from "node:util";
import { withoutStopFlags } from "../../../actors/checkpoint/resume.js";
import { optimize, type Settings } from "../../../src/index.js";
import { planRun } from "../../../src/problem/plan.js";
import { repeatable } from "../../src/problems.js";
import { scenario } from "./scenario.js";
import { type Stored, simulate } from "./simulation.js";

/** Runs one schedule, and every third again with higher limits. Says what went wrong, if anything did. */
export async function faultOfSchedule(seed: number): Promise<string | undefined> {
  const problem = scenario(seed);
  const compare = async ({ outcome }: Stored, settings: Settings, what: string): Promise<string | undefined> => {
    if (outcome?.type !== "result") return `${what} ended with ${JSON.stringify(outcome)}`;
    const same = isDeepStrictEqual(repeatable(outcome.result), repeatable(await optimize(problem, settings)));
    return same ? undefined : `${what} has another result than optimize`;
  };
  const plan = planRun(problem, {});
  const first = simulate(plan, seed);
  const fault = await compare(first, {}, `schedule ${seed}`);
  if (fault || seed % 3 !== 0) return fault;

  const { generations, stall, target, maxEvaluations } = plan.settings;
  const higher = {
    generations: generations && generations + 7,
    stall: stall && stall + 3,
    target: target && target / 3,
    maxEvaluations: maxEvaluations && maxEvaluations + 150,
  };
  const from = maxEvaluations ? first.unspent : first.checkpoint;
  const resumed = simulate(planRun(problem, higher), seed + 1e6, from && withoutStopFlags(from));
  return await compare(resumed, higher, `schedule ${seed}, resumed,`);
}
