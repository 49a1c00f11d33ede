// These are the fitted numbers that "auto" needs with `parallel`, besides those of ../fitted.ts, whose notes hold here
// too. They were chosen by hand for the answer after a given time (scripts/study/parallel.ts), on BBOB's instances from
// 11 on and on the tuning half of the realistic models. A `width` is an island's share of `parallel`.

export const WIDE_ARMS = ["zoom", "ipopCma", "multistart", "basinHopping", "localCma", "axes", "smallShade"] as const;
export type WideArm = (typeof WIDE_ARMS)[number];

export interface WideShare {
  name: WideArm;
  /** The arms get evaluations in proportion to their shares. */
  share: number;
  /**
   * The arm first waits until the others have had about `delay * n` evaluations for each unit of their shares, so that
   * a short run is not spread over every arm.
   */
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

  /** The local searches from the best have this share once they no longer go first. */
  polishShare: 0.3,
  /**
   * These multiply the share of an arm that holds the champion or converges on it, of `axes` where genes do not
   * interact, and of the restarts of the model search where scores are rough.
   */
  boost: { leading: 3.2, homing: 5, separable: 40, rough: 2.5 },
  /**
   * When a run ends, its arm's credit is multiplied by `won` if it found a new optimum, and otherwise by the factor for
   * its kind of solver. The credit stays between `least` and `most`.
   */
  credit: { won: 2, descent: 0.955, model: 0.8, other: 0.58, least: 0.25, most: 3 },
  /**
   * A local search goes first while it gains `leastGain` of its value in `span` rounds, and for at most
   * `rounds + roundsPerGene * n`. Where genes do not interact, the opening has only `separableRounds`.
   */
  urgency: { span: 5, leastGain: 1e-3, rounds: 100, roundsPerGene: 8, separableRounds: 5 },
  /** An urgent run may take `whole` places, or this `share` of a wider window. */
  urgentWidth: { whole: 32, share: 0.6 },
  /** A run that is not urgent keeps its places if its batch is `small`, or is at most a `share` of the width. */
  hold: { small: 16, share: 0.5, constrainedShare: 3 },
  /** Random points, up to `most` in all, fill the first batch. They lie in a box that is `spread` radii wide. */
  opening: { spread: 2.8, most: 32 },

  model: {
    /** A round has from `least` to `most` points, each `perGene * n + more`. At most `mostRounds` are in flight. */
    least: { perGene: 1, more: 4 },
    most: { perGene: 2, more: 4 },
    mostRounds: 3,
    /**
     * A round of at least `leastAhead * n` points puts its probes around the step's end, `length` steps away from it.
     */
    leastAhead: 0.3,
    length: 0.35,
    /** A round tries one of these multiples of the step for each `pointsPerMultiple` beyond one point a gene. */
    multiples: [2, 0.5, 3.5],
    pointsPerMultiple: 4,
    /**
     * When progress is checked, a round counts as `counted` evaluations if the search leads, and otherwise as the share
     * `behind` of its points.
     */
    counted: 4,
    behind: 0.7,
    /**
     * On exact scores a descent replaces a leading model after `rounds`. Its stride is `handOver` times the model's
     * reach.
     */
    rounds: 200,
    handOver: 0.5,
  },

  /** A population is at least this share of the width. */
  widthShares: { ipopCma: 0.4, constrainedCma: 1.5, localCma: 0.2, zoom: 0.5, smallShade: 0.25 },

  lines: {
    /**
     * A line starts with this many points: `separable` if genes do not interact, and otherwise `whole` over the gene's
     * range, or `near` around the champion.
     */
    samples: { separable: 8, whole: 24, near: 12 },
    patience: 100,
    mostAtOnce: 6,
    /** The gaps of a line are ranked for a point that is lower than its lowest by this share of its mean height. */
    depth: 1e-4,
    /** A dip is lopsided if one neighbour is this many times as far off as the other. */
    lopsided: 5,
  },

  descent: {
    /** A descent ends if it closed less than `share` of its gap to the champion in `span + spanPerGene * n` steps. */
    catchUp: { span: 3, spanPerGene: 0.32, share: 0.009 },
    /**
     * A round tries these multiples of the step. As many as fit get probes for their slopes, and up to `spare` get
     * none.
     */
    lengths: [1, 2.5, 0.4, 0.12, 6],
    spare: 3,
    /**
     * If the slopes take over `lineRounds` rounds, a round of step lengths comes first, each `lineFactor` times the
     * last.
     */
    lineRounds: 2,
    lineFactor: 0.3,
    /**
     * `growth` and `shrink` bound a step as a multiple of the last one, and `longest` bounds it as a share of the
     * range.
     */
    growth: { curved: 4, flat: 10 },
    shrink: { least: 0.1, most: 0.5, failed: 0.25 },
    longest: 0.3,
    /**
     * A step's slopes are ignored if its value rose by `wall` times the predicted fall, or by `mostLoss` times what
     * another length gained.
     */
    wall: 3,
    mostLoss: 10,
    /** One update multiplies the whole inverse Hessian by at most this. */
    widest: 4,
    strideDecay: 0.7,
    /**
     * A descent is stuck after `mostMisses` rounds without a gain. It restarts nearby if it made `nudgePerGene * n`
     * steps.
     */
    mostMisses: 12,
    nudgePerGene: 1.6,
  },
};
