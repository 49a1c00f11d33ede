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
  /** The arm's clock starts this far ahead for each gene, so that a short run is not spread over every arm. */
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
    /** Restarts of the model search get most, where the scores are rough or the problem has `subjectTo`. */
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

  /** The islands take these factors on the shares in turn, so that they do not all make the same search. */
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
  /** A solver with a deviation below `homing` converges on the champion if that is within `within` deviations. */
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
    /** The model search starts with the first radius, with the second at a suggestion, and within the third among many. */
    radius: 0.18,
    suggestedRadius: 0.1,
    warmRadius: 0.4,
    /** CMA-ES starts with steps of `sigma` radii over all the genes together, and the descent with this stride. */
    sigma: 4,
    stride: 0.33,
    /** On exact scores the descent takes over from the model search after these. */
    evaluations: 40,
    evaluationsPerGene: 7,
    /** It takes over from CMA-ES after this many evaluations for each gene. */
    longGenome: 1,
  },

  model: {
    /**
     * Progress is checked over a span of evaluations. The search ends if it gained less than `leastGain` of its value,
     * or less than `catchUp` of its gap to the champion, or if it has come within `sameBasin` of that.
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
    /** The variances start here, and are learnt at `every` so many fits. */
    variances: { sphere: 1, separable: 1, quadratic: 0.3, cubic: 0.15, drift: 0.03, noise: 1e-4 },
    learning: {
      every: 2,
      spare: 0.1,
      revival: 1.7,
      warpCost: 2,
      leastQuadratic: 1.2,
      mostNoise: 1e-3,
    },
    /** Curvature below the floors, which are shares of the slope and of its own doubt, does not shape the region. */
    shape: { rate: 0.55, slopeFloor: 0.2, doubtFloor: 0.2, fromPerGene: 1.8, longest: 1 },
    /** A step has this many probes for each gene. Their `length` is a share of its own, or of `least` if that is more. */
    probes: { afterGain: 0.03, afterLoss: 0.3, length: 0.8, least: 0.5, ahead: 3 },
    /**
     * The region grows if a step brings a `good` share of its forecast, and shrinks below a `poor` one. It also shrinks
     * towards `follow` times the step, and does so faster if the forecast was `exact`. After a `timid` step, a probe goes
     * `ahead` of the next by so many times its length.
     */
    radius: { good: 0.55, poor: 0.05, timid: 1.1, grow: 2, shrink: 0.8, drowned: 1.1, follow: 3, exact: 0.4 },
    /** These hold in their place until the search has about `perGene` samples for each gene. */
    young: { perGene: 3, afterLoss: 0.1, shrink: 0.62 },
    /** A limit's margin is made of these shares of the last one, and of its model's last error, up to `most` radii. */
    margin: { kept: 0.3, added: 0.7, most: 0.05 },
    /** Failures `within` this many radii mark an edge, and a step goes this `share` of the way into its margin. */
    edge: { within: 6, share: 0.3, shrink: 0.92 },
  },

  descent: {
    /** A descent ends if it closed less than `share` of its gap to the champion in `span + spanPerGene * n` steps. */
    catchUp: { span: 1.2, spanPerGene: 0.32, share: 0.009 },
    /** A stuck descent is perturbed if it made `afterPerGene * n` steps. The other two scale that move and its stride. */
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
    /** The centre goes `share` of the way to the sphere's, and at most `longest` deviations for each gene. */
    move: { share: 0.87, longest: 0.48 },
    /** A flatter fit would put the centre further off than the sample can tell. */
    leastCurvature: 0.23,
    /** Sigma is multiplied by `factor * error^power`, kept between `least` and `most`. A long move adds to the error. */
    shrink: { factor: 1.2, power: 0.44, least: 0.25, most: 0.92, moveWeight: 0.85 },
    /** These set the learning rate of the covariance. */
    learning: { rate: 0.86, pairsPerCell: 0.37, leastCurvature: 0.65, longest: 0.93 },
    /** The solver ends when the spread of its values is below this share of its gap to the champion. */
    leastSpread: 0.085,
  },
};
