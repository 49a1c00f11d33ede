import * as z from "zod/mini";
import type { Random } from "../../../random/random.js";
import { listOf } from "../../state-checks.js";
import { TUNING } from "./tuning.js";

/** A bandit holds the mean recent reward of each of several ways to search, and draws them in proportion. */
export interface Bandit {
  rewards: number[];
  trials: number[];
}

export const freshBandit = (arms: number): Bandit => ({ rewards: Array(arms).fill(0), trials: Array(arms).fill(0) });

export const banditSchema = (arms: number) =>
  z.object({ rewards: listOf(z.number(), arms), trials: listOf(z.number(), arms) }) satisfies z.ZodMiniType<Bandit>;

export function reward({ rewards, trials }: Bandit, arm: number, amount: number): void {
  for (let k = 0; k < rewards.length; k++) {
    rewards[k] *= TUNING.bandit.fading;
    trials[k] *= TUNING.bandit.fading;
  }
  rewards[arm] += amount;
  trials[arm]++;
}

/** Draws one of the first `arms`. An arm that has had few trials counts as an average one. */
export function drawArm({ rewards, trials }: Bandit, random: Random, arms = rewards.length): number {
  let [allRewards, allTrials] = [0, 1];
  for (let k = 0; k < arms; k++) {
    allRewards += rewards[k];
    allTrials += trials[k];
  }
  let [drawn, total] = [random.below(arms), 0];
  if (random.uniform() < TUNING.bandit.even) return drawn;
  for (let k = 0; k < arms; k++) {
    const mean = (rewards[k] + (2 * allRewards) / allTrials) / (trials[k] + 2);
    const weight = mean * Math.sqrt(mean);
    total += weight;
    if (random.uniform() * total < weight) drawn = k;
  }
  return drawn;
}
