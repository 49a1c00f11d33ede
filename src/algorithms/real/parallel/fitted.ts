// The numbers in this table are fitted, not derived: they were chosen for the scores that "auto" reaches with `parallel`
// after a given time (scripts/study/parallel.ts). The notes at the top of ../fitted.ts hold here too.

export const WIDE_ARMS = ["zoom", "ipopCma", "multistart", "basinHopping", "localCma", "axes", "smallShade"] as const;
export type WideArm = (typeof WIDE_ARMS)[number];

export interface WideShare {
  name: WideArm;
  /** The arms get evaluations in proportion to their shares. */
  share: number;
  /** The arm's clock starts this far ahead for each gene, so that a short run is not spread over every arm. */
  delay: number;
}

export const WIDE = {
  shares: {
    real: [
      { name: "zoom", share: 1, delay: 0 },
      { name: "ipopCma", share: 0.2, delay: 400 },
      { name: "multistart", share: 0.5, delay: 100 },
      { name: "basinHopping", share: 0.18, delay: 110 },
      { name: "localCma", share: 0.11, delay: 270 },
      { name: "axes", share: 0.12, delay: 400 },
      { name: "smallShade", share: 0.04, delay: 500 },
    ],
    mixed: [
      { name: "ipopCma", share: 1, delay: 2 },
      { name: "zoom", share: 0.18, delay: 130 },
      { name: "multistart", share: 0.12, delay: 270 },
      { name: "basinHopping", share: 1.4, delay: 33 },
      { name: "localCma", share: 0.18, delay: 180 },
      { name: "axes", share: 0.5, delay: 44 },
      { name: "smallShade", share: 0.75, delay: 120 },
    ],
    /** CMA-ES and DE get most, since a descent stops at a constraint and cannot follow it. */
    constrained: [
      { name: "ipopCma", share: 1, delay: 0 },
      { name: "smallShade", share: 0.6, delay: 300 },
      { name: "localCma", share: 0.2, delay: 300 },
      { name: "zoom", share: 0.1, delay: 300 },
      { name: "multistart", share: 0.1, delay: 300 },
      { name: "basinHopping", share: 0.1, delay: 300 },
      { name: "axes", share: 0.1, delay: 400 },
    ],
    /** Restarts of the model search get most, where the problem has `subjectTo`. */
    limited: [
      { name: "multistart", share: 0.6, delay: 0 },
      { name: "basinHopping", share: 0.6, delay: 0 },
      { name: "ipopCma", share: 1, delay: 100 },
      { name: "localCma", share: 0.3, delay: 150 },
      { name: "smallShade", share: 0.6, delay: 300 },
    ],
    /** Differences of noisy scores say nothing, so only the arms that go by ranks take part. */
    noisy: [
      { name: "zoom", share: 1, delay: 20 },
      { name: "ipopCma", share: 1, delay: 300 },
      { name: "smallShade", share: 0.3, delay: 300 },
    ],
  } satisfies Record<string, WideShare[]>,

  boost: { leading: 3.2, homing: 5, separable: 40 },
  /** The local searches from the best have this share once they no longer go first. */
  polishShare: 0.3,
  credit: { won: 2, local: 0.955, other: 0.58, least: 0.25, most: 3 },
  urgency: { span: 5, leastGain: 1e-5, rounds: 100, roundsPerGene: 8, separableRounds: 5 },
  width: { whole: 32, share: 0.6, hold: 0.5, small: 16, side: 1 },
  opening: { spread: 0.6, radius: 0.25, suggestedRadius: 0.1, offCentre: 0.15, most: 32 },
  model: {
    least: { perGene: 1, more: 4 },
    most: { perGene: 2, more: 4 },
    mostRounds: 3,
    length: 0.35,
    multiples: [2, 0.5, 3.5],
    pointsPerMultiple: 4,
    leastAhead: 0.3,
    counted: 4,
    restarts: 0,
    polish: 0,
    rounds: 120,
    handOver: 0.5,
  },

  arms: {
    ipopCma: { first: { real: 2.5, mixed: 1.9, constrained: 1.3 }, growth: 1.6, widthShare: 0.4, sigma: 0.2 },
    zoom: {
      sigma: 0.16,
      localSigma: [0.027, 0.16],
      offCentre: 0.45,
      growth: 1.2,
      shapeChance: 0.12,
      widthShare: 0.5,
      first: 1,
    },
    multistart: { samplesPerGene: 2, stride: 0.1, shapeChance: 0.15 },
    basinHopping: { reach: [0.005, 0.25], strideShare: 0.55, shapeChance: 0.43 },
    localCma: {
      sigma: [3e-4, 0.065],
      mixedSigma: [2e-3, 0.065],
      lambdaFactor: 1.65,
      shapeChance: 0.6,
      widthShare: 0.2,
    },
    axes: { window: [0.02, 0.4], samples: { separable: 8, whole: 24, near: 12 }, patience: 60 },
  } as const,

  lines: { mostAtOnce: 6, depth: 1e-4 },

  descent: {
    /** A descent ends if it closed less than `share` of its gap to the champion in `span + spanPerGene * n` steps. */
    catchUp: { span: 3, spanPerGene: 0.32, share: 0.009 },
    /** A round tries these multiples of the step: as many as it can with slopes, and at most `spare` without. */
    lengths: [1, 2.5, 0.4, 0.12, 6],
    spare: 3,
    /** If the slopes take more than `lineRounds`, a round of lengths that fall by `lineFactor` comes between. */
    lineRounds: 2,
    lineFactor: 0.3,
    /** These bound the next step's length, as a multiple of the last one's, and `longest` bounds it in widths. */
    growth: { curved: 4, flat: 10 },
    shrink: { least: 0.1, most: 0.5, failed: 0.25 },
    longest: 0.3,
    /** Slopes are not used where the step rose by `wall` times its promise, or by `mostLoss` times another's gain. */
    wall: 3,
    mostLoss: 10,
    /** An update widens the whole frame by at most the root of this. */
    widest: 4,
    strideDecay: 0.7,
    /** A descent is stuck after `mostMisses`, and is then nudged if it has made `nudgePerGene * n` steps. */
    mostMisses: 12,
    nudgePerGene: 1.6,
  },
};
