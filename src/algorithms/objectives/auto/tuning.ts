/**
 * These constants of "auto" with several objectives were chosen on the tuning half of the BBOB pairs, and on the standard
 * problems, in scripts/study/objectives. `n` is the number of genes.
 */
export const TUNING = {
  /** A generation has this many rounds. */
  rounds: 5,
  /** The view of a front is renewed after this many results for each of its members, and in each generation. */
  renewAfter: 0.1,
  /** The first `n + extraSamples` genomes are random, where descents follow. */
  extraSamples: 3,
  /** A result's reward is its gain over the usual one, but at most this. */
  mostReward: 20,
  /** A result counts `fading` times as much after each later one. The share `even` of the draws is spread evenly. */
  bandit: { fading: 0.997, even: 0.15 },

  descent: {
    /** This many run at once, on at most `mostGenes`, and each begins from the latest `kept` points and the front. */
    places: 3,
    mostGenes: 40,
    kept: 150,
    radius: 0.2,
    /** A descent to one end gives the other objectives this weight, so that it does not stray far for nothing. */
    sideWeight: 0.01,
    /** The k-th ends after `patience * n + 4` evaluations that gain less than `gain / k`, or after `longest * n + 10`. */
    gain: 0.01,
    patience: 2,
    longest: 15,
  },

  /** The search for better basins begins after `exploreFrom * n` evaluations. */
  exploreFrom: 160,
  /** Jumps get this `share` at first, which halves after `halving * n` of them that beat nothing. */
  jumps: { share: 0.45, least: 0.08, halving: 150 },
  scout: {
    mostGenes: 40,
    /** It gets this `share` at first, and less after each run that found nothing. */
    share: 0.35,
    least: 0.1,
    /** After `dwindleFrom * n` evaluations, its share also falls in inverse proportion to their number. */
    dwindleFrom: 1000,
    /** It has this many times the usual offspring. */
    offspring: 5,
    sigma: 0.25,
    /** A run that leans to one end gives each other objective a random weight of up to this. */
    sideWeight: 0.3,
    /** A run ends at this deviation, since by then it has chosen its basin, and the other searches refine faster. */
    lastDeviation: 0.004,
  },
};
