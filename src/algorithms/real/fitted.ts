// The numbers in this table are fitted, not derived: they were chosen for the scores that "auto" reaches with them.
// scripts/study/fit.ts fits them, on the classic suite, on BBOB, and on the tuning halves of the moved suite, of the
// realistic models and of the problems with limits. Those for mixed genomes and for `constraints` were fitted to
// problems of their own.
//
// A change here changes what "auto" gives for a seed, and so needs a new AUTO_VERSION. The constants of CMA-ES and
// SHADE stand in their own files, because "cmaes" and "de" depend on them and must never change.
// Lengths are in widths of the box, a pair is a range that is drawn from log-uniformly, and `shapeChance` is the chance
// that a solver starts with the covariance that was learnt at the champion.

export const AUTO_ARMS = [
  "ipopCma",
  "zoom",
  "multistart",
  "axes",
  "basinHopping",
  "localCma",
  "smallShade",
  "trend",
] as const;

/** The algorithms "cmaes" and "de" are portfolios with one arm, which has their name. */
export type ArmName = (typeof AUTO_ARMS)[number] | "cmaes" | "de";

export interface ArmShare {
  name: ArmName;
  /** The arms get evaluations in proportion to their shares. */
  share: number;
  /**
   * The arm first waits until the others have had about `delay * n` evaluations for each unit of their shares, so that
   * a short run is not spread over every arm.
   */
  delay: number;
}

export const FITTED = {
  shares: {
    real: [
      { name: "ipopCma", share: 0.2, delay: 550 },
      { name: "zoom", share: 1, delay: 15 },
      { name: "multistart", share: 0.5, delay: 130 },
      { name: "axes", share: 0.12, delay: 400 },
      { name: "basinHopping", share: 0.18, delay: 110 },
      { name: "localCma", share: 0.11, delay: 270 },
      { name: "smallShade", share: 0.04, delay: 270 },
      { name: "trend", share: 1, delay: 37 },
    ],
    mixed: [
      { name: "ipopCma", share: 1, delay: 2 },
      { name: "zoom", share: 0.18, delay: 130 },
      { name: "multistart", share: 0.12, delay: 270 },
      { name: "axes", share: 0.5, delay: 44 },
      { name: "basinHopping", share: 1.4, delay: 33 },
      { name: "localCma", share: 0.18, delay: 180 },
      { name: "smallShade", share: 0.75, delay: 120 },
    ],
    /** CMA-ES and DE get most, since a descent stops at a constraint and cannot follow it. */
    constrained: [
      { name: "ipopCma", share: 1, delay: 0 },
      { name: "zoom", share: 0.1, delay: 300 },
      { name: "multistart", share: 0.1, delay: 300 },
      { name: "axes", share: 0.1, delay: 400 },
      { name: "basinHopping", share: 0.1, delay: 300 },
      { name: "localCma", share: 0.2, delay: 300 },
      { name: "smallShade", share: 0.6, delay: 300 },
    ],
    /** Restarts of the model search get most if the scores are rough. They do so too in `limited`, for `subjectTo`. */
    rough: [
      { name: "ipopCma", share: 0.3, delay: 300 },
      { name: "zoom", share: 0.9, delay: 15 },
      { name: "multistart", share: 0.6, delay: 10 },
      { name: "axes", share: 0.12, delay: 400 },
      { name: "basinHopping", share: 1, delay: 0 },
      { name: "localCma", share: 0.4, delay: 25 },
      { name: "smallShade", share: 0.04, delay: 270 },
      { name: "trend", share: 0.5, delay: 150 },
    ],
    limited: [
      { name: "ipopCma", share: 1, delay: 150 },
      { name: "multistart", share: 0.6, delay: 0 },
      { name: "basinHopping", share: 0.6, delay: 0 },
      { name: "localCma", share: 0.3, delay: 150 },
      { name: "smallShade", share: 0.6, delay: 300 },
    ],
    /** Differences of noisy scores say nothing, so only the arms that go by ranks take part. */
    noisy: [
      { name: "ipopCma", share: 1, delay: 300 },
      { name: "zoom", share: 1, delay: 20 },
      { name: "smallShade", share: 0.3, delay: 300 },
    ],
  } satisfies Record<string, ArmShare[]>,

  /**
   * Island k multiplies its arms' shares by row k of these, cyclically, so that the islands search in different ways.
   */
  islandFactors: [
    { zoom: 2.5 },
    { zoom: 0.3, multistart: 3, basinHopping: 3.7, trend: 2 },
    { zoom: 0.7, multistart: 1.5, ipopCma: 0.5, trend: 3.2 },
    { zoom: 2, ipopCma: 4, axes: 4 },
  ] as Partial<Record<ArmName, number>>[],

  /**
   * To fill a batch, an arm may run ahead of its share by this many generations' worth of evaluations. An island with a
   * large population allows more, because its workers would otherwise idle while one descent catches up.
   */
  mostLead: { narrow: 0.5, wide: 2 },

  /** These multiply the share of an arm that holds the champion or converges on it, and of `axes` where it suits. */
  boost: { leading: 3.2, homing: 5, separable: 12 },
  /**
   * A solver counts as converging on the champion if its deviation is below `homing`, and the champion lies `within`
   * that many deviations of its centre. Below `closing`, a local search may finish its work.
   */
  convergence: { homing: 0.015, within: 4.5, closing: 0.008 },
  /** When a solver ends, its arm's credit is multiplied by one of the `factors`, and kept between two limits. */
  credit: {
    factors: { won: 2, descent: 0.955, model: 0.9, trend: 0.3, other: 0.58 },
    least: { trend: 0.11, other: 0.25 },
    most: { long: 2, other: 6.5 },
    handedOver: 3,
  },

  arms: {
    ipopCma: { first: { real: 2.5, mixed: 1.9, constrained: 1.3 }, growth: 1.6, shapeChance: 0.07 },
    zoom: { sigma: 0.16, localSigma: [0.027, 0.16], offCentre: 0.45, growth: 1.2, shapeChance: 0.12 },
    multistart: { samplesPerGene: 3.4, stride: 0.1, shapeChance: 0.15 },
    basinHopping: { reach: [0.005, 0.25], strideShare: 0.55, shapeChance: 0.43 },
    localCma: { sigma: [3e-4, 0.065], mixedSigma: [2e-3, 0.065], lambdaFactor: 1.65, shapeChance: 0.6 },
    trend: { firstReach: 0.42, reach: [0.027, 0.3] },
    axes: { window: [0.02, 0.4] },
  } as const,

  opening: {
    /** The first point lies this share of the way from the middle of the box to a random one. */
    offCentre: 0.15,
    /**
     * The first trust region has `radius`, or `suggestedRadius` at a suggestion, and at most `warmRadius` after a warm
     * start.
     */
    radius: 0.18,
    suggestedRadius: 0.1,
    warmRadius: 0.4,
    /**
     * On a long genome, CMA-ES starts with moves that are `sigma` times that radius long. A descent starts with
     * `stride`.
     */
    sigma: 4,
    stride: 0.33,
    /** On exact scores a descent replaces the model search after `evaluations + evaluationsPerGene * n` evaluations. */
    evaluations: 40,
    evaluationsPerGene: 7,
    /** On a long genome the descent replaces CMA-ES after this many evaluations for each gene. */
    longGenome: 1,
  },

  model: {
    /**
     * The search checks its progress after every `span + spanPerGene * n` evaluations. It ends if it gained less than
     * the share `leastGain` of its value, or less than the share `catchUp` of its gap to the champion, or if it is
     * behind the champion and within `sameBasin` of it. A leading search goes before the arms for `leadPerGene * (n +
     * 2)` evaluations. A search can count as converged only once its region is smaller than `tiny`.
     */
    patience: {
      span: 15,
      spanPerGene: 3,
      leastGain: 1e-6,
      catchUp: 0.03,
      sameBasin: 0.07,
      leadPerGene: 70,
      tiny: 1e-4,
    },
    /** A later search starts from the best of some random points, or of a few within `reach` of the champion. */
    restart: { samplesPerGene: 1.5, reach: [0.06, 0.3] as readonly [number, number], strides: 1.5, leastRadius: 0.01 },
    /** A model is fitted to `perTerm` samples for each term of a quadratic, but to about `most` at the most. */
    samples: { perTerm: 2, most: 66 },
    /**
     * The terms of the model (model/design.ts) start with these variances. One fit in `learning.every` updates them.
     */
    variances: { sphere: 1, separable: 1, quadratic: 0.3, cubic: 0.15, drift: 0.03, noise: 1e-4 },
    learning: {
      every: 2,
      spare: 0.1,
      revival: 1.7,
      warpCost: 2,
      leastQuadratic: 1.2,
      mostNoise: 1e-3,
    },
    /**
     * The region adapts to the model's curvature at this `rate`, once there are `fromPerGene * n` samples. It ignores
     * curvature below `slopeFloor` times the slope plus `doubtFloor` times the curvature's own uncertainty. No axis of
     * the region grows past `longest`.
     */
    shape: { rate: 0.55, slopeFloor: 0.2, doubtFloor: 0.2, fromPerGene: 1.8, longest: 1 },
    /**
     * Each step comes with `afterGain * n` probes on average, or `afterLoss * n` if the last step was poor. A probe is
     * `length` times as long as the step, where the step counts as at least `least` times the region's radius.
     */
    probes: { afterGain: 0.03, afterLoss: 0.3, length: 0.8, least: 0.5, ahead: 3 },
    /**
     * A step is judged by its real gain divided by the forecast one. Above `good` the radius is multiplied by `grow`.
     * Below `poor` it is multiplied by `shrink`, or by `drowned` if noise hid the gain. It also falls towards `follow`
     * times the step's length, by the factor `shrink` at most, or `exact` if the forecast was within 10%. Above
     * `timid`, the next step is also tried at `probes.ahead` times its length.
     */
    radius: { good: 0.55, poor: 0.05, timid: 1.1, grow: 2, shrink: 0.8, drowned: 1.1, follow: 3, exact: 0.4 },
    /** These replace `probes.afterLoss` and `radius.shrink` until the search has `perGene * (n + 2)` samples. */
    young: { perGene: 3, afterLoss: 0.1, shrink: 0.62 },
    /**
     * Steps aim a margin inside each limit: `kept` times the last margin plus `added` times the last error of the
     * limit's model, and at most `most` radii.
     */
    margin: { kept: 0.3, added: 0.7, most: 0.05 },
    /**
     * Failed points `within` this many radii define the edge of a failing region. A step may cross this `share` of the
     * gap between the scored points and the failed ones. A step that fails multiplies the radius by `shrink`.
     */
    edge: { within: 6, share: 0.3, shrink: 0.92 },
    /** A sample that breaks a limit is dropped if that output rose by this many times its median change. */
    explosion: 100,
  },

  descent: {
    /** A descent ends if it closed less than `share` of its gap to the champion in `span + spanPerGene * n` steps. */
    catchUp: { span: 1.2, spanPerGene: 0.32, share: 0.009 },
    /**
     * A descent that is stuck after `afterPerGene * n` steps restarts nearby. Its new stride is `stride` times its
     * recent steps, and it moves by about `distance` times that in each gene.
     */
    nudge: { afterPerGene: 1.6, distance: 0.58, stride: 0.9 },
    strideDecay: 0.69,
    /** The line search lengthens a step that gained by at most this factor. */
    mostExtension: 2.2,
  },

  trend: {
    /** The first round scores this many points for each term of the quadratic, and later ones `later * growth^round`. */
    pointsPerTerm: { first: 4.3, later: 3.1, growth: 1.3 },
    /** A fit is given up if it leaves this share of the variance unexplained. */
    mostUnexplained: 0.6,
    strideShare: 0.07,
  },

  zoom: {
    pairs: { perGene: 1.6, more: 6.4 },
    /**
     * The centre moves this `share` of the way to that of the fitted sphere, and at most `longest` deviations a gene.
     */
    move: { share: 0.87, longest: 0.48 },
    /**
     * The fitted curvature counts as at least this, since a flatter fit would put the centre far outside the sample.
     */
    leastCurvature: 0.23,
    /** Sigma is multiplied by `factor * error^power`, kept between `least` and `most`. A long move adds to the error. */
    shrink: { factor: 1.2, power: 0.44, least: 0.25, most: 0.92, moveWeight: 0.85 },
    /** These set the learning rate of the covariance. */
    learning: { rate: 0.86, pairsPerCell: 0.37, leastCurvature: 0.65, longest: 0.93 },
    /** The solver ends when the spread of its values is below this share of its gap to the champion. */
    leastSpread: 0.085,
  },
};
